"""The floor between the aisles, as rectangles that hold one row of stands or two back to back."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy import ndimage

from blockplan._kinds.hall.floor import Floor, maximal_windows
from blockplan._kinds.hall.problem import Bays, Hall
from blockplan._kinds.hall.rectangles import shared, sides
from blockplan._kinds.hall.search.aisles import Aisles
from blockplan._kinds.hall.search.stands import STRIP
from blockplan._model.tolerances import HAIR

Window = tuple[int, int, int, int]  # left, top, right and bottom, in cells
_LEAST_SIDE = 1.0  # metres: a narrower strip holds no stand
_SECOND_ROW = 0.4  # of the longer front: a side with less aisle than this gets no row
_THROUGH = 0.6  # of the side of a square as large as a hall: such an aisle runs right through


def find_strips(hall: Hall, aisles: Aisles, bays: Bays | None) -> np.ndarray:
    floor = hall.with_pillars if bays and bays.holds_pillars else hall.buildable
    floor = floor.with_lines_of(np.concatenate([aisles.kept_clear, aisles.reached]))
    is_front, is_free = np.pad(floor.under(aisles.reached), 1), ~floor.under(aisles.kept_clear)
    windows = _windows(hall, floor, floor.is_open & is_free, is_front)
    strips = np.array([s for window in windows for s in _strips(floor, is_front, window)], STRIP)
    strips["through"] = through(hall, strips, aisles.reached)
    if bays:
        _keep_to_lattice(hall, strips, bays)
    least = np.minimum(strips["front_end"] - strips["front_start"], strips["far"] - strips["near"])
    return strips[least >= _LEAST_SIDE * hall.metre - HAIR]


def through(hall: Hall, strips: np.ndarray, aisles: np.ndarray) -> np.ndarray:
    """How far the aisle at each end runs on, from 0 to 1."""
    side = np.sqrt(hall.outline.area / len(hall.pieces))
    reach = np.minimum(sides(aisles) / (_THROUGH * side), 1).T[1 - strips["axis"]]
    found = []
    for end, outwards in [("start", -1), ("end", 1)]:
        along, across = (
            strips[end] + outwards * hall.aisle / 4,
            (strips["near"] + strips["far"]) / 2,
        )
        points = np.where(strips["axis"], [across, along], [along, across]).T
        is_on = sides(shared(np.tile(points, 2), aisles)).min(axis=2) >= 0
        found.append((is_on * reach).max(axis=1, initial=0))
    return np.transpose(found)


def _keep_to_lattice(hall: Hall, strips: np.ndarray, bays: Bays) -> None:
    """Ends at doors and walls are drawn in to it, where the step is a module worth keeping."""
    if bays.step < _LEAST_SIDE * hall.metre - HAIR:
        return
    for piece, lines in zip(hall.pieces, bays.lines, strict=True):
        is_own = piece.cover(rectangles_of(strips)) > 0
        origin = np.take(lines.origin, strips["axis"])
        for name, sign in [("start", 1), ("front_start", 1), ("end", -1), ("front_end", -1)]:
            steps = np.ceil(sign * (strips[name] - origin) / bays.step - 1e-3)
            drawn_in = origin + sign * np.maximum(steps * bays.step, sign * (strips[name] - origin))
            strips[name] = np.where(is_own, drawn_in, strips[name])


def rectangles_of(strips: np.ndarray) -> np.ndarray:
    along_x = np.column_stack([strips[name] for name in ("start", "near", "end", "far")])
    return by_axis(strips, along_x)


def by_axis(strips: np.ndarray, rectangles: np.ndarray) -> np.ndarray:
    """With x and y exchanged, for the strips that run along y."""
    return np.where(strips["axis"][:, None], rectangles[:, [1, 0, 3, 2]], rectangles)


def _windows(hall: Hall, floor: Floor, free: np.ndarray, is_front: np.ndarray) -> Iterator[Window]:
    """Of each piece, the largest rectangle that is on an aisle, and then that of what is left."""
    at_aisle = ndimage.binary_dilation(is_front)[1:-1, 1:-1]
    pieces, least = ndimage.label(free)[0], _LEAST_SIDE * hall.metre
    for number, (rows, columns) in enumerate(ndimage.find_objects(pieces), 1):
        left = pieces[rows, columns] == number
        if left.all():
            yield columns.start, rows.start, columns.stop, rows.stop
            continue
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


def _strips(floor: Floor, is_front: np.ndarray, window: Window) -> Iterator[tuple]:
    """Rows run the way that gives them the most front. Two rows back to back both have theirs all
    along, so a window may make several strips. `is_front` has a border."""
    left, top, right, bottom = window
    above, below = is_front[top, left + 1 : right + 1], is_front[bottom + 1, left + 1 : right + 1]
    before, after = is_front[top + 1 : bottom + 1, left], is_front[top + 1 : bottom + 1, right + 1]
    lines = floor.xs[left : right + 1], floor.ys[top : bottom + 1]
    edges = [(above, below), (before, after)]
    runs = [[_longest_run(cells, lines[axis]) for cells in edges[axis]] for axis in (0, 1)]
    lengths = [[lines[axis][b] - lines[axis][a] for a, b in runs[axis]] for axis in (0, 1)]
    axis = int(sum(lengths[1]) > sum(lengths[0]) + HAIR)
    if not (longest := max(lengths[axis])):
        return
    rows = [row for row in (0, 1) if lengths[axis][row] >= _SECOND_ROW * longest]
    count, cuts = len(lines[axis]) - 1, sorted({at for row in rows for at in runs[axis][row]})
    if len(rows) == 2 and (runs[axis][0] != runs[axis][1] or cuts != [0, count]):
        for low, high in pairwise(sorted({0, count, *cuts})):
            part = [left, top, right, bottom]
            part[axis], part[axis + 2] = window[axis] + low, window[axis] + high
            yield from _strips(floor, is_front, (part[0], part[1], part[2], part[3]))
        return
    open_ends = sum(bit for bit, cells in zip((1, 2), edges[1 - axis], strict=True) if cells.all())
    spans = (*lines[axis][[0, -1]], *lines[1 - axis][[0, -1]], *lines[axis][cuts])
    yield (*spans, (0, 0), axis, sum(1 + row for row in rows), open_ends)


def _longest_run(cells: np.ndarray, lines: np.ndarray) -> tuple[int, int]:
    if cells.all():
        return 0, len(cells)
    if not cells.any():
        return 0, 0
    runs = np.flatnonzero(np.diff(cells, prepend=False, append=False)).reshape(-1, 2)
    low, high = runs[np.diff(lines[runs]).argmax()].tolist()
    return low, high
