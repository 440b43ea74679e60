"""What the walls and doors of one hall say about where its aisles should run, along one axis."""

from typing import NamedTuple

import numpy as np

from blockplan._kinds.hall.floor import Floor
from blockplan._kinds.hall.problem import Hall
from blockplan._kinds.hall.rectangles import NONE, sides
from blockplan._model.tolerances import HAIR, NOISE

_ONE_WALL = 0.5  # aisle widths: steps that are closer together are one wall, out of square
_LEAST_WALL = 1.5  # aisle widths: a shorter wall gets no row of its own
_COLONNADE = 2  # pillars in line
_OPENING = 1.5  # aisle widths: a gap that is narrower leaves an aisle no choice


class Wall(NamedTuple):
    at: float
    facing: int  # 1 if the floor lies towards greater values, or -1
    length: float


class Frame:
    """`given` are aisles that must stay, and `colonnades` rows of pillars. `openings` are the
    middles of aisles that would run straight to a door or through one of the `gaps` in walls."""

    def __init__(self, hall: Hall, piece: Floor, axis: int) -> None:
        floor, self._noise = hall.lettable.common(piece), 2 * NOISE * hall.metre
        self._lines, self._breadths, self.walls = _profile(floor, axis, hall.aisle)
        used = np.flatnonzero(self._breadths)
        self.low, self.high = map(
            float, self._lines[[used[0], used[-1] + 1] if len(used) else [0, 0]]
        )
        self.breadth = float(self._breadths.max())

        def own(rectangles: np.ndarray) -> np.ndarray:
            return rectangles[[piece.is_open[piece.window(each)].any() for each in rectangles]]

        given, gaps = own(hall.given_aisles), own(hall.rooms)
        self.given = given[sides(given).argmin(axis=1) == axis][:, axis::2]
        gaps = gaps[sides(gaps)[:, axis] < _OPENING * hall.aisle]
        doors = own(np.tile(hall.doors[:, :2], 2) + HAIR * np.array([-2, -2, 2, 2]))
        self.gaps = gaps[:, axis::2].mean(axis=1)
        self.openings = np.append(doors[:, axis::2].mean(axis=1), self.gaps)
        self._blocked = own(np.concatenate([NONE, hall.obstacles, hall.standing]))[:, axis::2]
        spans, counts = np.unique(
            own(hall.pillars)[:, axis::2].round(2), axis=0, return_counts=True
        )
        self.colonnades = spans[counts >= _COLONNADE]

    def breadth_at(self, at: float) -> float:
        cell = np.clip(self._lines.searchsorted(at) - 1, 0, len(self._breadths) - 1)
        return float(self._breadths[cell])

    def origin(self, step: float) -> float:
        """Of the lattice that the most wall lies on. If walls are a little off it, it is the one
        that runs just inside them."""
        if not self.walls:
            return self.low
        at, facing, lengths = np.transpose(self.walls)
        misses = (np.subtract.outer(at, at) + step / 2) % step - step / 2  # [wall, origin]
        best = (lengths @ (np.abs(misses) < self._noise)).argmax()
        is_on = np.abs(misses[:, best]) < self._noise
        bounds = [
            side * (side * misses[is_on & (facing == side), best]).max()
            for side in set(facing[is_on])
        ]
        return float(at[best] + np.mean(bounds))

    def hits(self, aisles: np.ndarray, least: float) -> int:
        """How many pillars and fixed stands leave one of these narrower than it must be."""
        low, high = self._blocked.T
        is_in = (aisles[:, :1] < high - HAIR) & (aisles[:, 1:] > low + HAIR)
        return int(
            (is_in & (np.maximum(low - aisles[:, :1], aisles[:, 1:] - high) < least - HAIR)).sum()
        )


def _profile(floor: Floor, axis: int, aisle: float) -> tuple[np.ndarray, np.ndarray, list[Wall]]:
    """The floor's lines across the axis, its breadth between them, and its walls, longest first."""
    lines, others = (floor.xs, floor.ys) if axis == 0 else (floor.ys, floor.xs)
    is_open = np.pad(floor.is_open if axis == 0 else floor.is_open.T, ((0, 0), (1, 1)))
    changes, walls = np.diff(is_open.astype(int), axis=1), list[Wall]()
    for facing in (1, -1):
        lengths = np.diff(others) @ (changes == facing)
        while lengths.any():
            ahead = facing * (lines - lines[:, None])  # [a line, another]
            is_behind = (ahead <= 0) & (ahead > -_ONE_WALL * aisle)
            # The line that has the most wall on it or just behind. Ties go to the outermost.
            totals = (is_behind @ lengths) * (lengths > 0)
            best = int(totals.argmax())
            if lengths[is_behind[best]].max() > 0.7 * totals[best]:  # one straight wall, and a pier
                best = int((lengths * is_behind[best]).argmax())
            if totals[best] < _LEAST_WALL * aisle and walls and walls[-1].facing == facing:
                break
            walls.append(Wall(float(lines[best]), facing, float(totals[best])))
            lengths[np.abs(ahead[best]) < _ONE_WALL * aisle] = 0
    breadths = np.diff(others) @ is_open[:, 1:-1]
    return lines, breadths, sorted(walls, key=lambda wall: -wall.length)
