"""A building as it stands: its floors' names, passages, walls with their doorways, and stairs."""

from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely import Point
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Site
from blockplan._model.building import Way
from blockplan._write.pictures import legend, palette
from blockplan._write.pictures.lettering import one_line, text_width
from blockplan._write.pictures.marks import Shape, Text
from blockplan._write.pictures.overlays import Overlay
from blockplan._write.pictures.plot_overlays import placed, symbol_zoom
from blockplan._write.pictures.view import View
from blockplan._write.plot_words import floor_name

_DOORWAY = 1.8  # metres, for one that has no width
_WALL, _STAIR, _RING, _TITLE = 1.4, 5.0, 4.5, 11.0  # points
_A_WALL = shapely.MultiLineString([[(0, 7), (5, 7)], [(11, 7), (16, 7)]])


def fabric(site: Site, view: View) -> list[Overlay]:
    """All that is drawn over the rooms' colours."""
    return [walls(site, view), *(f(site, view) for f in (assumed_doorways, stairs, floor_names))]


def floor_names(site: Site, view: View) -> Overlay:
    overlay = Overlay()
    for level in range(len(site.levels)) if site.levels[1:] else ():
        left, top, _, _ = view.place(site.boundary, level).bounds
        name = one_line(floor_name(site, level))
        x = left + text_width(name, _TITLE, is_bold=True) / 2
        overlay.marks.append(Text(x, top - 6, name, _TITLE, anchor="middle", is_bold=True))
    return overlay


def passages(site: Site, view: View) -> Overlay:
    overlay = Overlay()
    if site.building:
        floor = shapely.GeometryCollection(placed(site.building.passages, view))
        overlay.add(Shape(floor, palette.PAVING, palette.KERB, 0.3), "Passage")
    return overlay


def walls(site: Site, view: View, usual: float = _WALL) -> Overlay:
    """With a gap at each doorway and entrance."""
    overlay, building = Overlay(), site.building
    if not building:
        return overlay
    gaps: list[list[BaseGeometry]] = [[] for _ in building.rooms]
    for way in (way for way in building.ways if way.kind != "stair"):
        for room in way.rooms:  # each has its own face of a thick wall
            face = shapely.shortest_line(building.rooms[room].shape.boundary, way.point)
            gaps[room].append(Point(face.coords[0]).buffer((way.width or _DOORWAY) / 2, 4))
    lines = [
        view.place(room.shape.boundary.difference(shapely.union_all(own)), room.level)
        for room, own in zip(building.rooms, gaps, strict=True)
    ]
    width = round(usual * symbol_zoom(site, view), 2)
    overlay.add(look := Shape(shapely.GeometryCollection(lines), None, palette.WALL, width))
    overlay.legend.append(legend.entry("Wall and doorway", replace(look, geometry=_A_WALL)))
    return overlay


def stairs(site: Site, view: View) -> Overlay:
    """On both floors that each joins."""
    overlay = Overlay()
    ways = site.building.ways if site.building else ()
    if spots := [spot for way in ways if way.kind == "stair" for spot in ends_of(way, view)]:
        half = _STAIR * symbol_zoom(site, view)
        squares = [spot.buffer(half, cap_style="square") for spot in spots]
        overlay.add(Shape(shapely.GeometryCollection(squares), palette.PAPER))
        treads = shapely.GeometryCollection([_treads(spot, half) for spot in spots])
        overlay.add(look := Shape(treads, stroke=palette.INK, width=round(half / 8, 2)))
        sample = replace(look, geometry=_treads(Point(8, 7), _STAIR))
        overlay.legend.append(legend.entry("Stair or lift", sample))
    return overlay


def assumed_doorways(site: Site, view: View) -> Overlay:
    overlay = Overlay()
    if ways := [way for way in (site.building.ways if site.building else ()) if way.is_assumed]:
        zoom, spots = symbol_zoom(site, view), [view.place(w.point, w.level) for w in ways]
        rings = shapely.GeometryCollection([spot.buffer(_RING * zoom).boundary for spot in spots])
        overlay.add(look := Shape(rings, stroke=palette.DIMENSION, width=0.8 * zoom))
        sample = replace(look, geometry=Point(8, 7).buffer(_RING).boundary)
        overlay.legend.append(legend.entry("Assumed doorway", sample))
    return overlay


def ends_of(way: Way, view: View) -> Iterator[BaseGeometry]:
    """Where it is on the page: a stair is in two places."""
    for level in (way.level, way.to_level):
        if level is not None:
            yield view.place(way.point, level)


def _treads(spot: BaseGeometry, half: float) -> BaseGeometry:
    left, top, right, bottom = spot.buffer(half, cap_style="square").bounds
    rungs = [[(left, y), (right, y)] for y in (top + n * half / 2 for n in range(5))]
    return shapely.MultiLineString([*rungs, *([(x, top), (x, bottom)] for x in (left, right))])
