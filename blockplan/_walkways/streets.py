"""The streets that a layout should have, for the search to build along."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.land import buildable_land, fixed_ground
from blockplan._model.walkways import Streets
from blockplan._walkways.design import design
from blockplan._walkways.design.dense import Dense
from blockplan._walkways.design.merit import Merit
from blockplan._walkways.footfall import shares
from blockplan._walkways.graph import DEAD_END
from blockplan._walkways.queue_room import ROOM_A_PERSON
from blockplan._walkways.terrain import Terrain
from blockplan._walkways.traffic import Traffic, patience_of

_SPARE = 1.2  # flows shift when entities do


def plan_streets(
    brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry], give: float
) -> Streets | None:
    """Entities with room to move yield `give` of their side, so that streets need not bend round
    their corners and can pass between neighbours. None if some entity cannot be reached."""
    land = buildable_land(brief).difference(fixed_ground(brief))
    can_yield = [
        bool(give) and entity.fixed is None and _has_elbow_room(shape, land, grid.cell_size)
        for entity, shape in zip(brief.entities, shapes, strict=True)
    ]
    cores = [
        _core(shape, give) if can else shape for shape, can in zip(shapes, can_yield, strict=True)
    ]
    staying = [shape for shape, can in zip(shapes, can_yield, strict=True) if not can]
    terrain = Terrain(brief, grid, cores)
    if len(terrain.landings) < len(shapes):
        return None
    graph = design(terrain)
    traffic = Traffic(brief, graph)
    is_door = np.isin(graph.edges, graph.doors[graph.degrees()[graph.doors] == 1]).any(axis=1)
    is_street = (
        ~is_door | (graph.lengths > DEAD_END) | np.isin(graph.edges, graph.gates).any(axis=1)
    )
    if not is_street.any():
        return None
    widths = np.maximum(traffic.widths, _SPARE * traffic.people / brief.plan.flow_limit)
    strips = shapely.buffer(graph.lines, 0.51 * widths)
    dense = Dense(graph.lines[is_street], 2 * terrain.width, [])
    near = KDTree(dense.points).query
    to_doors = dijkstra(dense.matrix, False, near(graph.points[graph.doors])[1]).T
    pull = shares(brief.attraction * np.exp(-np.minimum(to_doors / patience_of(brief), 500)))
    walks = (pull * np.where(np.isfinite(to_doors), to_doors, 0)).sum(axis=1)
    through = shapely.get_coordinates(graph.lines[graph.through(terrain.landmarks)])
    sources = np.unique(near(np.concatenate([through, graph.points[graph.gates]]))[1])
    depths = np.minimum(dijkstra(dense.matrix, False, sources, min_only=True), 1e6)
    queues = traffic.state.arrivals * traffic.state.waits if traffic.state else []
    return Streets(
        tuple(shapely.linestrings(dense.points[dense.edges])),
        depths[dense.edges].mean(axis=1),
        walks[dense.edges].mean(axis=1),
        max(traffic.footfall.mean_walk, terrain.width),
        shapely.union_all(strips[is_street]).difference(shapely.union_all(staying).buffer(1e-3)),
        {index: ROOM_A_PERSON * people for index, people in enumerate(queues) if people >= 1},
    )


def open_walk(brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry]) -> float:
    """The mean walk, were there a walkway wherever one fits. Infinite if some entity is cut off."""
    terrain = Terrain(brief, grid, shapes)
    return Merit(terrain).open_walk if len(terrain.landings) == len(shapes) else np.inf


def _has_elbow_room(shape: BaseGeometry, land: BaseGeometry, cell_size: float) -> bool:
    """Whether it could step a block aside, whichever side a street takes."""
    return bool(land.covers(shape.buffer(cell_size, join_style="mitre")))


def _core(shape: BaseGeometry, give: float) -> BaseGeometry:
    """Rounded, and in one piece."""
    depth = give * 4 * shape.area / shape.length
    core = shape.buffer(-2 * depth).buffer(depth, quad_segs=3)
    return core if core.geom_type == "Polygon" and not core.is_empty else shape
