"""A layout in a building: its groups, the flow at each doorway and stair, and the route."""

from dataclasses import replace
from itertools import cycle

import numpy as np
import shapely
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Site
from blockplan._model.building import Building, Way
from blockplan._model.layout import Layout
from blockplan._rules.group import groups_of
from blockplan._write.pictures import legend, palette
from blockplan._write.pictures.lettering import LINE, one_line
from blockplan._write.pictures.marks import Shape, Text
from blockplan._write.pictures.overlays import Overlay, flow_legend, flow_width, too_narrow
from blockplan._write.pictures.plot_overlays import add_disc, chevron, corner, placed, symbol_zoom
from blockplan._write.pictures.room_overlays import ends_of
from blockplan._write.pictures.view import View
from blockplan._write.tracks import tracks_of

# In points, where the rooms are large.
_BAND, _STROKE, _BESIDE_STAIR, _STOP, _CHEVRONS_APART = 4.5, 3.0, 9.5, 6.0, 70.0
_NOTE, _OVER_STAIR, _CHEVRON, _ROUTE = 6.0, 7.5, 4.5, 1.4
_ALONG_WALL = 0.2  # metres either side of a doorway, which give the wall's direction


def groups(brief: Brief, layout: Layout, view: View) -> Overlay:
    """A band inside the walls, which leaves the room its own colour."""
    overlay, site = Overlay(), brief.site
    if not (site.building and layout.allocation):
        return overlay
    for (name, members), colour in zip(groups_of(brief).items(), cycle(palette.GROUPS)):
        rooms = placed([site.plots[layout.allocation.plots[member]] for member in members], view)
        cores = shapely.buffer(rooms, -_BAND * symbol_zoom(site, view), join_style="mitre")
        bands = shapely.GeometryCollection(list(shapely.difference(rooms, cores)))
        overlay.add(Shape(bands, colour), one_line(name)[:24])
    return overlay


def flows(site: Site, layout: Layout, view: View, busiest: float) -> Overlay:
    """A stroke through each doorway and beside each stair. Whole walks would cross the labels."""
    overlay, building, found = Overlay(), site.building, layout.circulation
    if not (building and found and busiest > 0):
        return overlay
    zoom = symbol_zoom(site, view)
    for way, flow in zip(building.ways, found.flows.tolist(), strict=True):
        if way.kind == "entrance":
            continue
        for spot in ends_of(way, view):
            middle, half = shapely.get_coordinates(spot)[0], np.array([0.0, 1.0])
            if way.kind == "stair":
                middle += (-_BESIDE_STAIR * zoom, 0)
            else:
                half = _across_wall(building, way, view)
            line = LineString([middle - half * _STROKE * zoom, middle + half * _STROKE * zoom])
            overlay.add(Shape(line, None, palette.FOOTFALL, flow_width(flow, busiest, zoom)))
    overlay.legend.append(flow_legend("Doorways, stairs: share of walks", busiest, zoom))
    overlay.legend.append(legend.title("In a room: % of walks that enter"))
    return overlay


def bottlenecks(site: Site, layout: Layout, view: View) -> Overlay:
    day = layout.circulation and layout.circulation.day
    narrow = {(place.place, place.point) for place in day.bottlenecks} if day else set()
    ways = site.building.ways if site.building else ()
    return too_narrow([at for w in ways if (w.name, w.point) in narrow for at in ends_of(w, view)])


def route(brief: Brief, layout: Layout, view: View) -> Overlay:
    """With each stop's number in a corner of its room, and a note where it leaves a floor."""
    overlay, site, tracks = Overlay(crosses_labels=True), brief.site, tracks_of(brief, layout)
    if not tracks.legs:
        return overlay
    zoom, lines = symbol_zoom(site, view), list[BaseGeometry]()
    for level, leg in tracks.legs:
        if (line := view.place(leg, level)).length:
            tips = np.arange(_CHEVRONS_APART / 3, line.length, _CHEVRONS_APART)
            lines += [line, *(chevron(line, tip, _CHEVRON * zoom) for tip in tips)]
    overlay.add(
        look := Shape(shapely.GeometryCollection(lines), None, palette.ACCENT, _ROUTE * zoom)
    )
    sample = replace(look, geometry=LineString([(0, 7), (16, 7)]))
    overlay.legend.append(legend.entry("Route, with its stops", sample))
    for number, plot in tracks.stops:
        (room,) = placed([site.plots[plot]], view)
        radius = _STOP * zoom**0.5
        add_disc(overlay, corner(room, 1.4 * radius), str(number), radius, palette.ACCENT)
    for level, point in dict.fromkeys(climb[:2] for climb in tracks.climbs):
        notes = dict.fromkeys(climb[2] for climb in tracks.climbs if climb[:2] == (level, point))
        overlay.marks += _by_stair(site, view, level, point, list(notes))
    return overlay


def _by_stair(site: Site, view: View, level: int, point: Point, notes: list[str]) -> list[Text]:
    """One under another, on the side of the stair that is away from its room's label."""
    rooms = site.building.rooms if site.building else ()
    room = min((one.shape for one in rooms if one.level == level), key=point.distance)
    spot, zoom = view.place(point, level), symbol_zoom(site, view)
    size, gap = round(_NOTE * zoom**0.5, 2), _OVER_STAIR * zoom
    is_under = view.place(room, level).point_on_surface().y < spot.y
    first = spot.y + gap + 0.75 * size if is_under else spot.y - gap - LINE * size * len(notes[1:])
    rows = ((first + LINE * size * row, one_line(note)) for row, note in enumerate(notes))
    return [Text(spot.x, y, words, size, palette.ACCENT, "middle", True, True) for y, words in rows]


def _across_wall(building: Building, way: Way, view: View) -> np.ndarray:
    """A unit vector on the page."""
    wall = building.rooms[way.rooms[0]].shape.boundary
    at = wall.project(way.point)
    ends = wall.interpolate([max(0, at - _ALONG_WALL), at + _ALONG_WALL])
    x, y = np.diff(shapely.get_coordinates([view.place(end) for end in ends]), axis=0)[0]
    return np.asarray(np.array([y, -x]) / (np.hypot(x, y) or 1))
