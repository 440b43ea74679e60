"""Whether every entity fronts on open ground that leads to an entrance: a flood fill on bits."""

from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.board import BORDER, ONE, has, has_any, pack
from blockplan._search.compiled import Record, kernel
from blockplan._search.shapes import box

_TOP_BIT = np.uint64(63)


class Ground(NamedTuple):
    """`Access` in the board's terms. A side of 0 means that no walkways are asked for."""

    side: int
    always_open: np.ndarray
    ends: np.ndarray  # (row, column) of the sources, the targets, then both ends of each link
    first_target: int
    first_link: int


def new_ground(problem: Problem) -> Ground:
    access = problem.access
    if access is None:
        return Ground(0, np.zeros((1, 1), np.uint64), np.zeros((0, 2), np.int64), 0, 0)
    ends = np.concatenate([access.sources, access.targets, access.links.reshape(-1, 2)])
    first_target = len(access.sources)
    ends = np.ascontiguousarray(ends + BORDER, dtype=np.int64)
    first_link = first_target + len(access.targets)
    return Ground(access.side, pack(access.always_open), ends, first_target, first_link)


@kernel
def all_reachable(ground: Ground, free: np.ndarray, shapes: np.ndarray, flood: np.ndarray) -> bool:
    """`free` is the board by rows; `flood` is room for two masks like `always_open`."""
    nodes, reached = flood[0], flood[1]
    _find_nodes(ground, free, nodes, reached)
    for end in range(ground.first_target):
        _mark(reached, ground.ends[end, 0], ground.ends[end, 1])
    waiting, idle_sweeps, step = 0, 0, 1
    while idle_sweeps < 2:  # one down and one up
        has_gained = _sweep(nodes, reached, step) | _cross_links(ground, reached)
        idle_sweeps, step = 0 if has_gained else idle_sweeps + 1, -step
        while waiting < len(shapes) and _is_served(reached, shapes[waiting], ground.side):
            waiting += 1
        if waiting == len(shapes) and _has_targets(ground, reached):
            return True
    return False


@kernel
def _find_nodes(ground: Ground, free: np.ndarray, nodes: np.ndarray, reached: np.ndarray) -> None:
    rows, words = nodes.shape
    for row in range(rows):
        for word in range(words):
            nodes[row, word] = free[row, word] | ground.always_open[row, word]
            reached[row, word] = 0
    for _ in range(ground.side - 1):  # each pass widens the square that a bit stands for
        for row in range(rows - 1):
            for word in range(words):
                both = nodes[row, word] & nodes[row + 1, word]
                carry = np.uint64(0)
                if word + 1 < words:
                    carry = (nodes[row, word + 1] & nodes[row + 1, word + 1]) << _TOP_BIT
                nodes[row, word] = both & ((both >> ONE) | carry)


@kernel
def _sweep(nodes: np.ndarray, reached: np.ndarray, step: int) -> bool:
    """Spreads from each row into the next, and along it. Says whether anything was gained."""
    rows, words = nodes.shape
    has_gained = False
    for count in range(1, rows - 1):
        row = count if step > 0 else rows - 1 - count
        carry = np.uint64(0)
        for word in range(words):
            open_bits, known = nodes[row, word], reached[row, word]
            seeds = (known | reached[row - step, word] | carry) & open_bits
            filled = (((open_bits + seeds) ^ open_bits) & open_bits) | seeds
            has_gained |= filled != known
            reached[row, word], carry = filled, filled >> _TOP_BIT
        carry = np.uint64(0)
        for word in range(words - 1, -1, -1):
            open_bits, known = nodes[row, word], reached[row, word]
            filled = known | (carry & open_bits)
            if (filled >> ONE) & open_bits & ~filled:
                filled = _fill_down(filled, open_bits)
            has_gained |= filled != known
            reached[row, word], carry = filled, filled << _TOP_BIT
    return has_gained


@kernel
def _fill_down(seeds: np.uint64, open_bits: np.uint64) -> np.uint64:
    for power in range(6):
        distance = np.uint64(1 << power)
        seeds |= open_bits & (seeds >> distance)
        open_bits &= open_bits >> distance
    return seeds


@kernel
def _mark(bits: np.ndarray, row: int, column: int) -> None:
    bits[row, column >> 6] |= ONE << np.uint64(column & 63)


@kernel
def _cross_links(ground: Ground, reached: np.ndarray) -> bool:
    ends, has_gained = ground.ends, False
    for end in range(ground.first_link, len(ends), 2):
        if has(reached, ends[end, 0], ends[end, 1]) != has(
            reached, ends[end + 1, 0], ends[end + 1, 1]
        ):
            _mark(reached, ends[end, 0], ends[end, 1])
            _mark(reached, ends[end + 1, 0], ends[end + 1, 1])
            has_gained = True
    return has_gained


@kernel
def _has_targets(ground: Ground, reached: np.ndarray) -> bool:
    is_met = True
    for end in range(ground.first_target, ground.first_link):
        is_met &= has(reached, ground.ends[end, 0], ground.ends[end, 1])
    return is_met


@kernel
def _is_served(reached: np.ndarray, shape: Record, side: int) -> bool:
    """Whether a reached node lies against one of the walls, with its centre facing it."""
    if not shape.is_placed:
        return True
    for band in range(shape.bands):
        left, top, right, bottom = box(shape, band)
        low, high = max(0, left - side // 2), right - (side + 1) // 2 + 1
        if low < high and has_any(reached, bottom, low, high):
            return True
        if low < high and top >= side and has_any(reached, top - side, low, high):
            return True
        for row in range(max(0, top - side // 2), bottom - (side + 1) // 2 + 1):
            if has(reached, row, right) or (left >= side and has(reached, row, left - side)):
                return True
    return False
