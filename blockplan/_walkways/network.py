"""The walkways of a finished layout, and what they fail to reach."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.outlines import NOISE
from blockplan._model.walkways import DrawnWalkways, Network, Reach
from blockplan._walkways.aisles import Aisles
from blockplan._walkways.design import design
from blockplan._walkways.graph import Graph, Place, place_of
from blockplan._walkways.measure import Walkways, measure
from blockplan._walkways.terrain import Terrain


def lay_walkways(
    brief: Brief,
    grid: Grid,
    shapes: Sequence[BaseGeometry],
    drawn: DrawnWalkways | None = None,
    streets: Sequence[LineString] = (),
    doors: Mapping[int, Place] | None = None,
) -> tuple[Network | None, Reach]:
    """No network if no entity can be reached. `drawn` paving is kept if it reaches them all.

    Indoors all free floor is paving, and `doors` are where the search meant them, in blocks.
    """
    terrain = Terrain(brief, grid, shapes)
    if brief.plan.indoor:
        return _indoors(terrain, grid, drawn, doors or {})
    paved = drawn and Terrain(brief, grid, shapes, drawn.paving)
    reach = Reach(_missed(terrain), _missed(paved) if paved else ())
    if not terrain.landings:
        return None, reach
    if drawn and paved and not reach.by_drawn:
        graph = _as_drawn(paved, drawn) or _to_the_walls(paved, design(paved))
        entrances, paving = paved.entrances, paved.ground
    else:
        graph = _to_the_walls(terrain, design(terrain, streets))
        entrances, paving = terrain.entrances, None
    walkways = Walkways(graph, entrances, terrain.landmarks, _open_walks(terrain, graph), paving)
    return measure(brief, shapes, walkways), reach


def _indoors(
    terrain: Terrain, grid: Grid, drawn: DrawnWalkways | None, doors: Mapping[int, Place]
) -> tuple[Network | None, Reach]:
    """A layout whose aisles are not straight gets its routes as outdoors."""
    if not terrain.landings:
        return None, Reach(_missed(terrain))
    aisles = Aisles(terrain.brief, grid, terrain.shapes)
    if drawn and (graph := _as_drawn(terrain, drawn)):
        entrances = terrain.entrances
    elif straight := aisles.graph(doors):
        graph, entrances = straight
    else:
        graph, entrances = _to_the_walls(terrain, design(terrain)), terrain.entrances
    paving = aisles.paving()
    if not paving.buffer(terrain.width / 4).covers(shapely.multilinestrings(graph.lines)):
        strips = shapely.union_all(shapely.buffer(graph.lines, 0.506 * terrain.width))
        paving = paving.union(strips.intersection(terrain.ground))
    walkways = Walkways(graph, entrances, terrain.landmarks, _open_walks(terrain, graph), paving)
    missed = tuple(n for i, n in enumerate(terrain.brief.names) if i not in graph.door_places)
    return measure(terrain.brief, terrain.shapes, walkways), Reach(missed)


def _missed(terrain: Terrain) -> tuple[str, ...]:
    return tuple(n for index, n in enumerate(terrain.brief.names) if index not in terrain.landings)


def _to_the_walls(terrain: Terrain, graph: Graph) -> Graph:
    """With the last steps from each landing to its door, and from each start to its gate."""
    ground = terrain.ground.buffer(0.01)
    gates = [
        _last_steps(start, entrance.point, ground)
        for start, entrance in zip(graph.gate_places, terrain.entrances, strict=True)
    ]
    doors = {i: _last_steps(at, terrain.shapes[i].boundary) for i, at in graph.door_places.items()}
    lines = [*graph.lines, *map(LineString, [*gates, *doors.values()])]
    ends = {index: steps[-1] for index, steps in doors.items()}
    return Graph(lines, [steps[-1] for steps in gates], ends, graph.old_paths)


def _last_steps(
    start: Place, target: BaseGeometry, ground: BaseGeometry | None = None
) -> list[Place]:
    end = nearest_points(target, Point(start))[0].coords[0]
    is_possible = math.dist(start, end) > 1e-3 and (
        ground is None or ground.covers(LineString([start, end]))
    )
    return [start, end if is_possible else start]


def _as_drawn(terrain: Terrain, drawn: DrawnWalkways) -> Graph | None:
    """The centre lines that came with the paving, unless an edit has left them behind."""
    if not drawn.lines or len(drawn.doors) != len(terrain.shapes) or not all(drawn.doors):
        return None
    ends = np.array([line.coords[end] for line in drawn.lines for end in (0, -1)])
    wanted = [*(entrance.point for entrance in terrain.entrances), *filter(None, drawn.doors)]
    starts = terrain.roadmap.points[terrain.gates]
    stops = [place_of(ends[np.hypot(*(ends - p.coords[0]).T).argmin()]) for p in wanted]
    gates, doors = stops[: len(starts)], stops[len(starts) :]
    lines = shapely.union_all(drawn.lines).difference(shapely.multipoints(doors).buffer(1))
    if not (
        shapely.dwithin(shapely.points(doors), shapely.boundary(terrain.shapes), 2 * NOISE).all()
        and shapely.dwithin(lines, shapely.points(starts), terrain.width).all()
        and terrain.ground.buffer(0.1 * terrain.width).covers(lines)
    ):
        return None
    graph = Graph(drawn.lines, gates, dict(enumerate(doors)), terrain.old_paths)
    return graph if graph.reaches_all else None


def _open_walks(terrain: Terrain, graph: Graph) -> np.ndarray:
    """Between doors, by the shortest ways that a walkway could take."""
    roadmap, landings = terrain.roadmap, []
    for index, door in graph.door_places.items():
        spots = terrain.landings[index].points if index in terrain.landings else terrain.gates
        landings.append(spots[np.hypot(*(roadmap.points[spots] - door).T).argmin()])
    metres = dijkstra(roadmap.graph(roadmap.lengths), False, landings)[:, landings]
    return np.asarray(metres + terrain.width)  # a door is half a width from its landing
