"""How densely attraction gathers on each block of land."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from shapely.geometry.base import BaseGeometry

from blockplan._model.outlines import covered_blocks


def crowding_surface(
    land: np.ndarray, outlines: Sequence[BaseGeometry], attraction: np.ndarray
) -> np.ndarray:
    """1 where attraction is as dense as on the site as a whole, and NaN off the land."""
    surface = np.full(land.shape, np.nan)
    crowding = crowding_from(land, len(outlines))(outlines, attraction / attraction.sum())
    surface[land] = np.maximum(crowding, 0)
    return surface


def crowding_from(
    land: np.ndarray, entities: int
) -> Callable[[Sequence[BaseGeometry], np.ndarray], np.ndarray]:
    """What some outlines add to each block of land, given their shares of all attraction."""
    sigma = math.sqrt(land.sum() / entities)
    ground = _blur(land.astype(float), sigma)[land]

    def added(outlines: Sequence[BaseGeometry], shares: np.ndarray) -> np.ndarray:
        load = np.zeros(land.shape)
        for outline, share in zip(outlines, shares, strict=True):
            _spread(load, outline, share)
        return np.asarray(_blur(load, sigma)[land] / ground * land.sum())

    return added


def _spread(load: np.ndarray, outline: BaseGeometry, value: float) -> None:
    height, width = load.shape
    left, top, right, bottom = np.clip(outline.bounds, 0, [width, height] * 2)
    window = np.s_[int(top) : math.ceil(bottom), int(left) : math.ceil(right)]
    covered = covered_blocks(outline, window)
    if covered.any():
        load[window][covered] += value / covered.sum()
    else:  # smaller than a block, or off the grid
        column, row = np.clip(outline.centroid.coords[0], 0, [width - 1, height - 1])
        load[int(row), int(column)] += value


def _blur(values: np.ndarray, sigma: float) -> np.ndarray:
    """scipy's Gaussian filter but for a constant factor, at a cost that ignores sigma."""
    reach = int(4 * sigma + 0.5)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    for _ in range(2):  # along the rows, and then along the columns
        length = values.shape[1] + 2 * reach
        spectrum = np.fft.rfft(values, length) * np.fft.rfft(kernel, length)
        values = np.fft.irfft(spectrum, length)[:, reach : length - reach].T
    return values
