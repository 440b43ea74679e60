"""The cheapest routes through a network, and what they carry."""

from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array, eye_array
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import spsolve_triangular

AS_SHORT = 0.1  # metres: nobody can tell two routes apart that differ by less
_MOST_STATES = 100_000  # that are worked on at once, which bounds the memory


class Routes:
    """From some nodes. `edges` are distinct pairs of nodes, and `costs` may be in any unit.

    Routes that differ by no more than `tie`, as many do on a grid of aisles, share their trips.
    Without it, one takes all. `totals` has the cost from each origin to each node.

    A state is an origin and a node. From each, trips step back towards their origin.
    """

    def __init__(
        self,
        edges: np.ndarray,
        costs: np.ndarray,
        size: int,
        origins: np.ndarray,
        tie: float | None = None,
    ) -> None:
        self._edges, self._costs, self._size, self._tie = edges, costs, size, tie
        graph = csr_array((np.maximum(costs, 1e-9), edges.T), shape=(size, size))
        found = dijkstra(graph, False, origins, return_predecessors=tie is None)
        self.totals: np.ndarray = found[0] if tie is None else found
        self._previous: np.ndarray | None = found[1] if tie is None else None

    def loads(self, ends: np.ndarray, trips: np.ndarray) -> np.ndarray:
        """The trips on each edge, given those from each origin to each of `ends`."""
        count = max(1, _MOST_STATES // self._size)
        batches = (slice(first, first + count) for first in range(0, len(trips), count))
        return np.sum([self._loads(batch, ends, trips[batch]) for batch in batches], axis=0)

    def _loads(self, origins: slice, ends: np.ndarray, trips: np.ndarray) -> np.ndarray:
        """What passes a state is what ends there and what steps back to it. With the states in
        order of their cost, those equations are triangular."""
        state, earlier, edge, share = self._steps(origins)
        firsts, count = self._size * np.arange(len(trips))[:, None], self._size * len(trips)
        rank = np.empty(count, np.intc)
        rank[(firsts + np.argsort(-self.totals[origins])).ravel()] = np.arange(count)
        back = csc_array((share, (rank[earlier], rank[state])), shape=(count, count))
        ending = np.bincount(rank[firsts + ends].ravel(), trips.ravel(), count)
        equations = eye_array(count, format="csc") - back
        passing = spsolve_triangular(equations, ending, overwrite_A=True, unit_diagonal=True)
        return np.bincount(edge, share * passing[rank[state]], len(self._edges))

    def loads_by_end(self, ends: np.ndarray, trips: np.ndarray) -> csr_array:
        """As `loads`, with a row for each end. It is for a few origins."""
        back, along = self._step_matrices
        origin, end = np.nonzero(trips)
        where = end, origin * self._size + ends[end]
        passed = moving = csr_array((trips[origin, end], where), (len(ends), self.totals.size))
        while (moving := moving @ back).nnz:
            passed = passed + moving
        return passed @ along

    @cached_property
    def _step_matrices(self) -> tuple[csr_array, csr_array]:
        """From each state to those before it, and to the edges that lead there."""
        (state, earlier, edge, share), count = self._steps(slice(None)), self.totals.size
        back = csr_array((share, (state, earlier)), shape=(count, count))
        return back, csr_array((share, (state, edge)), shape=(count, len(self._edges)))

    def _steps(self, origins: slice) -> tuple[np.ndarray, ...]:
        """For each step back: its state, the one before, its edge, and its share of the trips."""
        start, end = np.concatenate([self._edges, self._edges[:, ::-1]]).T
        if self._previous is not None:
            is_taken = self._previous[origins][:, end] == start
        else:
            before, after = (self.totals[origins].take(node, axis=1) for node in (start, end))
            is_taken = (before < after) & (before + np.tile(self._costs, 2) <= after + self._tie)
        origin, arc = np.nonzero(is_taken)
        state, earlier = origin * self._size + end[arc], origin * self._size + start[arc]
        return state, earlier, arc % len(self._edges), 1 / np.bincount(state)[state]
