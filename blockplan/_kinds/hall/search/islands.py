"""The floor between the aisles, as rectangles that hold one row of stands or two back to back."""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from blockplan._kinds.hall.floor import Floor, maximal_windows
from blockplan._kinds.hall.problem import Hall
from blockplan._kinds.hall.search.aisles import Aisles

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
_LEAST_SIDE = 1.0  # metres: a narrower strip holds no stand
_SECOND_ROW = 0.4  # of the longer front: a side with less aisle than this gets no row
_OPEN_END = 0.9  # of an island's end must be on an aisle, for the stands there to be corners


def find_islands(hall: Hall, aisles: Aisles) -> np.ndarray:
    floor = hall.buildable.with_lines_of(np.concatenate([aisles.kept_clear, aisles.reached]))
    is_front, is_free = np.pad(floor.under(aisles.reached), 1), ~floor.under(aisles.kept_clear)
    windows = _windows(hall, floor, floor.is_open & is_free, is_front)
    return np.array([_island(floor, is_front, window) for window in windows], ISLAND)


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


def _windows(hall: Hall, floor: Floor, free: np.ndarray, is_front: np.ndarray) -> Iterator[tuple]:
    """Of each piece, the largest rectangle that is on an aisle, and then that of what is left."""
    at_aisle = ndimage.binary_dilation(is_front)[1:-1, 1:-1]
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
            areas *= [at_aisle[b:d, a:c].any() for a, b, c, d in windows]
            if not areas.any():
                break
            # All that do not overlap a larger one are taken at once.
            for a, b, c, d in own[np.argsort(-areas)[: np.count_nonzero(areas > areas.max() / 2)]]:
                if left[b:d, a:c].all():
                    left[b:d, a:c] = False
                    yield tuple(offset + (a, b, c, d))


def _island(floor: Floor, is_front: np.ndarray, window: tuple[int, ...]) -> tuple:
    """Its rows run the way that gives them the most front. `is_front` has a border."""
    left, top, right, bottom = window
    above, below = is_front[[top, bottom + 1], left + 1 : right + 1]
    before, after = is_front[top + 1 : bottom + 1, [left, right + 1]].T
    edges = [[_longest_run(cells, floor.xs[left:]) for cells in (above, below)]]
    edges.append([_longest_run(cells, floor.ys[top:]) for cells in (before, after)])
    lengths = np.diff(edges)[..., 0]
    axis = int(lengths.sum(axis=1).argmax())
    spans = [(floor.xs[left], floor.xs[right]), (floor.ys[top], floor.ys[bottom])]
    has_row = lengths[axis] >= _SECOND_ROW * lengths[axis].max()
    is_end_open = lengths[1 - axis] >= _OPEN_END * np.diff(spans[1 - axis])
    return (*spans[axis], *spans[1 - axis], *np.transpose(edges[axis]), has_row, is_end_open, axis)


def _longest_run(cells: np.ndarray, lines: np.ndarray) -> tuple[float, float]:
    if cells.all():
        return lines[0], lines[len(cells)]
    runs = lines[np.flatnonzero(np.diff(cells, prepend=False, append=False))].reshape(-1, 2)
    return tuple(runs[np.diff(runs).argmax()]) if len(runs) else (0.0, 0.0)
