"""A plan as read, set out again as layers and tables to edit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd
from geopandas import GeoDataFrame
from shapely.affinity import rotate, translate
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.brief import Brief, Site
from blockplan._model.hall_names import halls_of
from blockplan._model.plan import Plan
from blockplan._read.log import Log
from blockplan._read.maps.anchors import read_zones
from blockplan._read.maps.reader import MapReader
from blockplan._read.maps.shapes import POLYGONS, parts
from blockplan._read.maps.vector import read_layer
from blockplan._read.names import Names, as_text
from blockplan._read.numbers import length_in_metres
from blockplan._read.source import parse_source, several
from blockplan._read.tables.programme_columns import find_columns, read_table
from blockplan._read.tables.sheets import Row
from blockplan._read.tables.table import is_blank, stems
from blockplan._rules import COLUMNS
from blockplan._rules.crowds import CAPACITY, DURATION
from blockplan._rules.group import GROUP
from blockplan._rules.on_plots.pin import PLOT
from blockplan._rules.order import ORDER
from blockplan._rules.outline import DEPTH, WIDTH
from blockplan._rules.sides import SIDES
from blockplan._write.fields import storable, unique_names

Programme = tuple[pd.DataFrame, dict[str, Any]]  # with the settings that name its columns
_MAIN = {"name": object, "area": float, "attraction": float}
_OFFERED = (WIDTH, DEPTH, CAPACITY, DURATION, GROUP, ORDER)  # empty, where the sheet lacks them
_CARRIED = (GROUP, ORDER, SIDES)  # they are among the user's own columns, under the user's headings


def map_table(
    site: Site, shapes: Sequence[BaseGeometry], kind: str = "MultiPolygon", **columns: Any
) -> GeoDataFrame:
    frame = GeoDataFrame(columns, geometry=list(shapes), crs=site.crs)
    frame.attrs["kind"] = kind
    return frame


def maps(brief: Brief, is_indoor: bool, log: Log) -> dict[str, pd.DataFrame]:
    site, plan, gates = brief.site, brief.plan, brief.site.entrances
    reader, points = MapReader(site, plan.crs, Log()), [gate.point for gate in gates]
    layer = partial(map_table, site)

    def named(shapes: dict[str, Any]) -> GeoDataFrame:
        drawn = {name: shape for name, shape in shapes.items() if shape is not None}
        return layer(list(drawn.values()), name=pd.Series(list(drawn), dtype=object))

    def routes(name: str, shapes: Sequence[BaseGeometry]) -> GeoDataFrame:
        if not any(shape.area for shape in shapes):
            return layer(shapes, "LineString", width=_widths(name, plan, shapes, reader, log))
        if not all(shape.area for shape in shapes):
            log.warn(f"The {name} mix lines with areas, so the lines became strips.")
        return layer([s if s.area else s.buffer((plan.walkway_width or 3) / 2) for s in shapes])

    zones = {}
    if plan.zones is not None:
        zones = read_zones(parse_source("zones", plan.zones), brief.entities, reader)
    names = pd.Series([gate.name for gate in gates], dtype=object)
    widths = _widths("entrances", plan, points, reader, log)
    grounds = {"site": site.boundary, "water": site.water, "obstacles": site.obstacles}
    frames = {name: layer(parts(ground, POLYGONS)) for name, ground in grounds.items()}
    if is_indoor and len(halls := halls_of(site)) > 1:
        frames["site"] = named(halls)
    frames |= {
        "entrances": layer(points, "Point", name=names, width=widths),
        "fixed": named({e.name: e.fixed for e in brief.entities if e.name not in plan.keep}),
        "crossings": routes("crossings", site.crossings),
        "paths": routes("paths", site.paths),
        "zones": named(zones),
        "exclude": layer(parts(site.excluded, POLYGONS)),
        "footprints": named(_footprints(brief)),
        "start": named(dict(zip(brief.names, brief.start or (), strict=False))),
    }
    idle = ("start", *(("water", "crossings", "paths") if is_indoor else ()))
    return {name: frame for name, frame in frames.items() if len(frame) or name not in idle}


def _widths(
    setting: str, plan: Plan, shapes: Sequence[BaseGeometry], reader: MapReader, log: Log
) -> pd.Series:
    """Of the features that these came from. The plan itself may not have read them yet."""
    widths = pd.Series(math.nan, range(len(shapes)), float)
    for source in (parse_source(setting, value) for value in several(getattr(plan, setting))):
        layer = reader.placed(read_layer(source, Log()), only_nearby=True)
        given = source.options.get("width", "width")
        column = None if isinstance(given, float) else Names(layer.columns).find(given)
        for number, (shape, row) in enumerate(zip(layer.shapes, layer.rows(), strict=True)):
            cell = given if isinstance(given, float) else None if column is None else row[column]
            if shape and as_text(cell):
                is_own = [shape.covers(one) or shape.centroid.equals(one) for one in shapes]
                try:
                    widths[is_own] = length_in_metres(cell, f"{layer.feature(number)}: the width")
                except InputError as error:
                    log.warn(f"{error} It was left empty.")
    return widths


def _footprints(brief: Brief) -> dict[str, BaseGeometry]:
    """In a row below the site, each turned as it was drawn."""
    left, bottom = brief.site.boundary.bounds[:2]
    placed = {}
    for entity in brief.entities:
        if entity.outline is not None and entity.bearing is not None:
            shape = rotate(entity.outline, entity.bearing, (0, 0))
            placed[entity.name] = translate(
                shape, left - shape.bounds[0], bottom - 20 - shape.bounds[3]
            )
            left = placed[entity.name].bounds[2] + 10
    return placed


def programme(brief: Brief, is_indoor: bool) -> Programme:
    entities, filled = brief.entities, _filled_cells(brief.plan)
    table = {
        "name": pd.Series(brief.names, dtype=object),
        "area": pd.Series([None if WIDTH.of(e) else e.area for e in entities], dtype=float),
        "attraction": pd.Series([entity.attraction for entity in entities], dtype=float),
    }
    for rule in (one for one in COLUMNS if one not in _CARRIED):
        cells = [rule.of(e) if (e.name, rule.heading) in filled else None for e in entities]
        if given := [cell for cell in cells if cell is not None]:
            cells = [("no", "yes")[c] if isinstance(c, bool) else c for c in cells]
            is_text = isinstance(given[0], str | bool)
            table[rule.heading] = pd.Series(cells, dtype=object if is_text else float)
    return completed(pd.DataFrame(table), brief.columns, brief.plan, is_indoor)


def completed(
    meant: pd.DataFrame, others: pd.DataFrame | None, plan: Plan, is_indoor: bool
) -> Programme:
    """With the user's own columns, and those that are offered empty."""
    table = {name: pd.Series(index=meant.index, dtype=kind) for name, kind in _MAIN.items()}
    table |= dict(meant.items())
    own = {} if others is None else dict(others.items())
    own_stems = set(stems(Row(0, list(own))))
    # A heading of the user's, such as "Area (ha)", must not be mistaken for one of these.
    named = [*(own_stems & {*_MAIN}), *({"width", "depth", "group", "order", "sides"} & {*table})]
    settings = dict.fromkeys(("width_column", "depth_column")) | {f"{n}_column": n for n in named}
    for name, column in zip(unique_names(own, [*table, "fid"]), own.values(), strict=True):
        is_types = Names([name]).find(plan.sides_column) is not None  # words can then be typed in
        table[name] = storable(column.astype(object).map(as_text, "ignore") if is_types else column)
    taken = own_stems | {*table} | ({"width", "depth"} if own_stems & {"width", "depth"} else set())
    offered: list[Any] = [*[PLOT] * (plan.plots is not None), *[SIDES] * is_indoor, *_OFFERED]
    for rule in offered:
        kind = object if rule in (GROUP, SIDES, PLOT) else float
        is_named = rule in _CARRIED and getattr(plan, rule.named_by or "")
        if taken.isdisjoint((rule.heading, *rule.other_headings)) and not is_named:
            table[rule.heading] = pd.Series(index=meant.index, dtype=kind)
            settings |= {rule.named_by: rule.heading} if rule.named_by else {}
    first = ["name", *(side for side in ("width", "depth") if is_indoor and side in table)]
    return pd.DataFrame({name: table[name] for name in (*first, *table)}), settings


def _filled_cells(plan: Plan) -> set[tuple[str, str]]:
    """By entity and heading. Once read, an empty cell cannot be told from the plan's setting."""
    if plan.entities is None:
        return set()
    source = parse_source("entities", plan.entities)
    table, columns = find_columns(read_table(source, plan, Log()), plan, Log())
    cells = ((row, rule, at) for row in table.rows for rule, at in columns.rules.items())
    return {
        (as_text(r[columns.name]), rule.heading) for r, rule, at in cells if not is_blank(r[at])
    }


def pairs(brief: Brief) -> dict[str, pd.DataFrame]:
    names, gates = brief.names, brief.site.entrances
    wishes = [(names[a], names[b], brief.wishes[a, b]) for a, b in brief.listed_pairs]
    gaps = [(names[r.a], names[r.b], r.least, r.greatest) for r in brief.distance_rules]
    for tie in brief.gate_ties:
        pair = names[tie.entity], gates[tie.entrance].name
        if tie.wish is None:
            gaps.append((*pair, tie.least, tie.greatest))
        else:
            wishes.append((*pair, tie.wish))
    bounds = {"min_distance": float, "max_distance": float}
    distances = pd.DataFrame(gaps, columns=["a", "b", *bounds]).astype(bounds)
    return {
        "adjacency": pd.DataFrame(wishes, columns=["a", "b", "value"]).astype({"value": float}),
        "distances": distances.replace(math.inf, math.nan),
    }
