"""The streets that a layout should have, for the search to build along."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from blockplan._grid.street_field import nearest_streets
from blockplan._model.brief import Brief
from blockplan._model.graph import DEAD_END
from blockplan._model.grid import Grid
from blockplan._model.land import buildable_land, fixed_ground
from blockplan._model.problem import StreetField
from blockplan._model.tolerances import ON_LINE, PAVED_HALF
from blockplan._visitors.footfall import shares
from blockplan._visitors.queue_room import ROOM_A_PERSON
from blockplan._visitors.traffic import Traffic, patience_of
from blockplan._walkways.concourse import Concourse
from blockplan._walkways.design import design
from blockplan._walkways.design.dense import Dense
from blockplan._walkways.design.merit import Merit
from blockplan._walkways.reach import Reachable

_SPARE = 1.2  # times the width that a street's flow needs, for flows shift when entities do
# What an entity costs the objective, times their number: for each metre that it is from a street,
# and for a door down a dead end. Tuned, like the next two, on the design-day benchmarks.
_SET_BACK, _DEAD_END = 0.25 / 30, 0.5
_DEPTHS, _DEPTH_COSTS = (12, 28, 200), (0, 1, 1.5)  # metres down a dead end, and how much it counts
_WALKING = 1.2  # the exponent of the mean walk in the objective


@dataclass(frozen=True, eq=False)
class Streets:
    """The arrays have a value for each line."""

    lines: tuple[shapely.LineString, ...]  # short pieces
    depths: np.ndarray  # from a through route
    walks: np.ndarray  # the mean walk from there
    mean_walk: float
    ground: BaseGeometry  # to be kept clear
    queue_rooms: dict[int, float]  # m², by position in the programme

    def field(self, grid: Grid, entities: int) -> StreetField:
        """What each block costs an entity, for how it lies to these streets."""
        metres, heading, line = nearest_streets(grid, self.lines)
        depth = np.interp(metres + self.depths[line], _DEPTHS, _DEPTH_COSTS)
        cost = (_SET_BACK * metres + _DEAD_END * depth) / entities
        # An entity's visitors both come and go.
        walk = 2 * _WALKING * (metres + self.walks[line]) / self.mean_walk
        return StreetField(heading, cost, walk - 2 * _WALKING)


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
    cores = [_core(s, give) if can else s for s, can in zip(shapes, can_yield, strict=True)]
    staying = [shape for shape, can in zip(shapes, can_yield, strict=True) if not can]
    if (reach := Reachable(brief, cores)).missed:
        return None
    graph = design(concourse := Concourse(reach, grid))
    traffic = Traffic(brief, graph)
    is_door = np.isin(graph.edges, graph.doors[graph.degrees()[graph.doors] == 1]).any(axis=1)
    is_street = ~is_door | (graph.metres > DEAD_END) | np.isin(graph.edges, graph.gates).any(axis=1)
    if not is_street.any():
        return None
    widths = np.maximum(traffic.widths, _SPARE * traffic.people / brief.plan.flow_limit)
    strips = shapely.buffer(graph.lines, PAVED_HALF * widths)
    dense = Dense(graph.lines[is_street], 2 * concourse.width, [])
    near = KDTree(dense.points).query
    to_doors = dijkstra(dense.matrix, False, near(graph.points[graph.doors])[1]).T
    pull = shares(brief.attraction * np.exp(-np.minimum(to_doors / patience_of(brief), 500)))
    walks = (pull * np.where(np.isfinite(to_doors), to_doors, 0)).sum(axis=1)
    through = shapely.get_coordinates(graph.lines[graph.through(concourse.landmarks)])
    sources = np.unique(near(np.concatenate([through, graph.points[graph.gates]]))[1])
    depths = np.minimum(dijkstra(dense.matrix, False, sources, min_only=True), 1e6)
    queues = traffic.state.arrivals * traffic.state.waits if traffic.state else []
    return Streets(
        tuple(shapely.linestrings(dense.points[dense.edges])),
        depths[dense.edges].mean(axis=1),
        walks[dense.edges].mean(axis=1),
        max(traffic.footfall.mean_walk, concourse.width),
        shapely.union_all(strips[is_street]).difference(shapely.union_all(staying).buffer(ON_LINE)),
        {index: ROOM_A_PERSON * people for index, people in enumerate(queues) if people >= 1},
    )


def open_walk(brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry]) -> float:
    """The mean walk, were there a walkway wherever one fits. Infinite if some entity is cut off."""
    reach = Reachable(brief, shapes)
    return np.inf if reach.missed else Merit(Concourse(reach, grid)).open_walk


def _has_elbow_room(shape: BaseGeometry, land: BaseGeometry, cell_size: float) -> bool:
    """Whether it could step a block aside, whichever side a street takes."""
    return bool(land.covers(shape.buffer(cell_size, join_style="mitre")))


def _core(shape: BaseGeometry, give: float) -> BaseGeometry:
    """The shape with its walls set back and its corners rounded, if that leaves it in one piece."""
    depth = give * 4 * shape.area / shape.length
    core = shape.buffer(-2 * depth).buffer(depth, quad_segs=3)
    return core if core.geom_type == "Polygon" and not core.is_empty else shape
