"""Which blocks a polygon holds or enters."""

import numpy as np
import shapely
from affine import Affine
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry

from blockplan._model.tolerances import HAIR


def piece_sizes(mask: np.ndarray) -> np.ndarray:
    """The blocks in each connected piece of a mask, the largest first."""
    from scipy import ndimage

    return np.sort(np.bincount(ndimage.label(mask)[0].ravel())[1:])[::-1]


def exact_mask(
    geometry: BaseGeometry,
    transform: Affine,
    shape: tuple[int, int],
    test: str,
    margin: float = HAIR,
) -> np.ndarray:
    """GDAL settles the blocks well inside or outside; those near the outline are tested exactly."""
    from rasterio.features import rasterize as burn

    parts = [part for part in shapely.get_parts(geometry) if part.area]
    if not parts:
        return np.zeros(shape, dtype=bool)
    polygon = affine_transform(shapely.MultiPolygon(parts), (~transform).to_shapely())
    mask = burn([polygon], shape, dtype="uint8").astype(bool)
    # GDAL skips pixels that a line barely enters, so the band along the outline is widened.
    rim = burn([polygon.boundary], shape, all_touched=True, dtype="uint8")
    rim = np.pad(rim, 1, constant_values=1)
    near = np.lib.stride_tricks.sliding_window_view(rim, shape).any(axis=(0, 1))
    y, x = np.nonzero(near)
    shapely.prepare(polygon)
    if test == "centre":
        mask[near] = shapely.contains_xy(polygon, x + 0.5, y + 0.5)
    else:
        cores = shapely.box(x + margin, y + margin, x + 1 - margin, y + 1 - margin)
        mask[near] = (shapely.covers if test == "within" else shapely.intersects)(polygon, cores)
    return np.asarray(mask)
