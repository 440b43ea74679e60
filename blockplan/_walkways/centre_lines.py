"""A layout's centre lines from its gates to its doors: newly designed, as drawn, or mended."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points

from blockplan._model.graph import Graph, Place, place_of
from blockplan._model.tolerances import NOISE, ON_LINE
from blockplan._model.walkways import DrawnWalkways
from blockplan._walkways.concourse import Concourse
from blockplan._walkways.design import design
from blockplan._walkways.mending import mended
from blockplan._walkways.reach import way_in


def designed(concourse: Concourse, streets: Sequence[LineString] = ()) -> Graph:
    return _to_the_walls(concourse, design(concourse, streets))


def _to_the_walls(concourse: Concourse, graph: Graph) -> Graph:
    """With the last steps from each landing to its door, and from each start to its gate."""
    ground = concourse.reach.ground.buffer(NOISE)
    starts = zip(graph.gate_places, concourse.entrances, strict=True)
    gates = [_last_steps(start, entrance.point, ground) for start, entrance in starts]
    walls = shapely.boundary(concourse.shapes)
    doors = {index: _last_steps(at, walls[index]) for index, at in graph.door_places.items()}
    lines = [*graph.lines, *map(LineString, [*gates, *doors.values()])]
    ends = {index: steps[-1] for index, steps in doors.items()}
    return Graph(lines, [steps[-1] for steps in gates], ends, graph.old_paths)


def _last_steps(
    start: Place, target: BaseGeometry, ground: BaseGeometry | None = None
) -> list[Place]:
    end = nearest_points(target, Point(start))[0].coords[0]
    is_clear = ground is None or ground.covers(LineString([start, end]))
    return [start, end if is_clear and math.dist(start, end) > ON_LINE else start]


def as_drawn(concourse: Concourse, drawn: DrawnWalkways) -> Graph | None:
    """The centre lines that came with a layout. If an edit has left them behind, they are mended
    where that is asked for, and otherwise there are none."""
    graph = _unchanged(concourse, drawn)
    if graph or not drawn.is_to_mend:
        return graph
    return _to_the_walls(concourse, mended(concourse, drawn))


def _unchanged(concourse: Concourse, drawn: DrawnWalkways) -> Graph | None:
    reach, width = concourse.reach, concourse.width
    if reach.missed or not drawn.lines or not all(drawn.doors):
        return None
    ends = np.array([line.coords[end] for line in drawn.lines for end in (0, -1)])
    wanted = shapely.get_coordinates([*(e.point for e in reach.gates), *drawn.doors])
    stops = [place_of(ends[np.hypot(*(ends - point).T).argmin()]) for point in wanted]
    gates, doors = stops[: len(reach.gates)], stops[len(reach.gates) :]
    # Only the last steps to a door or a gate may come nearer to a wall than half a width.
    last_steps = [*drawn.doors, *(way_in(e.point, start) for e, start in reach.gates.items())]
    lines = shapely.union_all(drawn.lines)
    inner = lines.difference(shapely.union_all(shapely.buffer(last_steps, width, quad_segs=2)))
    if not (
        shapely.dwithin(shapely.points(doors), shapely.boundary(reach.shapes), 2 * NOISE).all()
        and shapely.dwithin(lines, list(reach.gates.values()), width).all()
        and (inner.is_empty or reach.space.buffer(2 * NOISE).covers(inner))
    ):
        return None
    graph = Graph(drawn.lines, gates, dict(enumerate(doors)), concourse.old_paths)
    return graph if graph.joins(reach.pieces) else None
