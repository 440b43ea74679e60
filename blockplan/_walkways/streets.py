"""The streets that a layout should have, for the search to build along."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._walkways.design import design
from blockplan._walkways.design.merit import Merit
from blockplan._walkways.graph import DEAD_END
from blockplan._walkways.queue_room import ROOM_A_PERSON
from blockplan._walkways.terrain import Terrain
from blockplan._walkways.traffic import Traffic

_SPARE = 1.2  # flows shift when entities do


@dataclass(frozen=True)
class Streets:
    lines: Sequence[LineString]
    ground: BaseGeometry  # to be kept clear
    through_ground: BaseGeometry  # that of the through routes
    on_through_routes: frozenset[int]  # the entities whose doors are
    queue_rooms: dict[int, float]  # m², by entity


def plan_streets(
    brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry], give: float
) -> Streets | None:
    """Entities that can move yield `give` of their side, so that streets need not bend round their
    corners and can pass between neighbours. None if some entity cannot be reached."""
    cores = [
        shape if entity.fixed is not None or not give else _core(shape, give)
        for entity, shape in zip(brief.entities, shapes, strict=True)
    ]
    terrain = Terrain(brief, grid, cores)
    if len(terrain.landings) < len(shapes):
        return None
    graph = design(terrain)
    traffic = Traffic(brief, graph)
    is_door = np.isin(graph.edges, graph.doors[graph.degrees()[graph.doors] == 1]).any(axis=1)
    is_street = (
        ~is_door | (graph.lengths > DEAD_END) | np.isin(graph.edges, graph.gates).any(axis=1)
    )
    widths = np.maximum(traffic.widths, _SPARE * traffic.people / brief.plan.flow_limit)
    strips = shapely.buffer(graph.lines, 0.51 * widths)
    is_served = graph.depths(terrain.landmarks)[graph.doors] <= DEAD_END
    queues = traffic.state.arrivals * traffic.state.waits if traffic.state else []
    return Streets(
        list(graph.lines[is_street]),
        shapely.union_all(strips[is_street]),
        shapely.union_all(strips[graph.through(terrain.landmarks)]),
        frozenset(np.flatnonzero(is_served).tolist()),
        {index: ROOM_A_PERSON * people for index, people in enumerate(queues) if people >= 1},
    )


def open_walk(brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry]) -> float:
    """The mean walk, were there a walkway wherever one fits. Infinite if some entity is cut off."""
    terrain = Terrain(brief, grid, shapes)
    return Merit(terrain).open_walk if len(terrain.landings) == len(shapes) else np.inf


def _core(shape: BaseGeometry, give: float) -> BaseGeometry:
    """Rounded, and in one piece."""
    depth = give * 4 * shape.area / shape.length
    core = shape.buffer(-2 * depth).buffer(depth, quad_segs=3)
    return core if core.geom_type == "Polygon" and not core.is_empty else shape
