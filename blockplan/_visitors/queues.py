"""The steady state of the busiest hour, in which everyone is walking, waiting or visiting."""

from typing import NamedTuple

import numpy as np

from blockplan._visitors.footfall import mean_of_trips, shares, trips_of

PATIENCE = 30.0  # minutes of wait over which a pull falls to 1/e
# In `footfall`, people leave an entity by its attraction, and not quite as they arrive. A queue
# lets them out as it lets them in, so that difference fades over so many minutes of wait: its own,
# and the mean of all.
_STEADYING = 5.0
_MOST_STEPS = 20_000
_SETTLED = 1e-6  # arrivals are within this share of each capacity that binds
_DAMPING, _LEAST_DAMPING = 0.5, 0.02  # of the step that would settle one wait on its own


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
    walk_minutes: np.ndarray,
    attraction: np.ndarray,
    minutes: np.ndarray,
    capacity: np.ndarray,
) -> SteadyState:
    """`capacity` is people a minute, and infinite where there is no limit.

    It starts from the day of `footfall`, so a capacity that never binds changes nothing. A wait
    then rises until no more people arrive than can be served, and departures follow arrivals.
    """
    waits, leaving = np.zeros(len(minutes)), shares(attraction)
    before, damping = np.zeros(len(waits)), np.full(len(waits), _DAMPING)
    unhindered = trips_of(shares(pull), leaving).sum(axis=0)
    imbalance = np.divide(leaving, unhindered, out=np.ones(len(waits)), where=unhindered > 0)
    for _ in range(_MOST_STEPS):
        choice = _choice(pull, waits)
        trips = trips_of(choice, leaving)
        arriving = trips.sum(axis=0)
        cycle = arriving @ (minutes + waits) + mean_of_trips(trips, walk_minutes) or minutes.mean()
        excess = np.log(np.maximum(visitors / cycle * arriving / capacity, 1e-3))
        excess[(waits == 0) & (excess < 0)] = 0
        due = shares(arriving * imbalance ** np.exp(-(waits + arriving @ waits) / _STEADYING))
        if max(np.abs(excess).max(), np.abs(due - leaving).max()) < _SETTLED:
            break
        # A wait that overshoots takes smaller steps, until it stops swinging to and fro.
        damping = np.where(excess * before < 0, np.maximum(damping / 2, _LEAST_DAMPING), damping)
        before, step = excess, damping * excess / (1 / PATIENCE + 1 / cycle)
        if (waits[arriving > 0] > 0).all():  # a wait that all share turns nobody away
            step += damping.mean() * cycle * (arriving @ excess)
        waits, leaving = np.maximum(waits + step, 0), (due + leaving) / 2
    rate = visitors / cycle
    # Were its wait alone to vanish, an entity's odds of being chosen would rise by this much.
    odds = choice * np.exp(np.minimum(waits / PATIENCE, 500))
    demand = trips.sum(axis=1) @ (odds / np.maximum(odds + 1 - choice, 1e-12))
    return SteadyState(trips, float(rate), waits, rate * demand)


def _choice(pull: np.ndarray, waits: np.ndarray) -> np.ndarray:
    """Only differences count, so each row's least wait is taken off, against underflow."""
    least = np.where(pull > 0, waits, waits.max()).min(axis=1, keepdims=True)
    return shares(pull * np.exp(-np.clip((waits - least) / PATIENCE, 0, 500)))
