"""A floor as cells between the lines that its walls lie on, so that no size is rounded."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy import ndimage
from shapely.geometry.base import BaseGeometry

from blockplan._kinds.hall.rectangles import NONE, grown, sides
from blockplan._model.grid import Grid
from blockplan._model.tolerances import HAIR, ON_LINE, WOBBLE

_SAME_LINE = 0.002  # metres between two lines that count as one
_ASKEW = 0.05  # metres in a metre: a wall within this of an axis is only out of square
_STAIR = 1.0  # metres: the steps in which a slanting or curved wall is followed
_MOST_STEPS = 150  # across the whole floor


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

    def with_lines_of(self, rectangles: np.ndarray, *others: Floor) -> Floor:
        """The same floor in finer cells, whose lines are also those of these."""
        xs = _merged(np.concatenate([self.xs, *(f.xs for f in others), *rectangles.T[::2]]))
        ys = _merged(np.concatenate([self.ys, *(f.ys for f in others), *rectangles.T[1::2]]))
        column = self.xs.searchsorted((xs[:-1] + xs[1:]) / 2)
        row = self.ys.searchsorted((ys[:-1] + ys[1:]) / 2)
        return Floor(xs, ys, np.pad(self.is_open, 1)[np.ix_(row, column)])

    def under(self, rectangles: np.ndarray) -> np.ndarray:
        """The mask of the cells that any of them reaches into."""
        mask = np.zeros(self.is_open.shape, bool)
        for rectangle in rectangles:
            mask[self.window(rectangle)] = True
        return mask

    def within(self, rectangles: np.ndarray) -> Floor:
        fine = self.with_lines_of(rectangles)
        return Floor(fine.xs, fine.ys, fine.is_open & fine.under(rectangles))

    def common(self, other: Floor) -> Floor:
        one, two = self.with_lines_of(NONE, other), other.with_lines_of(NONE, self)
        return Floor(one.xs, one.ys, one.is_open & two.is_open)

    def pieces(self) -> tuple[Floor, ...]:
        numbers, count = ndimage.label(self.is_open)
        return tuple(Floor(self.xs, self.ys, numbers == number + 1) for number in range(count))

    def extent(self) -> list[tuple[float, float]]:
        """From where to where it is open, along x and along y."""
        used = (np.flatnonzero(self.is_open.any(axis=axis)) for axis in (0, 1))
        return [(at[u[0]], at[u[-1] + 1]) for at, u in zip((self.xs, self.ys), used, strict=True)]

    def cover(self, rectangles: np.ndarray) -> np.ndarray:
        """For each, the share of the cells that it reaches into that are open."""
        table = np.pad(np.pad(self.is_open, 1).cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
        left, top = (
            self.xs.searchsorted(rectangles[:, 0] + HAIR),
            self.ys.searchsorted(rectangles[:, 1] + HAIR),
        )
        right = self.xs.searchsorted(rectangles[:, 2] - HAIR) + 1
        bottom = self.ys.searchsorted(rectangles[:, 3] - HAIR) + 1
        inside = table[bottom, right] - table[top, right] - table[bottom, left] + table[top, left]
        return np.asarray(inside / np.maximum((right - left) * (bottom - top), 1))

    @property
    def area(self) -> float:
        return float(np.diff(self.ys) @ self.is_open @ np.diff(self.xs))

    def rectangles(self, least: float) -> np.ndarray:
        """The open rectangles that cannot be made larger, and are at least so wide each way."""
        left, top, right, bottom = maximal_windows(self.is_open).T
        found = np.column_stack([self.xs[left], self.ys[top], self.xs[right], self.ys[bottom]])
        return found[(sides(found) >= least).all(axis=1)]


def in_blocks(ground: BaseGeometry, grid: Grid) -> BaseGeometry:
    """Without the hairlines between stands that touch, whose sides would cross when turned."""
    shrunk = grid.to_blocks(ground.buffer(-ON_LINE / 10, join_style="mitre"))
    return shrunk.buffer(ON_LINE / 10 / grid.cell_size, join_style="mitre")


def floor_of(outline: BaseGeometry, grid: Grid) -> Floor:
    """Of a polygon on the map. A cell is open only if all of it is on the polygon. A wall that is a
    little out of square is made square, by giving up the sliver along it."""
    outline, close = grid.to_blocks(outline), _SAME_LINE / grid.cell_size
    step = max(_STAIR / grid.cell_size, max(grid.width, grid.height) / _MOST_STEPS)
    rings = shapely.get_rings(shapely.get_parts(outline))
    corners = [shapely.bounds(rings).reshape(-1, 2), [(0, 0), (grid.width, grid.height)]]
    slivers = [NONE]
    for ring in rings:
        # Small round things, such as pillars, are taken as the squares round them.
        is_small = sides(np.array(ring.bounds)).max() < 2 * step
        for wall in _walls(ring, WOBBLE / grid.cell_size):
            across, along = np.sort(np.ptp(wall, axis=0))
            is_detail = along < step / 2 and not is_small  # such as the round end of a wall
            if is_detail or across <= max(close, min(_ASKEW * along, step)):
                slivers.append(np.array([[*wall.min(axis=0), *wall.max(axis=0)]]))
            elif not is_small:
                stairs = shapely.LineString(wall[[0, -1]]).segmentize(step / 2)
                corners.append(np.round(shapely.get_coordinates(stairs) / step) * step)
    thin = np.concatenate(slivers)
    points = np.concatenate([*corners, thin.reshape(-1, 2)])
    xs, ys = (_merged(values, close) for values in points.T)
    rows = ys[:, None]
    cores = shapely.box(xs[:-1] + close, rows[:-1] + close, xs[1:] - close, rows[1:] - close)
    shapely.prepare(outline)
    floor = Floor(xs, ys, shapely.covers(outline, cores))
    floor.is_open[floor.under(grown(thin[sides(thin).min(axis=1) > 2 * close], -close))] = False
    return floor


def _walls(ring: BaseGeometry, wobble: float) -> list[np.ndarray]:
    """The points of each stretch of it that is straight but for the wobble."""
    points = shapely.get_coordinates(ring)[:-1]
    corners = shapely.get_coordinates(ring.simplify(wobble))
    turns = np.flatnonzero(np.isin(points @ [1, 1j], corners @ [1, 1j]))
    twice = np.concatenate([points, points])
    return [twice[a : b + 1] for a, b in pairwise([*turns, turns[0] + len(points)])]


def _merged(values: np.ndarray, close: float = HAIR) -> np.ndarray:
    """Each line is the first of those within `close` of it."""
    lines = [-np.inf]
    for value in np.unique(np.round(values, 7)).tolist():
        if value - lines[-1] > close:
            lines.append(value)
    return np.array(lines[1:])


def maximal_windows(mask: np.ndarray) -> np.ndarray:
    """(left, top, right, bottom) in cells, of each rectangle of true cells that cannot grow."""
    row, column = np.indices(mask.shape)
    count, is_shut = mask.shape[1], ~mask
    run_left = np.maximum.accumulate(np.where(mask, 0, column + 1), axis=1)
    run_right = np.minimum.accumulate(np.where(mask, count, column)[:, ::-1], axis=1)[:, ::-1]
    # Each cell's rectangle goes up as far as it can, and is as wide as all the runs on the way. The
    # offset grows at each shut cell, so that nothing above one counts.
    top = np.maximum.accumulate(np.where(mask, 0, row + 1))
    offset = (count + 1) * is_shut.cumsum(axis=0)
    left = np.maximum.accumulate(offset + run_left * mask) - offset
    right = np.minimum.accumulate(np.where(mask, run_right, count) - offset) + offset
    shut_below = np.pad(np.vstack([is_shut[1:], np.ones(count)]).cumsum(axis=1), ((0, 0), (1, 0)))
    is_whole = mask & (shut_below[row, right] > shut_below[row, left])
    corners, sizes = (left, top, right, row + 1), (max(mask.shape) + 1,) * 4
    keys = np.unique(np.ravel_multi_index(tuple(np.array(corners)[:, is_whole]), sizes))
    return np.column_stack(np.unravel_index(keys, sizes))
