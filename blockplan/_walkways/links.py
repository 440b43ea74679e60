"""The ways from hall to hall, over the ground between them."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entrance
from blockplan._model.graph import route_to
from blockplan._model.hall_doors import outer_doors
from blockplan._model.land import width_of
from blockplan._model.tolerances import NOISE, ON_LINE, WOBBLE

_AS_NEAR = 0.1  # metres by which two ways may differ and count as equally long


class Link(NamedTuple):
    doors: tuple[Entrance, Entrance]
    way: np.ndarray  # points on the map, from the wall at one door to the wall at the other


def links_between(brief: Brief, entrances: Sequence[Entrance]) -> list[Link]:
    """The shortest ways outside the halls, between doors that are each other's nearest."""
    halls = shapely.get_parts(brief.site.boundary)
    doors = outer_doors(brief, entrances) if brief.kind.is_floor else {}
    hall_of, named = np.array(list(doors.values())), list(doors)
    if len(set(hall_of)) < 2:
        return []
    half = width_of(brief) / 2
    thresholds = np.array([_threshold(door, halls, own, half) for door, own in doors.items()])
    points = np.concatenate([thresholds[:, 1], _corners(halls, half)])
    metres, previous = dijkstra(_sight_lines(points, halls), False, range(len(doors)), True)
    links = []
    for one, other in _pairs(metres[:, : len(doors)], hall_of):
        way = [thresholds[one, 0], *points[route_to(previous[one], other)], thresholds[other, 0]]
        straight = shapely.LineString(way).simplify(ON_LINE)
        links.append(Link((named[one], named[other]), shapely.get_coordinates(straight)))
    return links


def _threshold(door: Entrance, halls: np.ndarray, own: int, half: float) -> np.ndarray:
    """The door's place in its wall, and a step outside. In a narrow gap the step is shorter."""
    wall = shapely.shortest_line(halls[own].boundary, door.point).interpolate(0)
    step = min(half, shapely.distance(np.delete(halls, own), wall).min() / 2)
    around = halls[own].buffer(max(step, ON_LINE)).boundary
    return shapely.get_coordinates(shapely.shortest_line(wall, around))


def _corners(halls: np.ndarray, half: float) -> np.ndarray:
    """Where a way may turn: half a width off the walls."""
    around = shapely.simplify(shapely.buffer(halls, half, join_style="mitre"), half / 2)
    return np.unique(shapely.get_coordinates(around), axis=0)


def _sight_lines(points: np.ndarray, halls: np.ndarray) -> csr_array:
    cores = shapely.multipolygons(halls).buffer(-NOISE, join_style="mitre")
    shapely.prepare(cores)
    pairs = np.transpose(np.triu_indices(len(points), 1))
    lines = shapely.linestrings(points[pairs])
    is_clear = ~shapely.intersects(cores, lines)
    metres = np.maximum(shapely.length(lines[is_clear]), 1e-9)  # scipy reads a zero as no edge
    return csr_array((metres, pairs[is_clear].T), shape=(len(points),) * 2)


def _pairs(metres: np.ndarray, hall_of: np.ndarray) -> Iterator[list[int]]:
    """A way is left out if a third hall is nearer to both of its own: people go through that."""
    doors = [np.flatnonzero(hall_of == hall) for hall in np.unique(hall_of)]
    gaps = np.array([[metres[np.ix_(these, those)].min() for those in doors] for these in doors])
    for one, other in combinations(range(len(doors)), 2):
        ways = metres[np.ix_(doors[one], doors[other])]
        nearest = np.minimum(ways.min(axis=0), ways.min(axis=1, keepdims=True))
        by_a_third = np.delete(np.maximum(gaps[one], gaps[other]), [one, other]).min(initial=np.inf)
        is_kept = np.isfinite(ways) & (ways <= np.minimum(nearest, by_a_third) + _AS_NEAR)
        yield from ([doors[one][a], doors[other][b]] for a, b in np.argwhere(is_kept))


def leaves_the_halls(lines: Sequence[BaseGeometry], brief: Brief) -> np.ndarray:
    """Which of these centre lines are links."""
    inside = brief.site.boundary.buffer(WOBBLE)
    shapely.prepare(inside)
    has_links = shapely.get_num_geometries(brief.site.boundary) > 1
    return np.asarray(has_links & ~shapely.covers(inside, lines))
