"""The curve: up one bay and down the next, to and fro within each, over the usable blocks."""

from typing import NamedTuple

import numpy as np

from blockplan._search.board import BORDER
from blockplan._search.compiled import kernel

# One block on the curve. A line is one row of one bay.
STOP = np.dtype(
    [
        *[(name, np.int32) for name in ("x", "y", "line_start", "line_end", "bay")],
        ("ends_astray", np.bool_),  # on a bay's last line, if that ends far from the next bay
    ],
    align=True,
)
EXTENT = np.dtype([("length", np.int64), ("bays", np.int64), ("key", np.int64)], align=True)
_HASH_FACTOR, _HASH_RANGE = 1_000_003, 2_305_843_009_213  # their product fits 63 bits


class Curve(NamedTuple):
    stops: np.ndarray
    widths: np.ndarray  # of the bays, as the site's edge cuts them
    bay_starts: np.ndarray
    extent: np.ndarray  # its `key` is a hash of the widths, to spare tracing the same curve again


def new_curve(usable: np.ndarray) -> Curve:
    bays = usable.shape[1] + 2
    widths, starts = np.zeros(bays, np.int64), np.zeros(bays, np.int64)
    return Curve(np.zeros(int(usable.sum()), STOP), widths, starts, np.zeros(1, EXTENT))


@kernel
def trace_curve(curve: Curve, usable: np.ndarray, site_length: int, widths: np.ndarray) -> None:
    """No bay crosses `site_length`. The columns beyond it are those that `extend_site` may add."""
    columns, extent = usable.shape[1], curve.extent[0]
    left, bays, key = 0, 0, 17
    while left < columns:
        width = min(widths[bays], (site_length if left < site_length else columns) - left)
        curve.widths[bays] = width
        key = (key * _HASH_FACTOR + width) % _HASH_RANGE
        left, bays = left + width, bays + 1
    if key == extent.key:
        return
    extent.key, extent.bays, extent.length = key, bays, 0
    left = 0
    for bay in range(bays):
        curve.bay_starts[bay] = extent.length
        _trace_bay(curve, usable, bay, left)
        left += curve.widths[bay]


@kernel
def _trace_bay(curve: Curve, usable: np.ndarray, bay: int, left: int) -> None:
    rows, width, length = usable.shape[0], curve.widths[bay], curve.extent[0].length
    for line in range(rows):
        row, start = line if bay % 2 else rows - 1 - line, length
        for step in range(width):
            column = left + (width - 1 - step if line % 2 else step)
            if usable[row, column]:
                curve.stops[length].x, curve.stops[length].y = column + BORDER, row + BORDER
                length += 1
        ends_astray = line == rows - 1 and line % 2 == 1 and length - start == width
        for at in range(start, length):
            stop = curve.stops[at]
            stop.line_start, stop.line_end, stop.bay = start, length, bay
            stop.ends_astray = ends_astray
    curve.extent[0].length = length
