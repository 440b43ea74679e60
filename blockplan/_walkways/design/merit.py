"""What a network costs: walking, paving and dead ends, all in metres of the mean walk."""

import math

import numpy as np
from scipy.sparse.csgraph import dijkstra

from blockplan._model.graph import DEAD_END, Graph
from blockplan._visitors.footfall import mean_of_trips, pulls, shares, trips_of
from blockplan._visitors.routes import Routes
from blockplan._visitors.traffic import patience_of
from blockplan._walkways.concourse import Concourse

_PAVING = 0.02  # a link pays if it saves its own length to this share of all walks
_ON_PAVING = 0.1  # times as dear, where it is only a route over paving that is drawn
_IN_A_LIVING_PARK = 12  # times as dear, for what must be torn up and closed meanwhile
_DEAD_END = 2.2  # the walkway worth laying for a door in a dead end, in distances between entities
_FEW = 16  # with fewer entities than this, a loop would go round one of them for no reason
_DEPTHS, _DEPTH_COSTS = (0.6, 0.95, 10), (0, 1, 1.5)  # in DEAD_ENDs, and the share of that cost
_MOST_ORIGINS = 40  # doors that trips are taken from, for speed


class Merit:
    """Trips are fixed at those over open land, from the gates and from a sample of the doors."""

    def __init__(self, concourse: Concourse) -> None:
        brief, roadmap, landings = concourse.brief, concourse.roadmap, concourse.landings
        self._concourse, gates = concourse, len(concourse.gates)
        self.paving = _PAVING * (_ON_PAVING if concourse.reach.is_paved else 1)
        self.dead_end = _PAVING * _DEAD_END * math.sqrt(brief.site.land.area / len(brief.entities))
        self.dead_end *= min(1, len(brief.entities) / _FEW)
        if brief.is_addition and not concourse.reach.is_paved:
            self.paving, self.dead_end = _PAVING * _IN_A_LIVING_PARK, 0.0
        attraction = np.maximum(brief.attraction[list(landings)], 0.01)  # all get a door
        middle = roadmap.points[np.concatenate([s.points for s in landings.values()])].mean(axis=0)
        from_middle = np.hypot(*(roadmap.points - middle).T)
        self.doors = np.array([s.points[from_middle[s.points].argmin()] for s in landings.values()])
        sample = np.argsort(-attraction, kind="stable")[:: math.ceil(len(landings) / _MOST_ORIGINS)]
        self.origins = np.concatenate([np.arange(gates), gates + sample])
        stops = np.concatenate([concourse.gates, self.doors])
        walks = np.full((len(stops), len(landings)), np.inf)
        graph = roadmap.graph(roadmap.metres)
        walks[self.origins] = dijkstra(graph, False, stops[self.origins])[:, self.doors]
        choice = shares(pulls(walks, attraction, patience_of(brief)))
        self.trips = trips_of(choice, attraction)[self.origins]
        self.open_walk = mean_of_trips(self.trips, walks[self.origins])
        # The trips between each origin and each door, whichever way they go.
        self.exchange = self.trips.copy()
        self.exchange[gates:, sample] += self.trips[gates:, sample].T
        self.use = self.exchange.sum(axis=0)

    def flows(self, graph: Graph) -> np.ndarray:
        routes = Routes(graph.edges, graph.metres, len(graph.points), graph.stops[self.origins])
        return routes.loads(graph.doors, self.trips)

    def of_depths(self, depths: np.ndarray) -> np.ndarray:
        """The cost of doors so far down a dead end. It is whole just before `DEAD_END`."""
        beyond = (np.minimum(depths, 1e6) + self._concourse.width / 2) / DEAD_END
        return np.asarray(self.dead_end * np.interp(beyond, _DEPTHS, _DEPTH_COSTS))

    def of_walking(self, graph: Graph, kept: np.ndarray) -> float:
        """With the paving. Infinite if some trip has no way."""
        walks = dijkstra(graph.matrix(kept), False, graph.stops[self.origins])[:, graph.doors]
        walking = self.trips[self.trips > 0] @ walks[self.trips > 0]
        return float(walking + self.paving * graph.metres[kept & ~graph.is_old].sum())

    def of_dead_ends(self, graph: Graph, kept: np.ndarray) -> float:
        depths = graph.depths(self._concourse.landmarks, kept)[graph.doors]
        return float(self.of_depths(depths).sum())

    def of(self, graph: Graph) -> float:
        everything = np.ones(len(graph.edges), bool)
        return self.of_walking(graph, everything) + self.of_dead_ends(graph, everything)
