"""What is drawn on the maps. Each overlay brings its own legend, for what it really shows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import cycle

import numpy as np
import shapely
from shapely import LineString, Point, Polygon
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Site
from blockplan._model.land import path_ground, path_width
from blockplan._model.layout import Layout, Siting
from blockplan._model.pillars import pillars_of, walls_of
from blockplan._model.walkways import LEVELS_OF_SERVICE, BusyDay, Network
from blockplan._rules.order import stops_of
from blockplan._write.pictures import legend, palette
from blockplan._write.pictures.lettering import one_line
from blockplan._write.pictures.marks import Drawing, Mark, Shape, Text, stacked
from blockplan._write.pictures.view import View

_FIXED_WALL = 11 / 3  # times the others
_WALL_SHARE = 0.04  # of the side of a typical outline, at most
_LEAST_PILLAR = 0.9  # points from its middle
_FULL = 0.99  # share of a building that is rooms, above which no other ground shows
_OVERLAP = 1.3  # a stretch's colour also covers its tapers and fillets
_THINNEST, _THICKEST = 0.5, 6.5  # points, for no footfall and for the greatest


@dataclass
class Overlay:
    marks: list[Mark] = field(default_factory=list)
    legend: list[Drawing] = field(default_factory=list)
    crosses_labels: bool = False

    def add(self, shape: Shape, name: str | None = None) -> None:
        if not shape.geometry.is_empty:
            self.marks.append(shape)
            if name:
                self.legend.append(legend.swatch(name, shape))


def ground(brief: Brief, view: View) -> Overlay:
    site, is_floor = brief.site, brief.kind.is_floor
    overlay, boundary = Overlay(), view.place(site.boundary)
    overlay.add(Shape(shapely.box(*view.frame), palette.SURROUNDINGS))
    overlay.add(Shape(view.place(site.water), palette.FAR_WATER))
    if site.building:  # whose own walls are its boundary
        floors = [view.place(site.boundary, level) for level in range(len(site.levels))]
        is_full = site.building.areas.sum() > _FULL * site.boundary.area * len(floors)
        outline = Shape(shapely.GeometryCollection(floors), palette.FLOOR)
        overlay.add(outline, None if is_full else "No room here")
        return overlay
    look, name = (palette.FLOOR, "Other floor") if is_floor else (palette.LAND, "Open land")
    overlay.add(Shape(boundary, look), name)
    added = view.place(site.added)
    overlay.add(Shape(added, palette.ADDED, palette.INK, is_dashed=True), "Added land")
    excluded = view.place(site.excluded.intersection(site.boundary))
    overlay.add(Shape(excluded, palette.EXCLUDED), "Not to be built on")
    water = view.place(site.water.intersection(site.boundary))
    overlay.add(Shape(water, palette.WATER, palette.SHORE, 0.5), "Water")
    obstacles = view.place(shapely.MultiPolygon(list(walls_of(brief))).intersection(site.boundary))
    overlay.add(Shape(obstacles, palette.INK if is_floor else palette.OBSTACLE), "Obstacle")
    overlay.add(Shape(boundary, stroke=palette.BOUNDARY, width=1.0))
    return overlay


def pillars(brief: Brief, view: View) -> Overlay:
    """Drawn over the stands that hold them, and large enough to see."""
    standing = () if brief.site.building else pillars_of(brief)  # obstacles have no level
    overlay, spots = Overlay(), [view.place(pillar) for pillar in standing]
    dots = [spot.centroid.buffer(_LEAST_PILLAR, cap_style="square") for spot in spots if spot.area]
    overlay.add(
        Shape(shapely.union_all([*spots, *dots]), palette.INK, palette.PAPER, 0.3), "Pillar"
    )
    return overlay


def walls(brief: Brief, view: View) -> Overlay:
    """The outer walls of an indoor floor, with a gap at each entrance. A boundary that was
    only drawn round booths is no wall."""
    overlay, site = Overlay(), brief.site
    is_drawn = not site.plots or brief.plan.site is not None
    if brief.kind.is_floor and is_drawn and not site.building:
        doors = [e.point.buffer((e.width or path_width(brief)) / 2) for e in site.entrances]
        outline = view.place(site.boundary)
        wall = outline.buffer(3, join_style="mitre").difference(outline)
        overlay.add(Shape(wall.difference(view.place(shapely.union_all(doors))), palette.INK))
    return overlay


def route(brief: Brief, network: Network | None, view: View) -> Overlay:
    """The visitors' route, with each stop's number at its door."""
    overlay = Overlay()
    if network is None or network.route is None:
        return overlay
    look = Shape(view.place(network.route), stroke=palette.ACCENT, width=1.8)
    overlay.add(look)
    sample = replace(look, geometry=LineString([(0, 7), (16, 7)]))
    overlay.legend.append(legend.entry("Route", sample))
    for number, index in enumerate(stops_of(brief), 1):
        door = view.place(network.doors[index])
        overlay.add(Shape(door.buffer(6.5), palette.ACCENT, palette.PAPER))
        label = Text(door.x, door.y + 2.8, str(number), 8, palette.PAPER, "middle", is_bold=True)
        overlay.marks.append(label)
    return overlay


def paths_and_bridges(brief: Brief, view: View) -> Overlay:
    overlay, half = Overlay(), path_width(brief) / 2
    paths = view.place(path_ground(brief).intersection(brief.site.boundary))
    overlay.add(Shape(paths, palette.PAVING, palette.FAINT_INK, 0.4, True), "Existing path")
    # Decks are drawn a little wide, to show on both sides of the busiest walkway.
    reach = max(1.8 * half * view.scale, _THICKEST / 2 + 1.5)
    crossings = [view.place(crossing) for crossing in brief.site.crossings]
    decks = [deck if deck.area else deck.buffer(reach, cap_style="flat") for deck in crossings]
    if decks:
        # Over dry land a crossing means nothing, and would pass for a building.
        inland = view.place(brief.site.land).buffer(-1.5 * reach)
        spans = shapely.union_all(decks).difference(inland)
        overlay.add(Shape(spans, palette.BRIDGE, palette.WALL, 0.5), "Bridge")
    return overlay


def paving(brief: Brief, network: Network | None, view: View) -> Overlay:
    overlay = Overlay()
    if network is not None:
        name = None if network.day else brief.kind.walkway.capitalize()
        overlay.add(Shape(view.place(network.paving), palette.PAVING, palette.KERB, 0.4), name)
    return overlay


def footfall(network: Network | None, view: View, busiest: float, is_floor: bool) -> Overlay:
    """`busiest` is the flow that gets the thickest line, the same on maps that are compared."""
    overlay = Overlay()
    if network is None or busiest <= 0:
        return overlay
    if network.day:
        return _levels_of_service(network, network.day, view, is_floor)
    for segment in network.segments:
        width = flow_width(segment.flow, busiest)
        overlay.add(Shape(view.place(segment.line), None, palette.FOOTFALL, width))
    overlay.legend.append(flow_legend("Footfall: share of all trips", busiest))
    return overlay


def flow_width(flow: float, busiest: float, zoom: float = 1.0) -> float:
    return zoom * (_THINNEST + (_THICKEST - _THINNEST) * flow / busiest)


def flow_legend(title: str, busiest: float, zoom: float = 1.0) -> Drawing:
    flows = [legend.round_down(busiest / divisor) for divisor in (10, 3, 1)]
    return legend.line_widths(title, {f"{100 * f:g}%": flow_width(f, busiest, zoom) for f in flows})


def _levels_of_service(network: Network, day: BusyDay, view: View, is_floor: bool) -> Overlay:
    """The paving itself is coloured, so that each stretch shows its true width. On a floor, where
    all is paving, the two calm levels are left plain."""
    overlay, low = Overlay(), 0.0
    merged = {"A": "B"} if is_floor else {}
    of_each = [merged.get(s.level_of_service or "", s.level_of_service) for s in network.segments]
    levels = set(of_each)
    for level, high in LEVELS_OF_SERVICE.items():
        own = [s for s, its in zip(network.segments, of_each, strict=True) if its == level]
        is_plain = is_floor and level == "B"
        halves = [segment.width / 2 * _OVERLAP for segment in own]
        strips = shapely.buffer([segment.line for segment in own], halves, cap_style="flat")
        joint = min(segment.width for segment in network.segments) / 2
        ground = shapely.union_all(strips).buffer(joint).buffer(-joint).intersection(network.paving)
        if not overlay.marks and level in levels:
            ground = network.paving
        span = f"over {low:g}" if level == "F" else f"up to {high:g}"
        overlay.add(look := Shape(view.place(ground), palette.LEVELS["A" if is_plain else level]))
        if level in levels:
            edged = replace(look, stroke=palette.FAINT_INK, width=0.35)
            # On a floor, a bare letter would pass for an aisle's.
            name = "Levels A, B" if is_plain else f"Level {level}" if is_floor else level
            overlay.legend.append(legend.swatch(f"{name}: {span}", edged))
        low = high
    title, space = legend.title("People a minute a metre"), Drawing(0, 10)
    overlay.legend = [stacked([title, *overlay.legend, space])]
    overlay.add(Shape(view.place(network.paving), None, palette.FAINT_INK, 0.35))
    rooms = shapely.union_all([visits.room for visits in day.visits])
    overlay.add(Shape(view.place(rooms), palette.QUEUE, palette.FAINT_INK, 0.35), "Queue")
    return overlay


def bottlenecks(network: Network | None, view: View) -> Overlay:
    places = network.day.bottlenecks if network and network.day else ()
    return too_narrow([view.place(place.point) for place in places])


def too_narrow(spots: Sequence[BaseGeometry]) -> Overlay:
    ring = Point(0, 0).buffer(6).difference(Point(0, 0).buffer(4))
    look = Shape(ring, palette.LEVELS["E"], palette.PAPER, 0.6)
    return _symbols("Too narrow", look, spots)


def entities(brief: Brief, outlines: Sequence[BaseGeometry]) -> Overlay:
    """`outlines` are already on the page."""
    overlay, top = Overlay(), max(entity.attraction for entity in brief.entities)
    colours = [palette.attraction_colour(share) for share in np.linspace(0, 1, 44)]
    ticks = {0.0: "0", 1.0: f"{top:,.0f}" if top >= 1000 else f"{top:.3g}"}
    overlay.legend.append(legend.ramp("Attraction", colours, ticks if top else {}))
    wall, edge = wall_width(outlines, 0.6), edge_of(brief.site)
    for i, outline in enumerate(outlines):
        overlay.add(Shape(outline, entity_colour(brief, i), edge, wall, entity=i))
    is_fixed = np.array([entity.fixed is not None for entity in brief.entities])
    # In an addition it is what is new that must stand out.
    marked = list(np.array(outlines, object)[is_fixed != brief.is_addition])
    look, name = (palette.ACCENT, "New") if brief.is_addition else (palette.INK, "Fixed in place")
    thick = wall * _FIXED_WALL
    overlay.add(Shape(shapely.GeometryCollection(marked), stroke=look, width=thick), name)
    return overlay


def edge_of(site: Site) -> str | None:
    """The colour of an outline. A room has none, for its walls are drawn with their doorways."""
    return None if site.building else palette.WALL


def wall_width(outlines: Sequence[BaseGeometry], usual: float) -> float:
    """In points. Thinner round very small outlines, which would otherwise be all wall."""
    side = float(np.sqrt(np.median(shapely.area(outlines))))
    return min(usual, max(0.1, round(side * _WALL_SHARE, 2)))


def entity_colour(brief: Brief, index: int) -> str:
    colour = palette.attraction_colour(brief.attraction[index])
    stays = brief.is_addition and brief.entities[index].fixed is not None
    return palette.faded(colour) if stays else colour


def lands(layout: Layout, view: View) -> Overlay:
    overlay = Overlay()
    for (name, ground), colour in zip(layout.lands.items(), cycle(palette.LANDS)):
        overlay.add(Shape(view.place(ground), colour, palette.PAPER, 1.5), one_line(name)[:24])
    return overlay


def with_lands(brief: Brief, lands: Overlay, paved: Sequence[Overlay]) -> list[Overlay]:
    """`paved` is the paving, and then what lies on it. Outdoors the lands lie under all that.
    Indoors all is paved, so they lie on it, in place of the plain colour of a calm aisle."""
    if not (brief.kind.is_floor and lands.marks):
        return [lands, *paved]
    above = (
        replace(one, marks=[m for m in one.marks if getattr(m, "fill", "") != palette.PAVING])
        for one in paved[1:]
    )
    return [paved[0], lands, *above]


def has_stands(brief: Brief) -> bool:
    """Whether entities are open to the aisles, and have no one door."""
    is_sized = brief.kind.has_plots or len(brief.free_form) < len(brief.movable)
    return brief.kind.is_floor and is_sized


def new_paving(brief: Brief, network: Network | None, view: View) -> Overlay:
    overlay = Overlay()
    if brief.is_addition and network and network.new_paving is not None:
        overlay.add(Shape(view.place(network.new_paving), palette.ACCENT), "New paving")
    return overlay


def sites(siting: Siting | None, view: View) -> Overlay:
    """The best places for one entity, numbered."""
    overlay = Overlay()
    for rank, place in enumerate(siting.candidates if siting else (), 1):
        outline = view.place(place.shape)
        look = Shape(outline, stroke=palette.LEVELS["E"], width=1.6, is_dashed=True)
        overlay.add(look, "Best places" if rank == 1 else None)
        x, y = outline.bounds[0] - 5, outline.bounds[1] + 4
        overlay.marks.append(Text(x, y, str(rank), 11, palette.LEVELS["E"], "middle", True, True))
    return overlay


def doors(network: Network | None, view: View) -> Overlay:
    points = [view.place(door) for door in (network.doors if network else ()) if door is not None]
    radius = 2.0 if len(points) <= 60 else 1.2
    look = Shape(Point(0, 0).buffer(radius, quad_segs=4), palette.PAPER, palette.INK)
    return _symbols("Door", look, points)


def gates(site: Site, view: View) -> Overlay:
    look = Shape(gate_outline(Point(0, 0)), palette.INK, palette.PAPER, 1.0)
    return _symbols("Gate", look, gate_spots(site, view))


def gate_spots(site: Site, view: View) -> list[BaseGeometry]:
    """In the order of `Site.entrances`."""
    if site.building:
        return [view.place(w.point, w.level) for w in site.building.ways if w.kind == "entrance"]
    return [view.place(entrance.point) for entrance in site.entrances]


def gate_outline(point: BaseGeometry) -> BaseGeometry:
    """A diamond."""
    return point.buffer(6.5, quad_segs=1) if not point.is_empty else Polygon()


def _symbols(name: str, look: Shape, points: Sequence[BaseGeometry]) -> Overlay:
    marks: list[Mark] = [look.moved(point.x, point.y) for point in points if not point.is_empty]
    return Overlay(marks, [legend.entry(name, look.moved(8, 7))] if marks else [])
