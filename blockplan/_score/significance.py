"""Whether the pattern of attraction could be chance, overall and around each entity."""

import warnings

import numpy as np

from blockplan._model.explanation import MoranTest
from blockplan._score import moran

PERMUTATIONS = 999
LEVEL = 0.05
_QUADRANTS = {1: "high-high", 2: "low-high", 3: "low-low", 4: "high-low"}  # as esda numbers them
_TIE = 1e-9


def moran_test(attraction: np.ndarray, weights: np.ndarray, seed: int) -> MoranTest | None:
    if not moran.is_defined(attraction, weights):
        return None
    # esda draws from numpy's global generator, which the caller must find as it was.
    state = np.random.get_state()  # noqa: NPY002
    np.random.seed(seed % 2**32)  # noqa: NPY002
    try:
        statistic = moran.global_statistic(attraction, weights, PERMUTATIONS)
    finally:
        np.random.set_state(state)  # noqa: NPY002
    if np.ptp(statistic.sim) < _TIE:
        return None
    p_value = _p_value(statistic.I, statistic.sim)
    side = "clustered" if statistic.EI_sim < statistic.I else "dispersed"
    return MoranTest(
        morans_i=float(statistic.I),
        expected=float(statistic.EI_sim),
        p_value=p_value,
        permutations=PERMUTATIONS,
        pattern=side if p_value <= LEVEL else "random",
    )


def local_clusters(
    attraction: np.ndarray, weights: np.ndarray, seed: int
) -> list[tuple[str, float | None]]:
    """Each entity's cluster and p-value, with the others reshuffled around it.

    The quadrants are esda's. Its own reshuffling is not used because it compiles for several
    seconds in every process, and takes ties for significance.
    """
    count = len(attraction)
    if not moran.is_defined(attraction, weights):
        return [("undefined" if row.any() else "no neighbours", None) for row in weights]
    quadrants = _quadrants(attraction, weights) if count > 2 else []  # a pair is never significant
    orders = np.tile(np.arange(count - 1), (PERMUTATIONS, 1))
    orders = np.random.default_rng(seed).permuted(orders, axis=1)
    z = (attraction - attraction.mean()) / attraction.std()
    clusters: list[tuple[str, float | None]] = []
    # The others' values in each order. From one entity to the next, only one of them changes.
    others, places = z[1:][orders], orders.argsort(axis=1)
    for i, row in enumerate(weights):
        if i:
            others[np.arange(PERMUTATIONS), places[:, i - 1]] = z[i - 1]
        if not row.any():
            clusters.append(("no neighbours", None))
            continue
        shares = row / row.sum()
        drawn = others[:, : np.count_nonzero(row)]
        p_value = _p_value(z[i] * (z @ shares), z[i] * (drawn @ shares[row > 0]))
        clusters.append((quadrants[i] if p_value <= LEVEL else "not significant", p_value))
    return clusters


def _quadrants(attraction: np.ndarray, weights: np.ndarray) -> list[str]:
    from esda import Moran_Local

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # of variances that are not used
        local = Moran_Local(attraction, moran.as_libpysal(weights), "O", permutations=0)
    return [_QUADRANTS[quadrant] for quadrant in local.q]


def _p_value(observed: float, reshuffled: np.ndarray) -> float:
    """esda's pseudo p-value, but a tie counts as extreme on both sides."""
    as_extreme = min((reshuffled >= observed - _TIE).sum(), (reshuffled <= observed + _TIE).sum())
    return float((as_extreme + 1) / (len(reshuffled) + 1))
