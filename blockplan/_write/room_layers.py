"""A building's layers. Each has the field `level`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Site
from blockplan._model.building import Building
from blockplan._model.circulation import Circulation
from blockplan._model.layout import Layout
from blockplan._rules.group import groups_of
from blockplan._write.plot_layers import level_values, room_fields, text

ROOM_LAYERS = ("rooms", "doorways", "stairs", "walks")
_LEAST_FLOW = 5e-6  # share of all walks, below which the field would show 0


def room_layers(brief: Brief, layout: Layout) -> dict[str, GeoDataFrame]:
    site, building, found = brief.site, brief.site.building, layout.circulation
    if not (building and found and layout.allocation):
        return {}
    plots, legs = layout.allocation.plots, found.route
    frames = {
        "rooms": _rooms(brief, building, layout, plots),
        "doorways": _ways(site, building, found, "doorway"),
        "stairs": _ways(site, building, found, "stair"),
        "walks": _walks(site, building, found),
        "route": _layer(
            site,
            [leg.line for leg in legs],
            [leg.level for leg in legs],
            leg=range(1, len(legs) + 1),
            length=[round(leg.line.length, 1) for leg in legs],
        ),
        "lands": _lands(brief, plots),
        "bottlenecks": _bottlenecks(site, building, found),
    }
    return {name: frame for name, frame in frames.items() if len(frame)}


def _layer(
    site: Site, shapes: Sequence[BaseGeometry], levels: Sequence[int], **fields: Any
) -> GeoDataFrame:
    fields["level"] = level_values(site, levels)
    return GeoDataFrame(fields, geometry=list(shapes), crs=site.crs)


def _rooms(brief: Brief, building: Building, layout: Layout, plots: Sequence[int]) -> GeoDataFrame:
    rooms, holders = building.rooms, dict(zip(plots, brief.names, strict=True))
    return _layer(
        brief.site,
        [room.shape for room in rooms],
        [room.level for room in rooms],
        name=[room.name for room in rooms],
        kind=["plot"] * len(building.plots) + ["passage"] * len(building.passages),
        entity=text(map(holders.get, range(len(rooms)))),
        area=building.areas.round(2),
        reached=building.is_reached,
        **room_fields(layout, list(range(len(rooms)))),
    )


def _ways(site: Site, building: Building, found: Circulation, kind: str) -> GeoDataFrame:
    own = [n for n, way in enumerate(building.ways) if way.kind == kind]
    own.sort(key=lambda n: -round(found.flows[n], 6))
    ways = [building.ways[n] for n in own]
    fields: dict[str, Any] = {
        "joins": ["; ".join(building.rooms[room].name for room in way.rooms) for way in ways],
        "flow": found.flows[own].round(5),
    }
    if found.day:
        fields["people"] = (found.day.walks_a_minute * found.flows[own]).round(1)
    if any(way.width for way in ways):
        fields["width"] = pd.Series([way.width for way in ways], dtype=float)
    if kind == "doorway":
        fields["assumed"] = [way.is_assumed for way in ways]
    frame = _layer(site, [way.point for way in ways], [way.level for way in ways], **fields)
    if kind == "stair":
        frame["to_level"] = level_values(site, (way.to_level or 0 for way in ways))
    return frame


def _walks(site: Site, building: Building, found: Circulation) -> GeoDataFrame:
    flows, paths = found.crossing_flows, building.crossings.paths
    used = [n for n in np.argsort(-flows.round(9), kind="stable") if flows[n] >= _LEAST_FLOW]
    used = [edge for edge in used if np.ptp(paths[edge], axis=0).any()]
    lines = shapely.remove_repeated_points([shapely.LineString(paths[edge]) for edge in used])
    levels = [building.level_of(edge) for edge in used]
    return _layer(site, lines, levels, flow=flows[used].round(5))


def _lands(brief: Brief, plots: Sequence[int]) -> GeoDataFrame:
    """A group's rooms on each floor."""
    shapes: dict[tuple[str, int], list[BaseGeometry]] = {}
    for name, members in groups_of(brief).items():
        for plot in (brief.site.plots[plots[member]] for member in members):
            shapes.setdefault((name, plot.level), []).append(plot.shape)
    grounds = [shapely.union_all(own) for own in shapes.values()]
    names, areas = [name for name, _ in shapes], [round(ground.area) for ground in grounds]
    return _layer(brief.site, grounds, [level for _, level in shapes], name=names, area=areas)


def _bottlenecks(site: Site, building: Building, found: Circulation) -> GeoDataFrame:
    narrow = found.day.bottlenecks if found.day else ()
    levels = {(way.name, way.point): way.level for way in building.ways} if narrow else {}
    return _layer(
        site,
        [place.point for place in narrow],
        [levels[place.place, place.point] for place in narrow],
        place=[place.place for place in narrow],
        people=[round(place.people, 1) for place in narrow],
        width=[place.width for place in narrow],
        needed=[place.width_needed for place in narrow],
    )
