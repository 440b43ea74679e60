"""A layout that the user gives: drawn by hand, existing, or exported earlier."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.brief import Brief
from blockplan._model.stands import Earlier
from blockplan._model.walkways import DrawnWalkways
from blockplan._model.wording import by_cause, counted, listed
from blockplan._read.log import Log
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.reader import MapReader
from blockplan._read.maps.shapes import LINES, merged, parts
from blockplan._read.maps.stand_numbers import numbered
from blockplan._read.maps.vector import read_layer
from blockplan._read.names import Names, folded, suggestion
from blockplan._read.offline import offline
from blockplan._read.plots.allocation import read_allocation, warn_of_the_rest
from blockplan._read.source import Source, parse_source


@dataclass(frozen=True, eq=False)
class GivenLayout:
    label: str
    shapes: tuple[BaseGeometry | None, ...]  # in the programme's order and the site's metric CRS
    walkways: DrawnWalkways | None = None  # from the layers beside it
    added_land: BaseGeometry | None = None  # likewise
    paths: tuple[Path, ...] = ()  # the files that were read
    warnings: tuple[str, ...] = ()
    numbered: dict[str, Earlier] = field(default_factory=dict)
    plots: tuple[int | None, ...] = ()  # where the site has plots: each entity's


def read_layout(source: Any, brief: Brief) -> GivenLayout:
    """Matches a polygon layer's outlines to the programme by name. Raises InputError."""
    log, given = Log(), parse_source("layout", source)
    maps = MapReader(brief.site, brief.plan.crs, log)
    label = given.path.stem if given.path else "Layout"
    if folded(part := given.options.get("layer", "entities")) != "entities":
        label += f" ({part})"
    with offline():
        if brief.site.plots:
            return _on_plots(given, label, brief, maps)
        layer = read_layer(given, log)
        shapes = outlines_by_entity(layer, Names(brief.names), maps)
        walkways = _walkways(layer, brief.names, maps)
        added = _ground_beside(layer, "added_land", maps) if brief.plan.extend_site else None
    earlier = numbered(layer, Names(brief.names), dict(enumerate(shapes)))
    warnings = tuple(by_cause(log.warnings))
    return GivenLayout(label, shapes, walkways, added, tuple(log.inputs), warnings, earlier)


def _on_plots(source: Source, label: str, brief: Brief, maps: MapReader) -> GivenLayout:
    names, log = Names(brief.names), maps.log
    found = read_allocation(source, names, maps)
    log.raise_problems()
    warn_of_the_rest(found, source.label, names, log)
    plots = tuple(map(found.plots.get, range(len(brief.entities))))
    shapes = tuple(None if plot is None else brief.site.plots[plot].shape for plot in plots)
    drawn = (
        _walkways(found.layer, brief.names, maps) if found.layer and brief.has_walkways else None
    )
    warnings = tuple(by_cause(log.warnings))
    return GivenLayout(label, shapes, drawn, None, tuple(log.inputs), warnings, plots=plots)


def outlines_by_entity(
    layer: Layer, names: Names, maps: MapReader
) -> tuple[BaseGeometry | None, ...]:
    label = layer.source.label
    pieces, strangers = defaultdict(list), []
    for name, shape in maps.outlines(layer, names):
        if (position := names.find_cut(name)) is None:
            strangers.append(name)
        else:
            pieces[position].append(shape)
    if not pieces:
        raise InputError(
            f"{label} has no outline with a name from the programme, such as "
            f"{listed(names.names, 3)}. It has {listed(strangers, 3) or 'no outlines'}."
        )
    absent = [name for position, name in enumerate(names.names) if position not in pieces]
    if unnamed := strangers.count(""):
        maps.log.warn(f"{label}: ignored {counted(unnamed, 'outline')} without a name.")
    for name in filter(None, strangers):
        hint = suggestion(name, absent)
        maps.log.warn(f"{label}: ignored '{name}', which is not in the programme.{hint}")
    for position, shapes in pieces.items():
        if len(shapes) > 1:
            maps.log.warn(f"{label}: joined {len(shapes)} outlines of '{names.names[position]}'.")
    return tuple(merged(pieces[i]) if i in pieces else None for i in range(len(names.names)))


def _walkways(layer: Layer, names: list[str], maps: MapReader) -> DrawnWalkways | None:
    if (paving := _ground_beside(layer, "walkways", maps)) is None:
        return None
    quiet = replace(maps, log=Log(inputs=maps.log.inputs))
    if (lines := _beside(layer, "centre_lines")) and (doors := _beside(layer, "doors")):
        with suppress(InputError):  # they only spare the tracing of the paving
            by_name = quiet.points(doors)
            drawn, widths = _centre_lines(quiet.placed(read_layer(lines, quiet.log)))
            return DrawnWalkways(paving, drawn, tuple(map(by_name.get, names)), widths)
    return DrawnWalkways(paving)


def _centre_lines(layer: Layer) -> tuple[tuple[BaseGeometry, ...], tuple[float, ...]]:
    """And their widths, if all have one."""
    column, rows = Names(layer.columns).find("width"), layer.rows()
    found = [
        (line, None if column is None else rows[number][column])
        for number, shape in enumerate(layer.shapes)
        for line in parts(shape, LINES)
    ]
    widths = pd.to_numeric(pd.Series([width for _, width in found], dtype=object), "coerce")
    return tuple(line for line, _ in found), tuple(widths) if (widths > 0).all() else ()


def _ground_beside(layer: Layer, name: str, maps: MapReader) -> BaseGeometry | None:
    source, quiet = _beside(layer, name), Log(inputs=maps.log.inputs)
    if source is None:
        return None
    try:  # an empty layer, or a hole in the paving, is no news
        ground = replace(maps, log=quiet).ground(source)
    except InputError as error:
        maps.log.warn(f"The {name} {'were' if name.endswith('s') else 'was'} ignored: {error}")
        return None
    return ground if ground.area else None


def _beside(layer: Layer, name: str) -> Source | None:
    """The layer `L_name` or `name` in the same file, or the file `X_name` beside X."""
    source = layer.source
    options = {key: value for key, value in source.options.items() if key != "where"}
    own = folded(options.get("layer", "entities"))
    # Each option has its own walkways, but all stand on the same land.
    has_own = name != "added_land" and re.fullmatch(r"(option|trade_off)_\d+", own)
    for candidate in [f"{own}_{name}"] + ([] if has_own else [name]):
        if candidate in map(folded, layer.siblings):
            return Source(name, source.path, options=options | {"layer": candidate})
    if source.path and not layer.siblings:
        beside = source.path.resolve().with_stem(f"{source.path.resolve().stem}_{name}")
        return Source(name, beside, options=options) if beside.is_file() else None
    return None
