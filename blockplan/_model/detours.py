"""How much further than the rectilinear distance one walks to get around water."""

from typing import NamedTuple

import numpy as np


class Detours(NamedTuple):
    """Walking distance is the rectilinear distance plus the detour between two districts."""

    district: np.ndarray  # int32 [row, column]: the district of each block
    extra: np.ndarray  # float32 (districts, districts), in blocks

    def between(self, centres: np.ndarray) -> np.ndarray:
        """The (N, N) detours between points given as (x, y) in blocks."""
        height, width = self.district.shape
        # Centroids often lie on a block's edge, where rounding must not pick the side.
        columns, rows = np.clip(np.floor(centres + 1e-6), 0, [width - 1, height - 1]).astype(int).T
        districts = self.district[rows, columns]
        return self.extra[np.ix_(districts, districts)].astype(float)
