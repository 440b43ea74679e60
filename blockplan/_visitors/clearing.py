"""How long it takes everyone to leave by the nearest open gate."""

from collections.abc import Sequence

import numpy as np

from blockplan._model.graph import Graph
from blockplan._model.walkways import Clearing
from blockplan._visitors.footfall import minutes_to_walk, shares
from blockplan._visitors.routes import AS_SHORT, Routes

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
        self._routes = Routes(graph.edges, graph.metres, len(graph.points), graph.gates, AS_SHORT)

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
        walks = metres.min(axis=0).round(4)
        if not np.isfinite(walks).all():
            return Clearing(None, "some visitors have no other way out", name)
        trips = shares(1.0 * (metres <= walks + AS_SHORT).T).T * self._people
        own = np.hstack([self._routes.loads(graph.doors, trips, is_by_end=True), trips.T])
        # Those with at least this far to walk cannot be out before they have all passed.
        passing = (walks[:, None] <= walks + AS_SHORT) @ own
        delays = (own > 0) * passing / (EXIT_FLOW * self._widths)
        walking = minutes_to_walk(walks) * (self._people > 0)
        minutes = (walking[:, None] + delays).round(6)
        # Of places that take equally long, the last is named: a gate, before the walkway to it.
        door, place = np.argwhere(minutes == minutes.max())[-1]
        limit = f"{self._names[place]}, {self._widths[place]:.3g} m wide"
        if walking[door] > delays[door, place]:
            limit = f"the walk of {walks[door]:,.0f} m from {self._names[len(self._widths) + door]}"
        return Clearing(float(minutes.max()), limit, name)
