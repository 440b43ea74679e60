"""Rooms as blocks of the grid, a floor at a time."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from blockplan._model.grid import Grid
from blockplan._model.outlines import covered_blocks
from blockplan._model.plots import Plot


def painted(grid: Grid, rooms: Sequence[Plot], values: Iterable[float], levels: int) -> np.ndarray:
    """[level, row, column]: a room's value where it covers a block's centre, and else NaN."""
    floors = np.full((levels, grid.height, grid.width), np.nan)
    for room, value in zip(rooms, values, strict=True):
        outline = grid.to_blocks(room.shape)
        left, top, right, bottom = np.clip(outline.bounds, 0, [grid.width, grid.height] * 2)
        window = np.s_[int(top) : math.ceil(bottom), int(left) : math.ceil(right)]
        floors[room.level][window][covered_blocks(outline, window)] = value
    return floors
