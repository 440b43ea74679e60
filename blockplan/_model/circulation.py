"""Where visitors walk in a building with one allocation. Shares are of all walks."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from shapely import LineString

from blockplan._model.walkways import Bottleneck, Visits

QUIET = 0.0025  # almost nobody enters a room that a smaller share of all walks does


class Leg(NamedTuple):
    """A piece of a route, on one floor."""

    level: int
    line: LineString


@dataclass(frozen=True, kw_only=True)
class RoomsDay:
    """The busiest hour of the design day, as in `BusyDay`."""

    walks_a_minute: float
    mean_walk: float
    walking: float
    waiting: float
    visiting: float
    visits: tuple[Visits, ...]
    bottlenecks: tuple[Bottleneck, ...]  # among the ways that have a width, the worst first


@dataclass(frozen=True, kw_only=True, eq=False)
class Circulation:
    crowding: np.ndarray  # for each of `Building.rooms`; 1 is even
    passing: np.ndarray  # likewise: the share that begins there, ends there or passes through
    flows: np.ndarray  # for each of `Building.ways`
    crossing_flows: np.ndarray  # for each of `Building.crossings`
    quiet_rooms: float  # the share of entities whose room almost nobody enters
    busiest: int | None  # of the doorways and stairs, as a position in `Building.ways`
    mean_walk: float  # metres between attractions, weighted by trips
    longest_exit_walk: float
    route: tuple[Leg, ...] = ()  # from an entrance, by each stop in its order, to an entrance
    route_length: float | None = None  # with its stairs
    day: RoomsDay | None = None

    @property
    def busiest_flow(self) -> float:
        return 0.0 if self.busiest is None else float(self.flows[self.busiest])
