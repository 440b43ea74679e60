"""Where people can walk, and where the centre line of a walkway can run."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import shapely
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points

from blockplan._model.brief import Brief, Entrance, Site

# A shade under half the width, so that a gap of exactly the width leaves a strip and not a line.
CLEARANCE = 0.4985
_DECK = 0.56  # half the width of a crossing drawn as a line, in walkway widths
_WIDEST_DECK = 19.0  # metres
_FURTHEST_GATE = 25.0  # metres from an entrance to the ground that a walkway can start on
_GRAZE = 0.05  # metres by which the way in may cut a wall or a shore


@lru_cache(maxsize=2)
def walkable_ground(site: Site, width: float) -> BaseGeometry:
    """Land and crossings. A crossing that is drawn too narrow is taken to be wide enough, and so is
    an existing path where it passes through an obstacle, or out to a gate just beyond the fence."""
    land = site.land
    passages = shapely.union_all([_deck(path, width) for path in site.paths])
    if site.obstacles:
        land = land.difference(site.obstacles.difference(passages))
    outside = [e.point for e in site.entrances if site.boundary.distance(e.point) > width / 2]
    if site.paths and outside:
        approaches = passages.intersection(shapely.multipoints(outside).buffer(1.5 * width))
        land = land.union(approaches.difference(site.water))
    return shapely.union_all([land, *(_deck(crossing, width) for crossing in site.crossings)])


def ground_to_pave(brief: Brief, shapes: Sequence[BaseGeometry]) -> BaseGeometry:
    """On a design day, a bridge that is drawn as a bare line may be built as wide as it must be."""
    ground, site = open_ground(brief, shapes), brief.site
    if not brief.plan.visitors:
        return ground
    decks = [line.buffer(_WIDEST_DECK / 2) for line in site.crossings if not line.area]
    water = site.water.intersection(site.boundary).difference(_built(shapes))
    return ground.union(shapely.union_all(decks).intersection(water))


def water_beside_bridges(brief: Brief) -> BaseGeometry:
    """What `walkable_ground` adds to the bridges that have a width of their own."""
    given = [crossing for crossing in brief.site.crossings if crossing.area]
    decks = shapely.union_all([_deck(crossing, width_of(brief)) for crossing in given])
    return decks.intersection(brief.site.water).difference(shapely.union_all(given))


def _deck(crossing: BaseGeometry, width: float) -> BaseGeometry:
    if not crossing.area:
        return crossing.buffer(_DECK * width, cap_style="square")
    # Even a wide one gets a margin, for it may be drawn to stop just short of the bank.
    return crossing.buffer(width * (0.5 if crossing.buffer(-width / 2).is_empty else 0.1))


def open_ground(brief: Brief, shapes: Iterable[BaseGeometry | None]) -> BaseGeometry:
    return walkable_ground(brief.site, width_of(brief)).difference(_built(shapes))


def _built(shapes: Iterable[BaseGeometry | None]) -> BaseGeometry:
    return shapely.union_all([shapely.make_valid(s, method="structure") for s in shapes if s])


def centre_space(ground: BaseGeometry, width: float) -> BaseGeometry:
    return ground.buffer(-CLEARANCE * width, quad_segs=8)


def width_of(brief: Brief) -> float:
    return brief.plan.walkway_width or 0.0


def gate_points(brief: Brief, space: BaseGeometry) -> list[Point | None]:
    """For each entrance, where its walkway starts in `space`, which has only fixed entities out."""
    width = width_of(brief)
    pieces = [piece for piece in shapely.get_parts(space) if piece.length > 10 * width]
    roomy = shapely.MultiPolygon(pieces) if pieces else space
    return [_gate_point(brief, entrance, roomy) for entrance in brief.site.entrances]


def _gate_point(brief: Brief, entrance: Entrance, space: BaseGeometry) -> Point | None:
    """The nearest spot with no building or water in between, but for one that the gate is in."""
    if space.is_empty:
        return None
    gate, reach = entrance.point, max(_FURTHEST_GATE, 2 * width_of(brief))
    fixed = [entity.fixed for entity in brief.entities if entity.fixed is not None]
    halls = [outline for outline in fixed if outline.distance(gate) < 1]
    waters = brief.site.boundary.difference(walkable_ground(brief.site, width_of(brief)))
    barriers = shapely.union_all(
        [
            *(outline for outline in fixed if outline not in halls),
            *(water for water in shapely.get_parts(waters) if not water.intersects(gate)),
        ]
    ).buffer(-_GRAZE)
    around = shapely.union_all([gate, *halls])
    rim = space.boundary.intersection(around.buffer(reach)).segmentize(1)
    spots = [nearest_points(space, gate)[0], *shapely.points(shapely.get_coordinates(rim))]
    for spot in sorted(spots, key=gate.distance):
        if around.distance(spot) <= reach and not barriers.intersects(way_in(gate, spot)):
            return spot
    return None


def way_in(entrance: Point, start: Point) -> BaseGeometry:
    return shapely.MultiPoint([entrance, start]).convex_hull


def open_gates(
    brief: Brief, shapes: Sequence[BaseGeometry], space: BaseGeometry
) -> dict[Entrance, Point]:
    """For each entrance that these outlines leave open, where in `space` its walkway starts."""
    width = width_of(brief)
    bare = centre_space(open_ground(brief, (entity.fixed for entity in brief.entities)), width)
    placed = [s for s, e in zip(shapes, brief.entities, strict=True) if e.fixed is None]
    cores = shapely.buffer(shapely.make_valid(placed), -_GRAZE)
    gates = {}
    for entrance, point in zip(brief.site.entrances, gate_points(brief, bare), strict=True):
        if point is None or not shapely.dwithin(space, point, width):
            continue
        # An entity may push the start aside, but not inwards: that would be a way through a slit.
        gate, start = entrance.point, nearest_points(space, point)[0]
        is_at_hand = gate.distance(start) <= max(gate.distance(point), width / 2) + width / 4
        if is_at_hand and not shapely.intersects(cores, way_in(gate, start)).any():
            gates[entrance] = start
    return gates


def axis_of(crossing: BaseGeometry) -> LineString:
    """A crossing's line, or the long axis of its polygon."""
    if not crossing.area:
        return crossing
    corners = shapely.get_coordinates(shapely.oriented_envelope(crossing))
    middles = (corners[:-1] + corners[1:]) / 2
    return max(LineString(middles[::2]), LineString(middles[1::2]), key=lambda line: line.length)
