"""Booths, pitches and rooms that stand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.tolerances import WOBBLE

SHORTFALL = 0.005  # share of an entity's area that its plot may lack
_NEARLY_FULL = 0.99  # of the rectangle round it: so much, and a plot counts as that rectangle
_CUTS = 16  # even steps across an odd plot, beside those at its corners
_MOST_CORNERS = 40  # an outline with more is a curve, whose corners are no places to cut at


@dataclass(frozen=True, eq=False)
class Plot:
    name: str
    shape: BaseGeometry
    level: int = 0  # a position in `Site.levels`
    zones: tuple[str, ...] = ()

    @cached_property
    def _square_on(self) -> BaseGeometry:
        """Moved to the origin, with the smallest rectangle round it along the axes."""
        shape = shapely.transform(self.shape, lambda points: points - self.shape.bounds[:2])
        x, y = np.diff(shapely.get_coordinates(shape.oriented_envelope)[:2], axis=0)[0]
        return shapely.transform(shape, lambda points: points @ [[x, -y], [y, x]] / np.hypot(x, y))

    @cached_property
    def sides(self) -> np.ndarray:
        """Of the smallest rectangle round it, the longer first."""
        return np.sort(np.ptp(np.reshape(self._square_on.bounds, (2, 2)), axis=0))[::-1]

    @cached_property
    def inner_sides(self) -> np.ndarray:
        """Likewise, a row for each of the largest rectangles that fit inside, along its walls."""
        if self.shape.area >= _NEARLY_FULL * self.sides.prod():
            return self.sides[None]
        corners = shapely.get_coordinates(self._square_on.simplify(WOBBLE))
        xs, ys = (_cuts(axis) for axis in corners.T)
        cells = shapely.box(xs[:-1], ys[:-1, None], xs[1:], ys[1:, None])
        shapely.prepare(space := self._square_on.buffer(WOBBLE, join_style="mitre"))
        is_inside, found = shapely.covers(space, cells), list[tuple[float, float]]()
        for row in range(len(is_inside)):
            is_clear = np.logical_and.accumulate(is_inside[row:])
            starts = np.maximum.accumulate(np.where(is_clear, xs[0], xs[1:]), axis=1)
            found += zip((xs[1:] - starts).max(axis=1), ys[row + 1 :] - ys[row], strict=True)
        return np.unique(np.sort(found, axis=1)[:, ::-1], axis=0)


def _cuts(corners: np.ndarray) -> np.ndarray:
    steps = np.linspace(corners.min(), corners.max(), _CUTS + 1)
    return np.unique(np.append(steps, corners if len(corners) <= _MOST_CORNERS else []).round(3))
