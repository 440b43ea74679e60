"""What an organiser prices a stand by: its open sides, and how many pass it."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.graph import Graph
from blockplan._model.tolerances import NOISE
from blockplan._model.walkways import Front
from blockplan._walkways.sections import normals

_LEAST_FRONT, _MOST_OF_IT = 2.0, 0.8  # metres of a side that must be on an aisle, or else its share
_STEP_OUT = 0.3  # metres in front of a side, at which the aisle is looked for


def fronts_of(
    shapes: Sequence[BaseGeometry], paving: BaseGeometry, graph: Graph, flows: np.ndarray
) -> tuple[Front, ...]:
    is_aisle = ~np.isin(graph.edges, graph.doors[graph.degrees()[graph.doors] == 1]).any(axis=1)
    aisles, found = shapely.STRtree(graph.lines[is_aisle]), []
    for shape in shapes:
        hull = shapely.orient_polygons(shape.convex_hull.simplify(2 * NOISE), exterior_cw=True)
        corners = shapely.get_coordinates(hull)
        outwards = _STEP_OUT * normals(np.diff(corners, axis=0))
        sides = shapely.linestrings(np.stack([corners[:-1] + outwards, corners[1:] + outwards], 1))
        nearby = shapely.clip_by_rect(paving, *hull.buffer(1).bounds).buffer(0)
        fronts = shapely.intersection(sides, nearby)
        enough = np.minimum(_LEAST_FRONT, _MOST_OF_IT * shapely.length(sides))
        is_open = shapely.length(fronts) >= enough
        middles = shapely.centroid(fronts[is_open])
        gaps = aisles.query_nearest(middles, return_distance=True, all_matches=False)[1]
        beside = aisles.query(middles, "dwithin", gaps + NOISE)[1] if len(gaps) else []
        found.append(Front(int(is_open.sum()), float(flows[is_aisle][beside].max(initial=0))))
    return tuple(found)
