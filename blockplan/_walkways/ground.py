"""Where people can walk."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Site
from blockplan._model.land import width_of
from blockplan._model.tolerances import PAVED_HALF

_WIDEST_DECK = 19.0  # metres that a bridge drawn as a line may be built to
_GATE_APPROACH = 1.5  # walkway widths round a gate outside the fence, in which a path may be used
_BANK_GAP = 0.1  # walkway widths by which a drawn bridge may stop short of the bank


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
        approaches = passages & shapely.multipoints(outside).buffer(_GATE_APPROACH * width)
        land = land.union(approaches.difference(site.water))
    return shapely.union_all([land, *(_deck(crossing, width) for crossing in site.crossings)])


def ground_to_pave(brief: Brief, shapes: Sequence[BaseGeometry | None]) -> BaseGeometry:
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
        return crossing.buffer(PAVED_HALF * width, cap_style="square")
    return crossing.buffer(width / 2 if crossing.buffer(-width / 2).is_empty else _BANK_GAP * width)


def open_ground(brief: Brief, shapes: Iterable[BaseGeometry | None]) -> BaseGeometry:
    return walkable_ground(brief.site, width_of(brief)).difference(_built(shapes))


def _built(shapes: Iterable[BaseGeometry | None]) -> BaseGeometry:
    return shapely.union_all([shapely.make_valid(s, method="structure") for s in shapes if s])


def axis_of(crossing: BaseGeometry) -> LineString:
    """A crossing's line, or the long axis of its polygon."""
    if not crossing.area:
        return crossing
    corners = shapely.get_coordinates(shapely.oriented_envelope(crossing))
    middles = (corners[:-1] + corners[1:]) / 2
    return max(LineString(middles[::2]), LineString(middles[1::2]), key=lambda line: line.length)
