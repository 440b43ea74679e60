"""The brief's visitors on a graph of centre lines."""

import math

import numpy as np

from blockplan._model.brief import Brief
from blockplan._model.graph import Graph
from blockplan._model.land import width_of
from blockplan._rules.crowds import CAPACITY, DURATION
from blockplan._visitors.footfall import Footfall, footfall, minutes_to_walk, pulls
from blockplan._visitors.queues import SteadyState, steady_state
from blockplan._visitors.routes import AS_SHORT, Routes

WIDEST = 60.0  # metres: beyond this, a walkway is no remedy


def patience_of(brief: Brief) -> float:
    return math.sqrt(brief.site.land.area) / 2


class Traffic:
    def __init__(self, brief: Brief, graph: Graph) -> None:
        self._brief, served = brief, list(graph.door_places)
        attraction, patience = brief.attraction[served], patience_of(brief)
        entities = [brief.entities[index] for index in served]
        self.minutes = np.array([DURATION.of(e) or brief.plan.visit_minutes for e in entities])
        self.state: SteadyState | None = None
        if not (visitors := brief.plan.visitors):
            gates, doors = list(graph.gates), list(graph.doors)
            self.footfall = footfall(graph.edges, graph.metres, gates, doors, attraction, patience)
            return
        routes = Routes(graph.edges, graph.metres, len(graph.points), graph.stops, AS_SHORT)
        walks = routes.totals[:, graph.doors]
        capacity = np.array([CAPACITY.of(entity) or math.inf for entity in entities]) / 60
        pull, on_foot = pulls(walks, attraction, patience), minutes_to_walk(walks)
        self.state = steady_state(visitors, pull, on_foot, attraction, self.minutes, capacity)
        trips = self.state.trips
        self.footfall = Footfall(routes.loads(graph.doors, trips), trips, walks)

    @property
    def people(self) -> np.ndarray:
        """A minute, on each edge. Nobody is counted without a design day."""
        return self.footfall.flows * (self.state.walks_a_minute if self.state else 0)

    @property
    def widths(self) -> np.ndarray:
        """What each edge should have."""
        return np.minimum(width_for(self._brief, self.people), max(WIDEST, width_of(self._brief)))


def width_for(brief: Brief, people: np.ndarray) -> np.ndarray:
    """The least width, or else the next whole metre that carries so many people a minute."""
    needed, least = people / brief.plan.flow_limit, width_of(brief)
    return np.where(needed <= least, least, np.ceil(needed - 1e-9))
