"""The allocation with the fewest moves from the start."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from blockplan._kinds.plots.problem import NOWHERE
from blockplan._model.brief import Brief


def homes_of(brief: Brief) -> np.ndarray:
    """Each entity's plot in the start."""
    starts = brief.start_plots or [None] * len(brief.entities)
    return np.array([NOWHERE if plot is None else plot for plot in starts])


def count_moves(homes: np.ndarray, plots: np.ndarray | tuple[int, ...]) -> int:
    return int(((homes != NOWHERE) & (homes != plots)).sum())


def nearest_to_start(
    homes: np.ndarray, is_allowed: np.ndarray, rng: np.random.Generator | None = None
) -> np.ndarray:
    """A plot for each entity, with any ties broken at random. Raises ValueError if none will do."""
    is_move = (homes[:, None] != NOWHERE) & (homes[:, None] != np.arange(is_allowed.shape[1]))
    costs = is_move + (rng.random(is_move.shape) / len(homes) if rng else 0.0)
    return np.asarray(linear_sum_assignment(np.where(is_allowed, costs, np.inf))[1])
