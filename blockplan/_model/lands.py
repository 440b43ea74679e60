"""Themed lands: the ground that is nearer to a group's entities than to any other entity."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

_STEPS = 400  # points along a wall, for each side of a square of the site's area
_TOUCH = 1e-3  # metres between two parts of the site that count as meeting


@lru_cache(maxsize=8)  # the search, the rule and the map each ask about the same layout
def _territories(boundary: BaseGeometry, shapes: tuple[BaseGeometry, ...]) -> list[BaseGeometry]:
    """For each shape, the part of the site that is nearest to it."""
    step, origin = np.sqrt(boundary.area) / _STEPS, np.array(boundary.bounds[:2])
    # Walls may be shared, so each shape is shrunk a little.
    cores = shapely.buffer(shapely.make_valid(shapes), -step / 20, join_style="mitre")
    cores = np.where(shapely.is_empty(cores), shapely.centroid(shapes), cores)
    points, owner = shapely.get_coordinates(shapely.segmentize(cores, step), return_index=True)
    # Points on a lattice make GEOS's diagram unsound, so each is moved by a hair.
    points, first = np.unique((points - origin).round(3), axis=0, return_index=True)
    points += np.random.default_rng(0).uniform(-1, 1, points.shape) * min(1e-4, step / 1000)
    frame = shapely.box(0, 0, *(boundary.bounds[2:] - origin))
    diagram = shapely.voronoi_polygons(shapely.multipoints(points), extend_to=frame, ordered=True)
    cells, owner = shapely.get_parts(diagram), owner[first]
    joined = [shapely.union_all(cells[owner == n], grid_size=1e-6) for n in range(len(shapes))]
    moved = shapely.make_valid(shapely.transform(joined, lambda xy: xy + origin))
    return list(shapely.intersection(moved, boundary))


def lands_of(
    boundary: BaseGeometry, shapes: Sequence[BaseGeometry], groups: dict[str, list[int]]
) -> dict[str, list[BaseGeometry]]:
    """Each group's pieces of ground that hold any of its entities. One, if it stays together."""
    own, found = _territories(boundary, tuple(shapes)), {}
    for name, members in groups.items():
        ground = shapely.union_all([own[member] for member in members]).buffer(1e-4)
        pieces = shapely.get_parts(ground)
        homes = [shapely.distance(pieces, shapes[m].point_on_surface()).argmin() for m in members]
        found[name] = [piece.simplify(0.01) for piece in pieces[np.unique(homes)]]
    return found


def neighbours_among(boundary: BaseGeometry, shapes: tuple[BaseGeometry, ...]) -> np.ndarray:
    """The pairs, both ways round, whose parts of the site meet along more than a corner."""
    own, step = np.array(_territories(boundary, shapes)), np.sqrt(boundary.area) / _STEPS
    grown = shapely.buffer(own, _TOUCH, join_style="mitre")
    one, other = shapely.STRtree(own).query(grown, "intersects")
    one, other = one[one < other], other[one < other]
    is_next = shapely.area(shapely.intersection(grown[one], own[other])) > _TOUCH * 2 * step
    pairs = np.column_stack([one, other])[is_next]
    return np.concatenate([pairs, pairs[:, ::-1]])
