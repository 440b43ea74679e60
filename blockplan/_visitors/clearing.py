"""How long it takes everyone to leave by the nearest open gate."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array, hstack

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
        # Whoever reaches a link is out already, and a closed door leads to none.
        metres = np.where(graph.is_link, np.inf, graph.metres)
        self._routes = Routes(graph.edges, metres, len(graph.points), graph.gates, AS_SHORT)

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
        own = hstack([self._routes.loads_by_end(graph.doors, trips), csr_array(trips.T)]).tocoo()
        doors, places, people = (values[own.data > 0] for values in (own.row, own.col, own.data))
        delays = _no_nearer(places, walks[doors], people) / (EXIT_FLOW * self._widths[places])
        walking = minutes_to_walk(walks[doors])
        minutes = (walking + delays).round(6)
        # Of places that take equally long, the last is named: a gate, before the walkway to it.
        worst = np.lexsort((places, doors, minutes))[-1]
        door, place = doors[worst], places[worst]
        limit = f"{self._names[place]}, {self._widths[place]:.3g} m wide"
        if walking[worst] > delays[worst]:
            limit = f"the walk of {walks[door]:,.0f} m from {self._names[len(self._widths) + door]}"
        return Clearing(float(minutes[worst]), limit, name)


def _no_nearer(places: np.ndarray, walks: np.ndarray, people: np.ndarray) -> np.ndarray:
    """For each party at a place, all the people there who have at least as far to walk. Those
    cannot be out before they have all passed."""
    order = np.lexsort((walks, places))
    keys = (places + 1j * (walks + AS_SHORT))[order]  # complex numbers sort by one, then the other
    before = np.append(0, np.cumsum(people[order]))
    firsts, ends = keys.searchsorted(places + 1j * walks), keys.searchsorted(places + 1)
    return np.asarray(before[ends] - before[firsts])
