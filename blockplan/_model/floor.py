"""A floor as cells between the lines that its walls lie on, so that no size is rounded."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.grid import Grid

HAIR = 1e-6  # blocks
_SAME_LINE = 0.002  # metres
_STAIR = 1.0  # metres: the steps in which a slanting or curved wall is followed
_MOST_STEPS = 150


@dataclass(frozen=True, eq=False)
class Floor:
    """A rectangle is (left, top, right, bottom) in blocks."""

    xs: np.ndarray
    ys: np.ndarray
    is_open: np.ndarray  # [row, column]

    def window(self, rectangle: np.ndarray | tuple[float, ...]) -> tuple[slice, slice]:
        """The cells that it reaches into."""
        left, top, right, bottom = rectangle
        rows, columns = (
            slice(max(0, lines.searchsorted(low + HAIR) - 1), lines.searchsorted(high - HAIR))
            for lines, low, high in [(self.ys, top, bottom), (self.xs, left, right)]
        )
        return rows, columns

    def holds(self, rectangle: np.ndarray | tuple[float, ...]) -> bool:
        left, top, right, bottom = rectangle
        is_inside = self.xs[0] - HAIR <= left and right <= self.xs[-1] + HAIR
        is_inside &= self.ys[0] - HAIR <= top and bottom <= self.ys[-1] + HAIR
        return bool(is_inside and self.is_open[self.window(rectangle)].all())

    def on(self, xs: np.ndarray, ys: np.ndarray) -> Floor:
        """The same floor between other lines, which must include its own."""
        column = self.xs.searchsorted((xs[:-1] + xs[1:]) / 2)
        row = self.ys.searchsorted((ys[:-1] + ys[1:]) / 2)
        return Floor(xs, ys, np.pad(self.is_open, 1)[np.ix_(row, column)])

    @property
    def area(self) -> float:
        return float(np.diff(self.ys) @ self.is_open @ np.diff(self.xs))

    def rectangles(self, least: float) -> np.ndarray:
        """The open rectangles that cannot be made larger, and are at least so wide each way."""
        left, top, right, bottom = maximal_windows(self.is_open).T
        found = np.column_stack([self.xs[left], self.ys[top], self.xs[right], self.ys[bottom]])
        return found[(found[:, 2:] - found[:, :2] >= least).all(axis=1)]


def floor_of(outline: BaseGeometry, grid: Grid) -> Floor:
    """Of a polygon in block coordinates. A cell is open only if all of it is on the polygon."""
    close = _SAME_LINE / grid.cell_size
    rings = shapely.get_rings(shapely.get_parts(outline))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    sides = np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]
    spans = np.abs(sides[:, 1] - sides[:, 0])
    is_slanting = spans.min(axis=1, initial=np.inf) > 25 * close
    step = max(_STAIR / grid.cell_size, max(grid.width, grid.height) / _MOST_STEPS)
    stairs = shapely.segmentize(shapely.linestrings(sides[is_slanting]), step / 2)
    # Small round things, such as pillars, are taken as the squares round them.
    bounds = shapely.bounds(rings)
    is_small = (bounds[:, 2:] - bounds[:, :2]).max(axis=1, initial=0) < 2 * step
    stairs = stairs[~is_small[ring[:-1][ring[:-1] == ring[1:]]][is_slanting]]
    corners = [
        sides[~is_slanting].reshape(-1, 2),
        bounds.reshape(-1, 2),
        [(0, 0), (grid.width, grid.height)],
    ]
    corners.append(np.round(shapely.get_coordinates(stairs) / step) * step)
    xs, ys = (merged_lines(values, close) for values in np.concatenate(corners).T)
    cores = shapely.box(
        xs[:-1] + close, ys[:-1, None] + close, xs[1:] - close, ys[1:, None] - close
    )
    shapely.prepare(outline)
    return Floor(xs, ys, shapely.covers(outline, cores))


def merged_lines(values: np.ndarray, close: float = HAIR) -> np.ndarray:
    values = np.unique(np.round(values, 7))
    return values[np.concatenate([[True], np.diff(values) > close])]


def maximal_windows(mask: np.ndarray) -> np.ndarray:
    """(left, top, right, bottom) in cells, of each rectangle of true cells that cannot grow."""
    rows, columns = mask.shape
    index, found = np.arange(columns), []
    height, left, right = np.zeros(columns, int), np.zeros(columns, int), np.full(columns, columns)
    for row, cells in enumerate(mask):
        run_left = np.maximum.accumulate(np.where(cells, 0, index + 1))
        run_right = np.minimum.accumulate(np.where(cells, columns, index)[::-1])[::-1]
        height = (height + 1) * cells
        left = np.where(cells, np.maximum(left, run_left), 0)
        right = np.where(cells, np.minimum(right, run_right), columns)
        shut = np.concatenate([[0], np.cumsum(~mask[row + 1] if row + 1 < rows else index >= 0)])
        ends = cells & (shut[right] > shut[left])
        found.append(np.column_stack([left, row + 1 - height, right, index * 0 + row + 1])[ends])
    return np.unique(np.concatenate([np.zeros((0, 4), int), *found]), axis=0)
