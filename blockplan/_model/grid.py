"""The blocks that a site is divided into."""

from dataclasses import dataclass

import numpy as np
import shapely
from affine import Affine
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry

from blockplan._model.masks import exact_mask


@dataclass(frozen=True, eq=False)
class Grid:
    """Masks are indexed [row, column]. In block coordinates x is the column and y the row."""

    transform: Affine  # (column, row) to the site's metric CRS; rows run down the map
    cell_size: float
    angle: float
    land: np.ndarray  # the block's centre is in the site and not in water
    usable: np.ndarray  # the whole block is on buildable land, and no fixed entity reaches into it
    is_size_chosen: bool = False  # blockplan chose `cell_size`, not the user

    @property
    def height(self) -> int:
        return int(self.land.shape[0])

    @property
    def width(self) -> int:
        return int(self.land.shape[1])

    def to_blocks(self, geometry: BaseGeometry) -> BaseGeometry:
        return affine_transform(geometry, (~self.transform).to_shapely())

    def points_in_blocks(self, geometry: BaseGeometry) -> np.ndarray:
        return np.asarray(shapely.get_coordinates(self.to_blocks(geometry)))

    def to_map(self, geometry: BaseGeometry) -> BaseGeometry:
        return affine_transform(geometry, self.transform.to_shapely())

    def blocks_within(self, geometry: BaseGeometry) -> np.ndarray:
        """The mask of the blocks that lie wholly on a polygon."""
        return exact_mask(geometry, self.transform, self.land.shape, "within")

    def blocks_entered(self, geometry: BaseGeometry) -> np.ndarray:
        """The mask of the blocks that a polygon reaches into, however little."""
        return exact_mask(geometry, self.transform, self.land.shape, "entered")

    def area_of(self, blocks: int) -> str:
        """For a message."""
        return f"{blocks * self.cell_size**2:,.0f} m²"
