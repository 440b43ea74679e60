"""One entity's stretch of the curve: where it starts and ends, and what shape that gives it."""

import math

import numpy as np

from blockplan._search.compiled import Record, kernel
from blockplan._search.curve.path import Curve

PLOT = np.dtype(
    [
        ("key", np.int64),
        *[(name, np.float64) for name in ("x", "y", "cost")],
        *[(name, np.int32) for name in ("start", "end", "left", "top", "right", "bottom")],
        ("is_whole", np.bool_),  # one piece, with no hole and no pinch
        ("is_valid", np.bool_),  # whole, and within its corner rule
    ],
    align=True,
)
# A shape that is being built. Its blocks have its `mark` on the canvas, which is never cleared.
OUTLINE = np.dtype([(name, np.int64) for name in ("mark", "edges", "vertices")], align=True)
# `vertices` packs three counts in one integer, 20 bits each, so that one addition updates all.
_CONVEX, _CONCAVE, _PINCH = 1, 1 << 20, 1 << 40


def _vertex(own: int, beside: int, above: int, diagonal: int) -> int:
    blocks = own + beside + above + diagonal
    if blocks == 2 and own == diagonal:
        return _PINCH
    return {1: _CONVEX, 3: _CONCAVE}.get(blocks, 0)


# What a new block changes at one of its vertices, by the other three blocks there.
_OTHERS = [(i & 1, i >> 1 & 1, i >> 2) for i in range(8)]
_VERTEX_CHANGE = np.array([_vertex(1, *others) - _vertex(0, *others) for others in _OTHERS])


@kernel
def _begin(outline: Record) -> None:
    outline.mark, outline.edges, outline.vertices = outline.mark + 1, 0, 0


@kernel
def _add_block(canvas: np.ndarray, outline: Record, stop: Record) -> bool:
    """Adds the block, and says whether it shares an edge with those before it."""
    x, y, mark = stop.x, stop.y, outline.mark
    contacts = 0
    for down in (-1, 1):
        above = int(canvas[y + down, x] == mark)
        for across in (-1, 1):
            beside = int(canvas[y, x + across] == mark)
            diagonal = int(canvas[y + down, x + across] == mark)
            outline.vertices += _VERTEX_CHANGE[beside + 2 * above + 4 * diagonal]
            contacts += beside + above
    canvas[y, x] = mark
    outline.edges += 4 - contacts
    return contacts > 0


@kernel
def _is_whole(outline: Record) -> bool:
    convex, concave = outline.vertices & (_CONCAVE - 1), outline.vertices >> 20
    return bool(outline.vertices < _PINCH and convex - concave == 4)


@kernel
def _is_valid(outline: Record, spec: Record) -> bool:
    corners = 4 + 2 * (outline.vertices >> 20)
    keeps_rule = corners == spec.max_corners if spec.exact_corners else corners <= spec.max_corners
    return _is_whole(outline) and keeps_rule


@kernel
def _take(
    stops: np.ndarray, length: int, canvas: np.ndarray, outline: Record, start: int, need: int
) -> int:
    """Takes the first `need` blocks in a row that touch. Returns the first's position, or -1."""
    _begin(outline)
    at = start
    while at < start + need:
        if start + need > length:
            return -1
        if _add_block(canvas, outline, stops[at]) or at == start:
            at += 1
        else:
            start = at
            _begin(outline)
    return start


@kernel
def lay(
    curve: Curve, canvas: np.ndarray, outline: Record, spec: Record, at: int, plot: Record
) -> None:
    """Lays an entity on the curve from `at`. The plot's start is -1 if the curve runs out.

    Rectangles and L shapes follow the paper's Rules 1 and 2: skip to the start of a line, and add
    blocks until the shape is right. The paper's conditions for that hold only on a bare rectangle,
    so the corners are counted instead.
    """
    stops, length = curve.stops, curve.extent[0].length
    plot.start = _take(stops, length, canvas, outline, at, spec.need)
    plot.end = plot.start + spec.need
    if plot.start < 0:
        return
    if spec.max_corners <= 6 and not _is_valid(outline, spec):
        start = plot.start
        for _ in range(canvas.shape[0]):
            start = start if stops[start].line_start == start else stops[start].line_end
            start = _take(stops, length, canvas, outline, start, spec.need)
            if start < 0:
                break
            end = _enlarge(curve, canvas, outline, spec, start)
            if end >= 0:
                plot.start, plot.end = start, end
                break
            start = stops[start].line_end
            if start == length:
                break
    survey(stops, canvas, outline, spec, plot)


@kernel
def _enlarge(curve: Curve, canvas: np.ndarray, outline: Record, spec: Record, start: int) -> int:
    """Adds blocks until the shape is valid, at most a line for each bay. Returns its end, or -1."""
    stops, end = curve.stops, start + spec.need
    first_bay, last_bay = stops[start].bay, stops[end - 1].bay
    most = curve.widths[last_bay] - 1 + (curve.widths[first_bay] if first_bay != last_bay else 0)
    limit = min(end + most, curve.extent[0].length)
    while not _is_valid(outline, spec):
        if end >= limit or not _add_block(canvas, outline, stops[end]):
            return -1
        end += 1
    return end


@kernel
def survey(
    stops: np.ndarray, canvas: np.ndarray, outline: Record, spec: Record, plot: Record
) -> None:
    """Works out the plot's centre, bounds, shape cost and validity from its start and end."""
    _begin(outline)
    x, y, left, top, right, bottom = 0, 0, 1 << 30, 1 << 30, 0, 0
    for at in range(plot.start, plot.end):
        stop = stops[at]
        _add_block(canvas, outline, stop)
        x, y = x + stop.x, y + stop.y
        left, top = min(left, stop.x), min(top, stop.y)
        right, bottom = max(right, stop.x + 1), max(bottom, stop.y + 1)
    area = plot.end - plot.start
    plot.x, plot.y = x / area + 0.5, y / area + 0.5
    plot.left, plot.top, plot.right, plot.bottom = left, top, right, bottom
    plot.cost = 0.5 * math.log(outline.edges**2 / (16 * spec.need))
    plot.is_whole, plot.is_valid = _is_whole(outline), _is_valid(outline, spec)
