"""The cheapest routes through a network, and what they carry."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

AS_SHORT = 0.1  # metres: nobody can tell two routes apart that differ by less


class Routes:
    """From some nodes. `edges` are distinct pairs of nodes, and `costs` may be in any unit.

    Routes that differ by no more than `tie`, as many do on a grid of aisles, share their trips.
    Without it, one takes all. `totals` has the cost from each origin to each node.
    """

    def __init__(
        self,
        edges: np.ndarray,
        costs: np.ndarray,
        size: int,
        origins: np.ndarray,
        tie: float | None = None,
    ) -> None:
        graph = csr_array((np.maximum(costs, 1e-9), edges.T), shape=(size, size))
        self.totals, previous = dijkstra(graph, False, origins, return_predecessors=True)
        start, end = np.concatenate([edges, edges[:, ::-1]]).T
        if tie is None:
            is_taken = previous[:, end] == start
        else:
            before, after = self.totals[:, start], self.totals[:, end]
            is_taken = (before < after) & (before + np.tile(costs, 2) <= after + tie)
        # A state is an origin and a node. From each, trips step back towards their origin.
        origin, arc = np.nonzero(is_taken)
        state, earlier, states = origin * size + end[arc], origin * size + start[arc], previous.size
        share = 1 / np.bincount(state)[state]
        self._back = csr_array((share, (state, earlier)), shape=(states, states))
        self._along = csr_array((share, (state, arc % len(edges))), shape=(states, len(edges)))

    def loads(self, ends: np.ndarray, trips: np.ndarray, is_by_end: bool = False) -> np.ndarray:
        """The trips on each edge, given those from each origin to each of `ends`. With `is_by_end`,
        there is a row for each end."""
        origin, end = np.nonzero(trips)
        where = end * is_by_end, origin * self.totals.shape[1] + ends[end]
        shape = len(ends) if is_by_end else 1, self.totals.size
        passed = moving = csr_array((trips[origin, end], where), shape=shape)
        while (moving := moving @ self._back).nnz:
            passed = passed + moving
        loads = (passed @ self._along).toarray()
        return np.asarray(loads if is_by_end else loads[0])
