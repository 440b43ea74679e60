"""What the scores measure in a building, where every distance is a walk."""

from collections.abc import Sequence

import numpy as np

from blockplan._model.building import Building
from blockplan._model.grid import Grid
from blockplan._model.room_blocks import painted


def walks_between(building: Building, plots: Sequence[int]) -> np.ndarray:
    """In metres. A room that nothing leads to counts as far as the furthest."""
    walks = building.walks[np.ix_(plots, plots)]
    return np.minimum(walks, walks[np.isfinite(walks)].max() or 1.0)


def peak_crowding(building: Building, plots: Sequence[int], attraction: np.ndarray) -> float:
    """Of all plots, the spare ones too."""
    blur = building.blur(len(plots))[: len(building.plots), list(plots)]
    return float((blur @ attraction).max() / attraction.sum())


def crowding_by_floor(building: Building, grid: Grid, crowding: np.ndarray) -> np.ndarray:
    """[level, row, column]: each room's crowding on its blocks, and NaN where there is no room."""
    return painted(grid, building.rooms, crowding, 1 + max(room.level for room in building.rooms))
