"""Which sides of a stand are open: the one definition, for the rule and for the outputs.

A stand's sides are those of the smallest rectangle round it. One is open if 60% of it has free
floor in front, as deep as an aisle. Other stands, the site's edge, water and obstacles close it.
A small pillar does not.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.pillars import walls_of

_PROBES = np.linspace(0.05, 0.95, 10)  # shares of a side, at which the floor in front is tried
_LEAST_FREE = 6  # of those probes
_NEAR, _FAR = 0.05, 0.95  # aisle widths from the side, so that an exact aisle passes despite noise


class Sides(NamedTuple):
    """Arrays of [stand, side]. Places and directions are complex, x + iy."""

    starts: np.ndarray
    spans: np.ndarray  # from start to end, anticlockwise
    is_open: np.ndarray

    @property
    def lengths(self) -> np.ndarray:
        return np.asarray(np.abs(self.spans))

    @property
    def outwards(self) -> np.ndarray:
        return np.asarray(-1j * self.spans / np.maximum(self.lengths, 1e-9))


def open_sides(brief: Brief, shapes: Sequence[BaseGeometry]) -> Sides:
    corners = _corners(shapes)
    sides = Sides(corners[:, :4], np.diff(corners), np.zeros((len(shapes), 4), bool))
    feet = sides.starts[..., None] + sides.spans[..., None] * _PROBES
    is_free = has_room(brief, shapes, feet, sides.outwards[..., None])
    return sides._replace(is_open=is_free.sum(axis=2) >= _LEAST_FREE)


def has_room(
    brief: Brief, shapes: Sequence[BaseGeometry], feet: np.ndarray, outwards: np.ndarray
) -> np.ndarray:
    """Whether the floor is free for an aisle's width from each of these places."""
    reach = outwards[..., None] * (brief.plan.walkway_width or 0.0) * np.array([_NEAR, _FAR])
    ends = (feet[..., None] + reach).reshape(-1, 2)
    probes = shapely.linestrings(ends.real, ends.imag)
    land = brief.site.land
    shapely.prepare(land)
    is_free = shapely.contains_xy(land, ends[:, 0].real, ends[:, 0].imag)
    in_the_way = np.array([*shapes, *walls_of(brief), land.boundary], object)
    is_free[shapely.STRtree(probes).query(in_the_way, "intersects")[1]] = False
    return np.asarray(is_free.reshape(feet.shape))


def _corners(shapes: Sequence[BaseGeometry]) -> np.ndarray:
    """[stand, 5]: closed rings. Far from the origin GEOS loses digits, so each is moved there."""
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    origins = shapely.bounds(shapes)[:, :2]
    moved = shapely.multipoints(points - origins[owner], indices=owner)
    boxes = shapely.orient_polygons(shapely.oriented_envelope(moved))
    corners = np.zeros((len(shapes), 5), complex)
    has_area = shapely.get_num_coordinates(boxes) == 5
    corners[has_area] = (shapely.get_coordinates(boxes[has_area]) @ [1, 1j]).reshape(-1, 5)
    return np.asarray(corners + (origins @ [1, 1j])[:, None])
