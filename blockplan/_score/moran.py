"""Moran's I of attraction, from esda on libpysal weights."""

import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

_BAND = 0.25 + 1e-7  # of the greatest distance; ties are common on a grid, and are inside
_SAME_PLACE = 1e-6  # blocks
_POWERS = {"inverse": 1, "inverse-square": 2}


@contextmanager
def loading_esda() -> Iterator[None]:
    """Imports esda meanwhile, which takes seconds. If that fails, its first use says why."""
    with ThreadPoolExecutor(1) as loader:
        loader.submit(import_module, "esda")
        yield


def weight_matrix(distances: np.ndarray, kind: str) -> np.ndarray:
    """Not row-standardised. Entities that share a centre count as one block apart."""
    if kind == "band":
        weights = (distances <= _BAND * distances.max()).astype(float)
    else:
        weights = np.where(distances > _SAME_PLACE, distances, 1.0) ** -_POWERS[kind]
    np.fill_diagonal(weights, 0)
    return weights


def is_defined(attraction: np.ndarray, weights: np.ndarray) -> bool:
    # Given equal values, esda makes a figure out of rounding noise.
    return bool(weights.any() and attraction.min() < attraction.max())


def morans_i(attraction: np.ndarray, weights: np.ndarray) -> float:
    if not is_defined(attraction, weights):
        return 0.0
    return float(global_statistic(attraction, weights, permutations=0).I)


def global_statistic(attraction: np.ndarray, weights: np.ndarray, permutations: int) -> Any:
    from esda import Moran

    with warnings.catch_warnings():
        # Its analytical variances, which are not used, divide by zero for a few entities.
        warnings.simplefilter("ignore", RuntimeWarning)
        # "O" keeps the weights as they are, where "B" would turn 1/d into 1.
        return Moran(attraction, as_libpysal(weights), "O", permutations=permutations)


def as_libpysal(weights: np.ndarray) -> Any:
    from libpysal.weights import W

    matrix = csr_matrix(weights)

    class Weights(W):
        """libpysal would build the matrix from Python lists, of millions for a large fair."""

        sparse = matrix

    neighbours, values = (
        dict(enumerate(np.split(each, matrix.indptr[1:-1])))
        for each in (matrix.indices, matrix.data)
    )
    return Weights(neighbours, values, silence_warnings=True)
