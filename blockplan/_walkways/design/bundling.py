"""A first network, worn as trails are: the more who go a way, the more it draws others."""

import numpy as np
import shapely

from blockplan._walkways.design.merit import Merit
from blockplan._walkways.footfall import Routes
from blockplan._walkways.graph import Graph, place_of
from blockplan._walkways.terrain import Terrain

_UNWORN = np.geomspace(0.06, 0.002, 6)  # the share of walks that untrodden ground is taken to have
_DOOR_ROUNDS = 3
_TIGHT = 1.15  # a metre along a wall or a shore


def bundle(terrain: Terrain, merit: Merit) -> Graph:
    """Slope scaling: each round, an edge's cost of paving is shared among those who last used
    it."""
    roadmap, doors = terrain.roadmap, merit.doors.copy()
    edges, size, is_new = roadmap.edges, len(roadmap.points), ~terrain.is_old_edge
    is_tight = is_new & (roadmap.clearance[edges].min(axis=1) < 0.6 * terrain.width)
    worn = np.zeros(len(edges))
    for turn, unworn in enumerate(_UNWORN):
        costs = np.where(is_tight, _TIGHT, 1) + is_new * merit.paving / (worn + unworn)
        origins = np.concatenate([terrain.gates, doors])[merit.origins]
        routes = Routes(edges, roadmap.lengths * costs, size, origins)
        if turn < _DOOR_ROUNDS:
            doors = _best_doors(terrain, merit, routes.metres)
        loads = routes.loads(doors, merit.trips)
        # At first a trail also draws those who pass close by.
        passing = np.bincount(edges.ravel(), loads.repeat(2), size)[edges].min(axis=1) / 2
        worn = 0.3 * worn + 0.7 * (passing if turn < len(_UNWORN) - 2 else loads)
    return Graph(
        shapely.linestrings(roadmap.points[edges[loads > 0]]),
        map(place_of, roadmap.points[terrain.gates]),
        dict(zip(terrain.landings, map(place_of, roadmap.points[doors]), strict=True)),
        terrain.old_paths,
    )


def _best_doors(terrain: Terrain, merit: Merit, costs: np.ndarray) -> np.ndarray:
    doors = []
    for exchange, spots in zip(merit.exchange.T, terrain.landings.values(), strict=True):
        walking = exchange[exchange > 0] @ costs[exchange > 0][:, spots.points]
        doors.append(spots.points[(walking + exchange.sum() * spots.awkwardness).argmin()])
    return np.array(doors)
