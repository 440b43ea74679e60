"""How long it takes everyone to leave by the nearest open gate."""

from collections.abc import Sequence

import numpy as np

from blockplan._model.graph import Graph
from blockplan._model.walkways import Clearing
from blockplan._visitors.footfall import Routes, minutes_to_walk

EXIT_FLOW = 82.0  # people a minute through a metre of level exit


class Exits:
    """Each walkway and gate lets people through at its own rate, from when they reach it. The time
    is that of the slowest, with the walk that remains after it."""

    def __init__(
        self,
        graph: Graph,
        people: np.ndarray,  # at each door
        widths: np.ndarray,
        gate_widths: np.ndarray,
        names: Sequence[str],  # of each edge, then of each gate, then of each door
    ) -> None:
        self._graph, self._people, self._names = graph, people, names
        self._widths = np.concatenate([widths, gate_widths])
        self._routes = Routes(graph.edges, graph.metres, len(graph.points), graph.gates)

    def with_all_open(self) -> Clearing:
        return self._clear(closed=None)

    def less_the_widest(self) -> Clearing:
        """Of equally wide gates, the one whose loss is worst."""
        gates = self._widths[len(self._graph.edges) :]
        cases = [self._clear(int(gate)) for gate in np.flatnonzero(gates >= gates.max() - 1e-6)]
        return max(cases, key=lambda case: np.inf if case.minutes is None else case.minutes)

    def _clear(self, closed: int | None) -> Clearing:
        graph, edges = self._graph, len(self._graph.edges)
        metres = self._routes.totals[:, graph.doors].copy()
        name = None if closed is None else self._names[edges + closed]
        if closed is not None:
            metres[closed] = np.inf
        gate, walks = metres.argmin(axis=0), metres.min(axis=0)
        if not np.isfinite(walks).all():
            return Clearing(None, "some visitors have no other way out", name)
        passing, slowest, limit = np.zeros(len(self._widths)), 0.0, ""
        # Those with at least this far to walk cannot be out before they have all passed.
        for door in np.argsort(-walks):
            trips = np.zeros(metres.shape)
            trips[gate[door], door] = self._people[door]
            own = np.concatenate([self._routes.loads(graph.doors, trips), trips.sum(axis=1)])
            passing += own
            delays = (own > 0) * passing / (EXIT_FLOW * self._widths)
            place, walking = int(delays.argmax()), minutes_to_walk(walks[door])
            if self._people[door] and walking + delays[place] > slowest:
                slowest = walking + delays[place]
                limit = f"{self._names[place]}, {self._widths[place]:.3g} m wide"
                if walking > delays[place]:
                    start = self._names[len(self._widths) + door]
                    limit = f"the walk of {walks[door]:,.0f} m from {start}"
        return Clearing(float(slowest), limit, name)
