"""How many visitors pass a stand, which an organiser prices it by."""

import numpy as np
import shapely

from blockplan._model.graph import Graph
from blockplan._model.open_sides import Sides
from blockplan._model.tolerances import NOISE

_STEP_OUT = 0.3  # metres in front of a side, from which its aisle is looked for


def passing(sides: Sides, graph: Graph, flows: np.ndarray) -> tuple[float, ...]:
    """For each stand, the share of all walks on the busiest aisle along one of its open sides."""
    is_aisle = ~np.isin(graph.edges, graph.doors[graph.degrees()[graph.doors] == 1]).any(axis=1)
    fronts = (sides.starts + sides.spans / 2 + _STEP_OUT * sides.outwards)[sides.is_open]
    shares = np.zeros(len(sides.starts))
    if len(fronts) and is_aisle.any():
        aisles = shapely.STRtree(graph.lines[is_aisle])
        points = shapely.points(fronts.real, fronts.imag)
        gaps = aisles.query_nearest(points, return_distance=True, all_matches=False)[1]
        front, beside = aisles.query(points, "dwithin", gaps + NOISE)
        np.maximum.at(shares, np.nonzero(sides.is_open)[0][front], flows[is_aisle][beside])
    return tuple(shares.tolist())
