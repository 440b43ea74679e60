"""Masks of blocks, a bit a block, so that a run of free blocks is found in a few instructions.

A board holds the free blocks twice: by rows on axis 0 and by columns on axis 1.
A border of taken blocks surrounds it, so no run needs a bounds check.
"""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from blockplan._search.compiled import inlined, kernel

Board = tuple[np.ndarray, np.ndarray]
BORDER = 1
ALL = np.uint64(2**64 - 1)
ONE = np.uint64(1)


def pack(mask: np.ndarray) -> np.ndarray:
    """A mask's rows as bits, inside the border: [row, word]."""
    height, width = mask.shape
    bits = np.zeros((height + 2 * BORDER, 64 * ((width + 2 * BORDER + 63) // 64)), bool)
    bits[BORDER : BORDER + height, BORDER : BORDER + width] = mask
    return np.packbits(bits, axis=1, bitorder="little").view("<u8")


def new_board(usable: np.ndarray) -> Board:
    return pack(usable), pack(usable.T)


@kernel
def span(low: int, high: int, word: int) -> np.uint64:
    """The bits of one word that lie in [low, high), which must reach into it."""
    first, last = max(low - 64 * word, 0), min(high - 64 * word, 64)
    return (ALL >> np.uint64(64 - last + first)) << np.uint64(first)


@inlined
def has_any(bits: np.ndarray, line: int, low: int, high: int) -> bool:
    found = np.uint64(0)
    for word in range(low >> 6, ((high - 1) >> 6) + 1):
        found |= bits[line, word] & span(low, high, word)
    return bool(found != 0)


@inlined
def has(bits: np.ndarray, line: int, position: int) -> bool:
    word = bits[np.uint64(line), np.uint64(position >> 6)]
    return bool((word >> np.uint64(position & 63)) & ONE != 0)


@inlined
def run_up(bits: np.ndarray, line: int, start: int, limit: int) -> int:
    """How many set bits follow each other from `start` upwards, at most `limit`."""
    length = 0
    while True:
        offset = (start + length) & 63
        clear = ~bits[np.uint64(line), np.uint64((start + length) >> 6)] >> np.uint64(offset)
        if clear:
            return min(length + int(np.int64(trailing_zeros(clear))), limit)
        length += 64 - offset
        if length >= limit:
            return limit


@inlined
def run_down(bits: np.ndarray, line: int, start: int, limit: int) -> int:
    """How many set bits follow each other from `start` downwards, at most `limit`."""
    length = 0
    while True:
        offset = (start - length) & 63
        clear = ~bits[np.uint64(line), np.uint64((start - length) >> 6)] << np.uint64(63 - offset)
        if clear:
            return min(length + int(np.int64(leading_zeros(clear))), limit)
        length += offset + 1
        if length >= limit:
            return limit


@inlined
def flip(bits: np.ndarray, first: int, end: int, low: int, high: int) -> None:
    """Inverts positions [low, high) of lines [first, end)."""
    for word in range(low >> 6, ((high - 1) >> 6) + 1):
        mask = span(low, high, word)
        line = first
        while line < end:
            bits[np.uint64(line), np.uint64(word)] ^= mask
            line += 1
