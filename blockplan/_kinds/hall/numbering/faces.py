"""The sides by which stands may be numbered, measured along and across a hall's two axes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.land import width_of
from blockplan._model.open_sides import Sides
from blockplan._model.pillars import walls_of
from blockplan._model.tolerances import WOBBLE

# In aisle widths. They are not round, so that stands on a module never fall just on a limit.
_MARGIN = 0.21  # between a stand and the line of its aisle
_DEEPEST = 2.47  # from a stand to the far side of its aisle: beyond that is open floor
_AT_WALL = 0.47  # from a wall, within which a stand has its back to it
_TRIM = 0.043  # share of a side, at each end, in front of which a neighbour does not count


class Face(NamedTuple):
    """In metres from the hall's corner."""

    stand: int  # its position in the programme
    is_cross: bool  # it is on a cross aisle, and not on a main one
    is_odd: bool  # it is on the left of someone who walks up the numbers
    along: float  # its middle
    length: float
    low: float  # between these two, a line along the aisle passes in front of it
    high: float


class Faces(NamedTuple):
    by_stand: dict[int, list[Face]]  # the best to be numbered by comes first
    corner: complex
    axes: tuple[complex, complex]  # along the main aisles, and along the cross aisles

    def before(self, face: Face) -> shapely.Point:
        """The middle of the aisle in front of it."""
        ahead, aside = self.axes[face.is_cross], self.axes[not face.is_cross]
        place = self.corner + face.along * ahead + (face.low + face.high) / 2 * aside
        return shapely.Point(place.real, place.imag)


def free_depths(brief: Brief, shapes: Sequence[BaseGeometry], sides: Sides) -> np.ndarray:
    """[stand, side]: how far the floor in front is free, and at least an aisle's width."""
    width, is_open = width_of(brief), sides.is_open
    starts, spans, outwards = sides.starts[is_open], sides.spans[is_open], sides.outwards[is_open]
    feet = starts[:, None] + spans[:, None] * np.array([_TRIM, 1 - _TRIM, 1 - _TRIM, _TRIM])
    corners = feet + outwards[:, None] * width * np.array([_MARGIN, _MARGIN, _DEEPEST, _DEEPEST])
    strips = shapely.polygons(np.stack([corners.real, corners.imag], axis=-1))
    in_the_way = np.array([*shapes, *walls_of(brief), brief.site.land.boundary], object)
    thing, strip = shapely.STRtree(strips).query(in_the_way, "intersects")
    met = shapely.intersection(in_the_way[thing], strips[strip])
    points, pair = shapely.get_coordinates(met, return_index=True)
    nearest, own = np.full(len(strips), _DEEPEST * width), strip[pair]
    np.minimum.at(nearest, own, ((points @ [1, 1j] - starts[own]) / outwards[own]).real)
    depths = np.full(is_open.shape, width)
    depths[is_open] = np.maximum(nearest, width)
    return depths


def faces_of(
    stands: np.ndarray,
    sides: Sides,
    depths: np.ndarray,
    frontages: np.ndarray,
    floor: BaseGeometry,
    angle: float,
    width: float,
) -> Faces:
    """Of one hall's stands. One that is shut in is numbered as if all its sides were open."""
    is_face = sides.is_open | ~sides.is_open.any(axis=1, keepdims=True)
    axes = _axes(sides, is_face, angle)
    walls = shapely.get_coordinates(floor) @ [1, 1j]
    corner = sum(axis * (walls / axis).real.min() for axis in axes)
    is_cross = _is_across(sides.spans, axes[0])
    ahead, aside = np.where(is_cross, axes[1], axes[0]), np.where(is_cross, axes[0], axes[1])
    middles = sides.starts + sides.spans / 2 - corner
    across, towards = (middles / aside).real, np.sign((sides.outwards / aside).real)
    ends = [across + towards * reach for reach in (_MARGIN * width, depths - _MARGIN * width)]
    is_odd = (sides.outwards / ahead).imag < 0
    columns = (is_cross, is_odd, (middles / ahead).real, sides.lengths, *np.sort(ends, axis=0))
    is_frontage = np.abs(sides.lengths - frontages[:, None]) <= WOBBLE
    # A row along a wall belongs to the aisle along that wall, whatever gaps it has.
    behind = sides.starts + sides.spans / 2 + sides.outwards * _AT_WALL * width
    backs_on_wall = np.roll(~shapely.contains_xy(floor, behind.real, behind.imag), 2, axis=1)
    order = np.lexsort((~is_odd, ~is_frontage, is_cross, ~backs_on_wall))
    by_stand = {
        stand: [
            Face(stand, *(column[row, side].item() for column in columns))
            for side in order[row]
            if is_face[row, side]
        ]
        for row, stand in enumerate(stands.tolist())
    }
    return Faces(by_stand, corner, axes)


def _axes(sides: Sides, is_face: np.ndarray, angle: float) -> tuple[complex, complex]:
    """The stands' own, since a second hall may lie at another angle than the grid. Main aisles run
    the way that serves more stands."""
    east = np.exp(1j * np.radians((angle + 45) % 90 - 45))
    east *= np.exp(1j * np.angle((sides.lengths * (sides.outwards / east) ** 4).sum()) / 4)
    is_across = _is_across(sides.spans, east)
    eastward, northward = ((is_face & way).any(axis=1).sum() for way in (~is_across, is_across))
    return (east, 1j * east) if eastward >= northward else (1j * east, east)


def _is_across(spans: np.ndarray, axis: complex) -> np.ndarray:
    return np.asarray(np.abs((spans / axis).imag) > np.abs((spans / axis).real))
