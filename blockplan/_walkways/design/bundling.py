"""A first network, worn as trails are: the more who go a way, the more it draws others."""

import numpy as np
import shapely

from blockplan._model.graph import Graph, place_of
from blockplan._visitors.routes import Routes
from blockplan._walkways.concourse import Concourse
from blockplan._walkways.design.merit import Merit

_UNWORN = np.geomspace(0.06, 0.002, 6)  # the share of walks that untrodden ground is taken to have
_DOOR_ROUNDS = 3  # the first so many also choose the doors
_TIGHT = 1.15  # what a metre costs that hugs a wall or a shore, against one in the open
_HUGGING = 0.6  # walkway widths from the edge of where a centre line can run
_MEMORY = 0.3  # the share of a trail's wear that lasts into the next round


def bundle(concourse: Concourse, merit: Merit) -> Graph:
    """Routes all trips again and again. An edge's paving is paid by those who last used it."""
    roadmap, doors = concourse.roadmap, merit.doors.copy()
    edges, size, is_new = roadmap.edges, len(roadmap.points), ~concourse.is_old_edge
    is_tight = is_new & (roadmap.clearance[edges].min(axis=1) < _HUGGING * concourse.width)
    worn = np.zeros(len(edges))
    for turn, unworn in enumerate(_UNWORN):
        dearness = np.where(is_tight, _TIGHT, 1) + is_new * merit.paving / (worn + unworn)
        origins = np.concatenate([concourse.gates, doors])[merit.origins]
        routes = Routes(edges, roadmap.metres * dearness, size, origins)
        if turn < _DOOR_ROUNDS:
            doors = _best_doors(concourse, merit, routes.totals)
        loads = routes.loads(doors, merit.trips)
        # At first a trail also draws those who pass close by.
        passing = np.bincount(edges.ravel(), loads.repeat(2), size)[edges].min(axis=1) / 2
        worn = _MEMORY * worn + (1 - _MEMORY) * (passing if turn < len(_UNWORN) - 2 else loads)
    return Graph(
        shapely.linestrings(roadmap.points[edges[loads > 0]]),
        map(place_of, roadmap.points[concourse.gates]),
        dict(zip(concourse.landings, map(place_of, roadmap.points[doors]), strict=True)),
        concourse.old_paths,
    )


def _best_doors(concourse: Concourse, merit: Merit, costs: np.ndarray) -> np.ndarray:
    doors = []
    for exchange, spots in zip(merit.exchange.T, concourse.landings.values(), strict=True):
        walking = exchange[exchange > 0] @ costs[exchange > 0][:, spots.points]
        doors.append(spots.points[(walking + exchange.sum() * spots.awkwardness).argmin()])
    return np.array(doors)
