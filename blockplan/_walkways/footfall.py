"""Who walks where: a gravity model on the network. docs/walkways.md states it."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

GATE_SHARE = 0.2  # a visit to nine attractions is ten walks, of which two begin or end at a gate


class Footfall(NamedTuple):
    flows: np.ndarray  # for each edge, the share of all walks that use it
    mean_walk: float
    longest_exit_walk: float
    between_doors: np.ndarray


def footfall(
    edges: np.ndarray,
    lengths: np.ndarray,
    gates: list[int],
    doors: list[int],
    attraction: np.ndarray,
    patience: float,
) -> Footfall:
    """`edges` are distinct pairs of nodes. A pull falls to 1/e over `patience` metres."""
    size = max(edges.max(initial=0), *gates, *doors) + 1
    graph = csr_array((lengths, edges.T), shape=(size, size))
    distance, previous = dijkstra(graph, False, [*gates, *doors], return_predecessors=True)
    walks = distance[:, doors]
    pull = attraction * np.exp(-np.minimum(walks / patience, 500)) * np.isfinite(walks)
    np.fill_diagonal(pull[len(gates) :], 0)
    choice = _shares(pull)
    from_gates = _shares(choice[: len(gates)].ravel()).reshape(len(gates), -1)
    from_doors = _shares((attraction[:, None] * choice[len(gates) :]).ravel()).reshape(
        len(doors), -1
    )
    trips = np.concatenate([GATE_SHARE * from_gates, (1 - GATE_SHARE) * from_doors])
    trips /= trips.sum() or 1
    number = {
        (a, b): edge for edge, pair in enumerate(edges.tolist()) for a, b in (pair, pair[::-1])
    }
    flows = np.zeros(len(edges))
    for origin, tree in enumerate(previous.tolist()):
        passing = np.bincount(doors, trips[origin], size).tolist()
        for node in np.argsort(-distance[origin]).tolist():
            if tree[node] >= 0 and passing[node]:
                flows[number[node, tree[node]]] += passing[node]
                passing[tree[node]] += passing[node]
    between = walks[len(gates) :]
    return Footfall(
        flows,
        float((from_doors * np.where(from_doors > 0, between, 0)).sum()),
        float(walks[: len(gates)].min(axis=0).max()),
        between,
    )


def _shares(values: np.ndarray) -> np.ndarray:
    totals = values.sum(axis=-1, keepdims=True)
    return np.asarray(np.divide(values, totals, out=np.zeros_like(values), where=totals > 0))
