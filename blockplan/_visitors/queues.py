"""The steady state of the busiest hour, in which everyone is walking, waiting or visiting."""

from typing import NamedTuple

import numpy as np

from blockplan._visitors.footfall import departures, shares, trips_of

PATIENCE = 30.0  # minutes of wait over which a pull falls to 1/e
# In `footfall`, people leave an entity by its attraction, and not quite as they arrive. A queue
# lets them out as it lets them in, so that difference fades over so many minutes of wait: its own,
# and the mean of all.
_STEADYING = 5.0
_MOST_STEPS = 20_000
_SETTLED = 1e-6  # arrivals are within this share of each capacity that binds
_TINY = 1e-300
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
    choices = _Choices(pull, walk_minutes)
    for _ in range(_MOST_STEPS):
        arriving, walking = choices.outcome(waits, leaving)
        cycle = arriving @ (minutes + waits) + walking or minutes.mean()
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
    rate, choice = visitors / cycle, choices.shares(waits)
    trips = trips_of(choice, leaving)
    # Were its wait alone to vanish, an entity's odds of being chosen would rise by this much.
    odds = choice * np.exp(np.minimum(waits / PATIENCE, 500))
    demand = trips.sum(axis=1) @ (odds / np.maximum(odds + 1 - choice, 1e-12))
    return SteadyState(trips, float(rate), waits, rate * demand)


class _Choices:
    """Where people go from each gate and door, given the waits."""

    def __init__(self, pull: np.ndarray, walk_minutes: np.ndarray) -> None:
        self._pull, self._is_pulled = pull, pull > 0
        self._pull_minutes = pull * np.where(self._is_pulled, walk_minutes, 0)

    def shares(self, waits: np.ndarray) -> np.ndarray:
        appeal, own = self._appeal(waits)
        return shares(self._pull * appeal[own])

    def outcome(self, waits: np.ndarray, leaving: np.ndarray) -> tuple[np.ndarray, float]:
        """Each door's share of the arrivals, and the minutes of the mean walk. It makes no table
        of all trips, which for a large fair has millions."""
        (appeal, own), rows = self._appeal(waits), np.arange(len(self._pull))
        totals, minutes = (
            (each @ appeal.T)[rows, own] for each in (self._pull, self._pull_minutes)
        )
        scale = departures(totals > 0, leaving) / np.maximum(totals, _TINY)
        by_appeal = scale * (own == np.arange(len(appeal))[:, None])
        return (by_appeal @ self._pull * appeal).sum(axis=0), float(scale @ minutes)

    def _appeal(self, waits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The few distinct rows of what the waits leave of each pull, and which is each origin's.
        Only differences count, so an origin's least wait is taken off, against underflow."""
        order = waits.argsort()
        first = self._is_pulled.take(order, axis=1).argmax(axis=1)
        least, own = np.unique(waits[order[first]], return_inverse=True)
        return np.exp(-np.clip((waits - least[:, None]) / PATIENCE, 0, 500)), own
