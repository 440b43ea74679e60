"""An entity's shape as a stack of bands, so that handling it costs its side, not its area.

A band is a rectangle: lines [first, end) by positions [low, high), where lines are rows on axis 0
and columns on axis 1. Each band touches the next, so a shape has no hole and no pinch. Every shape
of up to eight corners is such a stack.
"""

import math

import numpy as np

from blockplan._model.problem import MOST_CORNERS, Blocks
from blockplan._search.board import BORDER, Board, flip
from blockplan._search.compiled import Record, kernel

Box = tuple[float, float, float, float]  # left, top, right and bottom
MAX_BANDS = MOST_CORNERS // 4  # the first band has four corners, and each further one adds four
SHAPE = np.dtype(
    [
        ("x", np.float64),
        ("y", np.float64),
        ("cost", np.float64),  # the logarithm of its shape ratio
        ("siting", np.float64),  # what its place costs, apart from the other entities
        *[(name, np.int32, MAX_BANDS) for name in ("first", "end", "low", "high")],
        *[(name, np.int32) for name in ("axis", "bands", "area", "corners", "turn")],
        *[(name, np.int32) for name in ("left", "top", "right", "bottom")],
        ("is_placed", np.bool_),
        ("is_painted", np.bool_),  # painting waits until it matters: most moves are undone
    ],
    align=True,
)


def shape_from(blocks: Blocks) -> np.ndarray:
    """The blocks as a shape. If they are no stack of bands, it only says where they were."""
    shape = np.zeros((), SHAPE)
    rows, columns = (part + BORDER for part in blocks)
    if len(rows):
        shape["x"], shape["y"] = columns.mean() + 0.5, rows.mean() + 0.5
        for axis, (lines, positions) in enumerate([(rows, columns), (columns, rows)]):
            if bands := _bands(lines, positions):
                shape["axis"], shape["bands"] = axis, len(bands)
                for name, values in zip(
                    ("first", "end", "low", "high"), np.array(bands).T, strict=True
                ):
                    shape[name][: len(bands)] = values
                break
    return shape


def is_stack_of_bands(blocks: Blocks) -> bool:
    return bool(shape_from(blocks)["bands"])


def _bands(lines: np.ndarray, positions: np.ndarray) -> list[list[int]]:
    bands: list[list[int]] = []
    for line in range(lines.min(), lines.max() + 1):
        taken = positions[lines == line]
        if not len(taken) or np.ptp(taken) + 1 != len(taken):
            return []
        low, high = int(taken.min()), int(taken.max()) + 1
        if bands and bands[-1][2:] == [low, high]:
            bands[-1][1] += 1
        elif bands and (low >= bands[-1][3] or high <= bands[-1][2]):
            return []
        else:
            bands.append([line, line + 1, low, high])
    return bands if len(bands) <= MAX_BANDS else []


def blocks_of(shape: np.void) -> Blocks:
    bands = np.transpose(
        [shape[name][: shape["bands"]] for name in ("first", "end", "low", "high")]
    )
    parts = [np.mgrid[first:end, low:high] for first, end, low, high in bands]
    lines, positions = np.hstack([part.reshape(2, -1) for part in parts]) - BORDER
    return (positions, lines) if shape["axis"] else (lines, positions)


@kernel
def box(shape: Record, band: int) -> tuple[int, int, int, int]:
    """A band's left, top, right and bottom."""
    first, end, low, high = shape.first[band], shape.end[band], shape.low[band], shape.high[band]
    return (first, low, end, high) if shape.axis else (low, first, high, end)


@kernel
def measure(shape: Record, need: int) -> None:
    """Fills in all that follows from the bands."""
    area, perimeter, corners, x, y = 0, 0, 4, 0, 0
    shape.left, shape.top, shape.right, shape.bottom = box(shape, 0)
    for band in range(shape.bands):
        left, top, right, bottom = box(shape, band)
        blocks = (right - left) * (bottom - top)
        area += blocks
        x += blocks * (left + right)
        y += blocks * (top + bottom)
        perimeter += 2 * (right - left + bottom - top)
        if band:
            perimeter -= 2 * _overlap(shape, band - 1, band)
            corners += 2 * (shape.low[band] != shape.low[band - 1])
            corners += 2 * (shape.high[band] != shape.high[band - 1])
        shape.left, shape.right = min(shape.left, left), max(shape.right, right)
        shape.top, shape.bottom = min(shape.top, top), max(shape.bottom, bottom)
    shape.area, shape.corners = area, corners
    shape.x, shape.y = x / (2 * area), y / (2 * area)
    shape.cost = 0.5 * math.log(perimeter * perimeter / (16 * need))


@kernel
def _overlap(shape: Record, one: int, other: int) -> int:
    return min(shape.high[one], shape.high[other]) - max(shape.low[one], shape.low[other])


@kernel
def is_thick(shape: Record, side: int) -> bool:
    """Whether a square of this side can slide into every part of the shape."""
    for band in range(shape.bands):
        lines_between = 0
        for other in range(band, shape.bands):
            if lines_between < side and _overlap(shape, band, other) < side:
                return False
            if other > band:
                lines_between += shape.end[other] - shape.first[other]
        if _depth(shape, band, shape.low[band]) < side:
            return False
        if _depth(shape, band, shape.high[band] - 1) < side:
            return False
    return True


@kernel
def _depth(shape: Record, band: int, position: int) -> int:
    """How many lines in a row, this band's among them, hold the position."""
    lines = 0
    for other in range(shape.bands):
        if shape.low[other] <= position < shape.high[other]:
            lines += shape.end[other] - shape.first[other]
        elif other > band:
            break
        else:
            lines = 0
    return lines


@kernel
def squared_gap(one: Box, other: Box) -> float:
    """Between two rectangles, of which either may be a point."""
    across = max(one[0] - other[2], other[0] - one[2], 0)
    down = max(one[1] - other[3], other[1] - one[3], 0)
    return across * across + down * down


@kernel
def gap_between(one: Record, other: Record) -> float:
    """The straight distance between their walls."""
    least = 1e18
    for band in range(one.bands):
        for other_band in range(other.bands):
            least = min(least, squared_gap(box(one, band), box(other, other_band)))
    return math.sqrt(least)


@kernel
def shift(shape: Record, across: int, down: int) -> None:
    lines, positions = (across, down) if shape.axis else (down, across)
    for band in range(shape.bands):
        shape.first[band] += lines
        shape.end[band] += lines
        shape.low[band] += positions
        shape.high[band] += positions


@kernel
def toggle(board: Board, shape: Record) -> None:
    """Paints the shape on the board, or wipes it off."""
    for band in range(shape.bands):
        left, top, right, bottom = box(shape, band)
        flip(board[0], top, bottom, left, right)
        flip(board[1], left, right, top, bottom)
    shape.is_painted = not shape.is_painted
