"""Grows one entity's shape on the free blocks around a given block, line by line."""

import math

import numpy as np

from blockplan._search.board import Board, has, run_down, run_up
from blockplan._search.compiled import Record, kernel
from blockplan._search.rng import below, between, uniform
from blockplan._search.shapes import MAX_BANDS

# How one attempt grows its shape.
GROWTH = np.dtype(
    [
        *[
            (name, np.int64)
            for name in ("line", "step", "low", "high", "window_low", "window_high")
        ],
        ("from_low", np.bool_),  # the side at which a short last line starts
        ("widens", np.bool_),  # takes more of its window where that comes free
        ("bend_chance", np.float64),  # that the window changes at a line, for no outward reason
    ],
    align=True,
)


@kernel
def grow(
    board: Board,
    shape: Record,
    spec: Record,
    growth: Record,
    rng: Record,
    x: int,
    y: int,
    hugs: bool,
) -> bool:
    """Fills in the bands near the free block (x, y): in a corner if it hugs, else centred."""
    coins = below(rng, 1 << 12)
    shape.axis = coins & 1
    growth.step = 1 if coins & 2 else -1
    growth.from_low, growth.widens = coins & 4 != 0, hugs and coins & 24 != 0
    width = _pick_width(spec, rng)
    is_freehand = spec.exact_corners or coins >> 7 == 0
    growth.bend_chance = (spec.max_corners - 4) * width / (3 * spec.need) if is_freehand else 0.0
    line, position = (x, y) if shape.axis else (y, x)
    along, across = board[shape.axis], board[1 - shape.axis]
    if hugs:
        _start_in_corner(along, across, growth, line, position, width, 2 * spec.side + 1)
    else:
        _start_centred(along, across, growth, line, position, width, spec.need)
    return _fill(along, shape, spec, growth, rng)


@kernel
def _pick_width(spec: Record, rng: Record) -> int:
    luck = uniform(rng)
    stretch = 1.25 if luck < 0.5 else 1.9 if luck < 0.95 else max(4.0, min(spec.side, 8.0))
    ratio = 1 + (stretch - 1) * uniform(rng)
    width = math.sqrt(spec.need) * (ratio if below(rng, 2) else 1 / ratio)
    return max(spec.narrowest, min(int(width + uniform(rng)), spec.need))


@kernel
def _start_in_corner(
    along: np.ndarray,
    across: np.ndarray,
    growth: Record,
    line: int,
    position: int,
    width: int,
    reach: int,
) -> None:
    for _ in range(2):
        if growth.step > 0:
            line -= run_down(across, position, line, reach) - 1
        else:
            line += run_up(across, position, line, reach) - 1
        if growth.from_low:
            position -= run_down(along, line, position, reach) - 1
        else:
            position += run_up(along, line, position, reach) - 1
        reach = reach // 2 + 1
    growth.line = line
    if growth.from_low:
        growth.low, growth.high = position, position + run_up(along, line, position, width)
        growth.window_low = position
    else:
        growth.high = position + 1
        growth.low = growth.high - run_down(along, line, position, width)
        growth.window_low = position + 1 - width
    growth.window_high = growth.window_low + width


@kernel
def _start_centred(
    along: np.ndarray,
    across: np.ndarray,
    growth: Record,
    line: int,
    position: int,
    width: int,
    need: int,
) -> None:
    """Narrows the window line by line to what is free, so that a rectangle is likely to fit."""
    lines = (need + width - 1) // width
    first, end = _centred(across, position, line, lines)
    low, high = -(1 << 30), 1 << 30
    for probe in (first, (first + end) >> 1, end - 1):
        low = max(low, position + 1 - run_down(along, probe, position, width))
        high = min(high, position + run_up(along, probe, position, width))
    growth.low = max(low, min(position - width // 2, high - width))
    growth.high = min(high, growth.low + width)
    growth.window_low, growth.window_high = growth.low, growth.high
    growth.line = first if growth.step > 0 else end - 1


@kernel
def _centred(bits: np.ndarray, line: int, position: int, length: int) -> tuple[int, int]:
    low = position + 1 - run_down(bits, line, position, length)
    high = position + run_up(bits, line, position, length)
    start = max(low, min(position - length // 2, high - length))
    return start, min(high, start + length)


@kernel
def _fill(along: np.ndarray, shape: Record, spec: Record, growth: Record, rng: Record) -> bool:
    line, low, high = growth.line, growth.low, growth.high
    high = min(high, low + spec.need)
    missing, spare_corners = _area_for(spec, high - low) - (high - low), spec.max_corners - 4
    if spec.rectangle_chance and uniform(rng) < spec.rectangle_chance:
        spare_corners = 0
    shape.bands = 0
    _add_band(shape, line, low, high)
    while missing > 0:
        line += growth.step
        if growth.bend_chance > 0 and uniform(rng) < growth.bend_chance:
            _bend(growth, rng, spec.side)
        next_low, next_high = _next_line(along, growth, line, low, high, spare_corners)
        if next_high - next_low < spec.narrowest:
            return False
        if next_high - next_low > missing:
            length = max(missing, spec.narrowest)
            next_low, next_high = _last_line(
                growth, rng, low, high, next_low, next_high, length, spare_corners
            )
        turns = 2 * (next_low != low) + 2 * (next_high != high)
        if turns == 0:
            band = shape.bands - 1
            shape.first[band] = min(shape.first[band], line)
            shape.end[band] = max(shape.end[band], line + 1)
        elif turns > spare_corners or shape.bands == MAX_BANDS:
            return False
        else:
            _add_band(shape, line, next_low, next_high)
        low, high = next_low, next_high
        missing, spare_corners = missing - (high - low), spare_corners - turns
    return True


@kernel
def _area_for(spec: Record, width: int) -> int:
    """The need or, where a near square of it would be too long or too thin, a little more."""
    lines = max(spec.narrowest, math.ceil(width / spec.max_aspect - 1e-9))
    is_too_flat = spec.need <= (lines - 1) * width and width <= spec.side + 1
    return (lines - 1) * width + 1 if is_too_flat else spec.need


@kernel
def _add_band(shape: Record, line: int, low: int, high: int) -> None:
    band = shape.bands
    shape.first[band], shape.end[band] = line, line + 1
    shape.low[band], shape.high[band] = low, high
    shape.bands += 1


@kernel
def _bend(growth: Record, rng: Record, side: int) -> None:
    sides, most = between(rng, 1, 3), side // 2 + 1
    if sides & 1:
        growth.window_low += between(rng, -most, most)
    if sides & 2:
        growth.window_high += between(rng, -most, most)
    growth.widens = True


@kernel
def _next_line(
    along: np.ndarray, growth: Record, line: int, low: int, high: int, spare_corners: int
) -> tuple[int, int]:
    """The free run in the window that carries on from [low, high); empty if there is none."""
    start, stop = max(low, growth.window_low), min(high, growth.window_high)
    position, step = (start, 1) if growth.from_low else (stop - 1, -1)
    while start <= position < stop and not has(along, line, position):
        position += step
    if not start <= position < stop:
        return 0, 0
    next_low = position + 1 - run_down(along, line, position, position + 1 - growth.window_low)
    next_high = position + run_up(along, line, position, growth.window_high - position)
    if growth.widens and 2 * (next_low != low) + 2 * (next_high != high) <= spare_corners:
        return next_low, next_high
    return max(next_low, low), min(next_high, high)


@kernel
def _last_line(
    growth: Record,
    rng: Record,
    low: int,
    high: int,
    free_low: int,
    free_high: int,
    length: int,
    spare_corners: int,
) -> tuple[int, int]:
    """The part of [free_low, free_high) that ends a shape whose last line was [low, high)."""
    if length < high - low and spare_corners < 2:  # no corner left for a notch: enlarge instead
        return max(free_low, low), min(free_high, high)
    if growth.bend_chance > 0 and spare_corners >= 4 and below(rng, 2):
        start = between(rng, low - length + 1, high - 1)
    elif free_low <= low and (growth.from_low or free_high < high):
        start = low
    else:
        start = high - length
    start = max(free_low, min(start, free_high - length))
    return start, start + length
