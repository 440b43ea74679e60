"""A plan as read, set out again as layers and tables to edit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
from geopandas import GeoDataFrame
from shapely.affinity import rotate, translate
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._read.log import Log
from blockplan._read.maps.anchors import read_zones
from blockplan._read.maps.reader import MapReader
from blockplan._read.maps.shapes import POLYGONS, parts
from blockplan._read.offline import offline
from blockplan._read.source import parse_source
from blockplan._rules import COLUMNS
from blockplan._rules.outline import WIDTH
from blockplan._write.fields import storable, unique_names

# Columns that are offered empty: each with its type, and the setting that gives it its meaning.
_OFFERED = {
    "width": (float, "width_column"),
    "depth": (float, "depth_column"),
    "capacity": (float, None),
    "duration": (float, None),
    "group": (object, "group_column"),
    "order": (float, "order_column"),
}


def maps(brief: Brief, is_indoor: bool, log: Log) -> dict[str, pd.DataFrame]:
    site, plan, gates = brief.site, brief.plan, brief.site.entrances

    def layer(shapes: Sequence[BaseGeometry], kind: str = "MultiPolygon", **columns: Any) -> Any:
        frame = GeoDataFrame(columns, geometry=list(shapes), crs=site.crs)
        frame.attrs["kind"] = kind
        return frame

    def named(shapes: dict[str, Any]) -> GeoDataFrame:
        drawn = {name: shape for name, shape in shapes.items() if shape is not None}
        return layer(list(drawn.values()), name=pd.Series(list(drawn), dtype=object))

    def routes(name: str, shapes: Sequence[BaseGeometry]) -> GeoDataFrame:
        if not any(shape.area for shape in shapes):
            return layer(shapes, "LineString")
        if not all(shape.area for shape in shapes):
            log.warn(f"The {name} mix lines with areas, so the lines became strips.")
        return layer([s if s.area else s.buffer((plan.walkway_width or 3) / 2) for s in shapes])

    zones = {}
    if plan.zones is not None:
        with offline():
            reader = MapReader(site, plan.crs, Log())
            zones = read_zones(parse_source("zones", plan.zones), brief.entities, reader)
    names = pd.Series([gate.name for gate in gates], dtype=object)
    widths = pd.Series([gate.width for gate in gates], dtype=float)
    grounds = {"site": site.boundary, "water": site.water, "obstacles": site.obstacles}
    frames = {name: layer(parts(ground, POLYGONS)) for name, ground in grounds.items()}
    frames |= {
        "entrances": layer([gate.point for gate in gates], "Point", name=names, width=widths),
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


def programme(brief: Brief, is_indoor: bool) -> tuple[pd.DataFrame, dict[str, str | None]]:
    """The table, and the settings that name its columns."""
    entities, plan = brief.entities, brief.plan
    table = {
        "name": pd.Series(brief.names, dtype=object),
        "area": pd.Series([None if WIDTH.of(e) else e.area for e in entities], dtype=float),
        "attraction": pd.Series([entity.attraction for entity in entities], dtype=float),
    }
    for rule in (one for one in COLUMNS if one.named_by not in ("group_column", "order_column")):
        usual = getattr(plan, rule.heading, None)
        cells = [None if rule.of(entity) == usual else rule.of(entity) for entity in entities]
        if given := [cell for cell in cells if cell is not None]:
            cells = [("no", "yes")[c] if isinstance(c, bool) else c for c in cells]
            is_text = isinstance(given[0], str | bool)
            table[rule.heading] = pd.Series(cells, dtype=object if is_text else float)
    settings: dict[str, str | None] = {
        f"{side}_column": side if side in table else None for side in ("width", "depth")
    }
    own = {} if brief.columns is None else dict(brief.columns.items())
    for name, column in zip(unique_names(own, [*table, "fid"]), own.values(), strict=True):
        table[name] = storable(column)
    taken = {name.lower() for name in table}
    taken |= {"width", "depth"} if taken & {"width", "depth"} else set()
    for name, (kind, setting) in _OFFERED.items():
        if name not in taken and not (setting and getattr(plan, setting)):
            table[name] = pd.Series([None] * len(entities), dtype=kind)
            settings |= {setting: name} if setting else {}
    first = ["name", *(side for side in ("width", "depth") if is_indoor and side in table)]
    return pd.DataFrame({name: table[name] for name in (*first, *table)}), settings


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
