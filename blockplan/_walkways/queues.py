"""The steady state of the busiest hour, in which everyone is walking, waiting or visiting."""

from typing import NamedTuple

import numpy as np

from blockplan._walkways.footfall import SPEED, mean_length, shares, trips_of

PATIENCE = 30.0  # minutes of wait over which a pull falls to 1/e
_MOST_STEPS = 20_000
_SETTLED = 1e-6


class SteadyState(NamedTuple):
    trips: np.ndarray  # as in Footfall
    walks_a_minute: float
    waits: np.ndarray  # minutes, for each door
    demand: np.ndarray  # arrivals a minute that each door would get without its wait

    @property
    def arrivals(self) -> np.ndarray:
        """A minute."""
        return np.asarray(self.walks_a_minute * self.trips.sum(axis=0))


def steady_state(
    visitors: float,
    pull: np.ndarray,
    walks: np.ndarray,
    attraction: np.ndarray,
    minutes: np.ndarray,
    capacity: np.ndarray,
) -> SteadyState:
    """`capacity` is people a minute, and infinite where there is no limit.

    A wait rises until no more people arrive than can be served, and as many leave as arrive.
    With no capacity at all, people leave in proportion to attraction, as in `footfall`.
    """
    waits, leaving = np.zeros(len(minutes)), shares(attraction)
    for _ in range(_MOST_STEPS):
        choice = _choice(pull, waits)
        trips = trips_of(choice, leaving)
        arriving = trips.sum(axis=0)
        cycle = arriving @ (minutes + waits) + mean_length(trips, walks) / SPEED or minutes.mean()
        if not np.isfinite(capacity).any():
            break
        excess = np.log(np.maximum(visitors / cycle * arriving / capacity, 1e-3))
        excess[(waits == 0) & (excess < 0)] = 0
        if max(np.abs(excess).max(), np.abs(arriving - leaving).max()) < _SETTLED:
            break
        step = 0.7 * excess / (1 / PATIENCE + 1 / cycle)
        if (waits[arriving > 0] > 0).all():  # a wait that all share turns nobody away
            step += 0.5 * cycle * (arriving @ excess)
        waits, leaving = np.maximum(waits + step, 0), arriving
    rate = visitors / cycle
    # Were its wait alone to vanish, an entity's odds of being chosen would rise by this much.
    odds = choice * np.exp(np.minimum(waits / PATIENCE, 500))
    demand = trips.sum(axis=1) @ (odds / np.maximum(odds + 1 - choice, 1e-12))
    return SteadyState(trips, float(rate), waits, rate * demand)


def _choice(pull: np.ndarray, waits: np.ndarray) -> np.ndarray:
    """Only differences count, so each row's least wait is taken off, against underflow."""
    least = np.where(pull > 0, waits, waits.max()).min(axis=1, keepdims=True)
    return shares(pull * np.exp(-np.clip((waits - least) / PATIENCE, 0, 500)))
