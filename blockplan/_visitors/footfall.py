"""Who walks where: a gravity model on shortest routes. docs/walkways.md states it."""

from typing import NamedTuple

import numpy as np

from blockplan._visitors.routes import AS_SHORT, Routes

GATE_SHARE = 0.2  # a visit to nine attractions is ten walks, of which two begin or end at a gate
_SPEED = 60.0  # metres a minute


def minutes_to_walk(metres: np.ndarray) -> np.ndarray:
    return metres / _SPEED


class Footfall(NamedTuple):
    flows: np.ndarray  # for each edge, the share of all walks that use it
    trips: np.ndarray  # shares: a row for each gate and then each door, a column a door
    walks: np.ndarray  # metres, likewise

    @property
    def gate_count(self) -> int:
        return len(self.walks) - self.walks.shape[1]

    @property
    def mean_walk(self) -> float:
        """Between doors."""
        return mean_of_trips(self.trips[self.gate_count :], self.walks[self.gate_count :])

    @property
    def longest_exit_walk(self) -> float:
        return float(self.walks[: self.gate_count].min(axis=0).max())


def footfall(
    edges: np.ndarray,
    metres: np.ndarray,
    gates: list[int],
    doors: list[int],
    attraction: np.ndarray,
    patience: float,
) -> Footfall:
    """Without queues. A pull falls to 1/e over `patience` metres."""
    size = max(edges.max(initial=0), *gates, *doors) + 1
    routes = Routes(edges, metres, size, np.array([*gates, *doors]), AS_SHORT)
    walks = routes.totals[:, doors]
    trips = trips_of(shares(pulls(walks, attraction, patience)), attraction)
    return Footfall(routes.loads(np.array(doors), trips), trips, walks)


def pulls(walks: np.ndarray, attraction: np.ndarray, patience: float) -> np.ndarray:
    pull = attraction * np.exp(-np.minimum(walks / patience, 500)) * np.isfinite(walks)
    np.fill_diagonal(pull[len(walks) - len(attraction) :], 0)
    return np.asarray(pull)


def trips_of(choice: np.ndarray, leaving: np.ndarray) -> np.ndarray:
    """`choice` is where people go from each gate and door. `leaving` weighs the doors."""
    return np.asarray(choice * departures(choice.sum(axis=1) > 0, leaving)[:, None])


def departures(has_choice: np.ndarray, leaving: np.ndarray) -> np.ndarray:
    """The share of all walks that begins at each gate and door. None does with nowhere to go."""
    gates = len(has_choice) - len(leaving)
    from_gates, from_doors = shares(1.0 * has_choice[:gates]), shares(leaving * has_choice[gates:])
    return shares(np.concatenate([GATE_SHARE * from_gates, (1 - GATE_SHARE) * from_doors]))


def mean_of_trips(trips: np.ndarray, values: np.ndarray) -> float:
    return float((trips * np.where(trips > 0, values, 0)).sum() / (trips.sum() or 1))


def shares(values: np.ndarray) -> np.ndarray:
    totals = values.sum(axis=-1, keepdims=True)
    return np.asarray(np.divide(values, totals, out=np.zeros_like(values), where=totals > 0))
