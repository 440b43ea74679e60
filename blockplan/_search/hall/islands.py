"""The floor between the aisles, as rectangles that hold one row of stands or two back to back."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from blockplan._model.floor import Floor, maximal_windows, merged_lines
from blockplan._model.problem import Hall

ISLAND = np.dtype(
    [
        *[(name, np.float64) for name in ("start", "end", "near", "far")],  # along, then across
        # For the row at the near edge and at the far one: the part that has an aisle in front.
        *[(name, np.float64, 2) for name in ("front_start", "front_end")],
        ("has_row", np.int8, 2),
        ("is_end_open", np.int8, 2),
        ("axis", np.int64),  # that its rows run along
    ],
    align=True,
)
_LEAST_SIDE = 1.0  # metres


def find_islands(hall: Hall, aisles: np.ndarray) -> np.ndarray | None:
    """None if the aisles fail to join all doors."""
    own = [hall.walkable, hall.buildable]
    xs = merged_lines(np.concatenate([*(f.xs for f in own), aisles[:, [0, 2]].ravel()]))
    ys = merged_lines(np.concatenate([*(f.ys for f in own), aisles[:, [1, 3]].ravel()]))
    floor = hall.buildable.on(xs, ys)
    is_aisle = np.zeros(floor.is_open.shape, bool)
    for aisle in aisles:
        is_aisle[floor.window(aisle)] = True
    pieces = ndimage.label(is_aisle & hall.walkable.on(xs, ys).is_open)[0]
    reached = {
        int(pieces[floor.window((x, y, x + 1e-3, y + 1e-3))].max(initial=0))
        for x, y, _ in hall.doors
    }
    if len(reached) > 1 or 0 in reached:
        return None
    is_front = np.pad(pieces == reached.pop(), 1)
    found = (
        _island(floor, is_front, window)
        for window in _windows(hall, floor, floor.is_open & ~is_aisle)
    )
    return np.array([island for island in found if island is not None], ISLAND)


def area_of(islands: np.ndarray) -> np.ndarray:
    return np.asarray((islands["end"] - islands["start"]) * (islands["far"] - islands["near"]))


def rectangles_of(islands: np.ndarray) -> np.ndarray:
    along_x = np.column_stack([islands[name] for name in ("start", "near", "end", "far")])
    return np.where(islands["axis"][:, None], along_x[:, [1, 0, 3, 2]], along_x)


def with_open_area(islands: np.ndarray, wanted: float, rng: np.random.Generator) -> np.ndarray:
    """Where there is far more room than is wanted, neighbouring islands give way to one square."""
    corners = rectangles_of(islands)
    middles = (corners[:, :2] + corners[:, 2:]) / 2
    centre = middles[np.argsort(np.abs(middles - middles.mean(axis=0)).sum(axis=1))[:3]]
    order = np.argsort(np.abs(middles - rng.choice(centre)).max(axis=1))
    order = order[islands["has_row"][order].all(axis=1)]
    spare = area_of(islands).sum() - wanted
    return np.delete(islands, order[np.cumsum(area_of(islands)[order]) <= spare])


def _windows(hall: Hall, floor: Floor, free: np.ndarray) -> Iterator[tuple[int, int, int, int]]:
    """The largest rectangle of each piece, and then of what is left of it."""
    pieces, least = ndimage.label(free)[0], _LEAST_SIDE * hall.metre
    for number, (rows, columns) in enumerate(ndimage.find_objects(pieces), 1):
        left = pieces[rows, columns] == number
        offset = np.array([columns.start, rows.start] * 2)
        while left.any():
            own = np.array([[0, 0, *left.shape[::-1]]]) if left.all() else maximal_windows(left)
            windows = own + offset
            across = floor.xs[windows[:, 2]] - floor.xs[windows[:, 0]]
            down = floor.ys[windows[:, 3]] - floor.ys[windows[:, 1]]
            areas = across * down * (np.minimum(across, down) >= least)
            if not areas.any():
                break
            # All that do not overlap a larger one are taken at once.
            for a, b, c, d in own[np.argsort(-areas)[: np.count_nonzero(areas > areas.max() / 2)]]:
                if left[b:d, a:c].all():
                    left[b:d, a:c] = False
                    yield tuple(offset + (a, b, c, d))


def _island(floor: Floor, is_front: np.ndarray, window: tuple[int, ...]) -> tuple | None:
    """Its rows run the way that gives them the most front. `is_front` has a border."""
    left, top, right, bottom = window
    edges = [
        [
            _longest_run(is_front[row, left + 1 : right + 1], floor.xs[left:])
            for row in (top, bottom + 1)
        ],
        [
            _longest_run(is_front[top + 1 : bottom + 1, at], floor.ys[top:])
            for at in (left, right + 1)
        ],
    ]
    lengths = np.diff(edges)[..., 0]
    if not lengths.any():
        return None
    axis = int(lengths.sum(axis=1).argmax())
    spans = [(floor.xs[left], floor.xs[right]), (floor.ys[top], floor.ys[bottom])]
    has_row = lengths[axis] >= 0.4 * lengths[axis].max()
    is_end_open = lengths[1 - axis] >= 0.9 * np.diff(spans[1 - axis])
    return (*spans[axis], *spans[1 - axis], *np.transpose(edges[axis]), has_row, is_end_open, axis)


def _longest_run(cells: np.ndarray, lines: np.ndarray) -> tuple[float, float]:
    if cells.all():
        return lines[0], lines[len(cells)]
    runs = lines[np.flatnonzero(np.diff(cells, prepend=False, append=False))].reshape(-1, 2)
    return tuple(runs[np.diff(runs).argmax()]) if len(runs) else (0.0, 0.0)
