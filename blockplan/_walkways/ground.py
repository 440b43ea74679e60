"""Where people can walk, and where the centre line of a walkway can run."""

from collections.abc import Iterable

import shapely
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points

from blockplan._model.brief import Brief, Entrance, Site

# A shade under half the width, so that a gap of exactly the width leaves a strip and not a line.
CLEARANCE = 0.4985
_DECK = 0.56  # half the width of a crossing drawn as a line, in walkway widths
_FURTHEST_GATE = 25.0  # metres from an entrance to the ground that a walkway can start on


def walkable_ground(site: Site, width: float) -> BaseGeometry:
    """Land and crossings. A crossing that is drawn too narrow is taken to be wide enough."""
    return shapely.union_all([site.land, *(_deck(crossing, width) for crossing in site.crossings)])


def _deck(crossing: BaseGeometry, width: float) -> BaseGeometry:
    if not crossing.area:
        return crossing.buffer(_DECK * width, cap_style="square")
    # Even a wide one gets a margin, for it may be drawn to stop just short of the bank.
    return crossing.buffer(width * (0.5 if crossing.buffer(-width / 2).is_empty else 0.1))


def open_ground(brief: Brief, shapes: Iterable[BaseGeometry | None]) -> BaseGeometry:
    built = [shapely.make_valid(shape, method="structure") for shape in shapes if shape is not None]
    return walkable_ground(brief.site, width_of(brief)).difference(shapely.union_all(built))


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
    if space.is_empty:
        return None
    point = nearest_points(space, entrance.point)[0]
    # An entrance may be marked inside its own building.
    halls = [e.fixed for e in brief.entities if e.fixed and e.fixed.distance(entrance.point) < 1]
    gap = min(place.distance(point) for place in (entrance.point, *halls))
    return point if gap <= max(_FURTHEST_GATE, 2 * width_of(brief)) else None


def axis_of(crossing: BaseGeometry) -> LineString:
    """A crossing's line, or the long axis of its polygon."""
    if not crossing.area:
        return crossing
    corners = shapely.get_coordinates(shapely.oriented_envelope(crossing))
    middles = (corners[:-1] + corners[1:]) / 2
    return max(LineString(middles[::2]), LineString(middles[1::2]), key=lambda line: line.length)
