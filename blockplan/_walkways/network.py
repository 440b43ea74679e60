"""The walkways of a finished layout, and what they fail to reach."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.land import path_ground
from blockplan._model.layout import Network, Reach, Segment
from blockplan._walkways.doors import find_landings
from blockplan._walkways.footfall import footfall
from blockplan._walkways.ground import centre_space, open_gates, open_ground, width_of
from blockplan._walkways.roadmap import Roadmap, spacing_for
from blockplan._walkways.routing import Router
from blockplan._walkways.segments import Place, skeleton

_MOST_POINTS = 10_000
_PAVED = 0.506  # half the width as drawn: arcs are chords, and must not leave less than the width


def lay_walkways(
    brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry], drawn: BaseGeometry | None = None
) -> Network | None:
    """None if no entity can be reached. Walkways already `drawn` are used like existing paths."""
    width, ground = width_of(brief), open_ground(brief, shapes)
    space = centre_space(ground, width)
    starts = open_gates(brief, shapes, space)
    if not starts:
        return None
    roadmap = Roadmap(space, spacing_for(space, 0.75 * width, _MOST_POINTS), grid.angle)
    gates = list(roadmap.add_points(shapely.get_coordinates(list(starts.values()))))
    router = Router(roadmap, width, [*brief.site.paths, *([drawn] if drawn else [])])
    router.join_gates(gates)
    landings = router.join_entities(find_landings(roadmap, list(shapes), width))
    served = {number: point for number, point in enumerate(landings) if point is not None}
    if not served:
        return None
    direct = router.add_loops([*served.values(), *gates])[: len(served), : len(served)]
    door_spurs = {
        number: _spur(roadmap.points[point], shapes[number].boundary)
        for number, point in served.items()
    }
    gate_spurs = [
        _spur(roadmap.points[gate], entrance.point, ground)
        for gate, entrance in zip(gates, starts, strict=True)
    ]
    return _network(brief, shapes, ground, router.lines, door_spurs, gate_spurs, direct)


def _spur(
    start: np.ndarray, target: BaseGeometry, ground: BaseGeometry | None = None
) -> list[Place]:
    """From the network to the nearest point of the target, if that keeps to the ground."""
    first, last = (
        (float(start[0]), float(start[1])),
        nearest_points(target, Point(start))[0].coords[0],
    )
    is_possible = math.dist(first, last) > 1e-3 and (
        ground is None or ground.buffer(0.01).covers(LineString([first, last]))
    )
    return [first, last] if is_possible else [first]


def _network(
    brief: Brief,
    shapes: Sequence[BaseGeometry],
    ground: BaseGeometry,
    lines: list[LineString],
    door_spurs: dict[int, list[Place]],
    gate_spurs: list[list[Place]],
    direct: np.ndarray,
) -> Network:
    width, spurs = width_of(brief), [*door_spurs.values(), *gate_spurs]
    bones = skeleton(
        [*lines, *(LineString(spur) for spur in spurs if len(spur) > 1)],
        [spur[-1] for spur in spurs],
    )
    stops = [bones.nodes[spur[-1]] for spur in spurs]
    traffic = footfall(
        bones.edges,
        shapely.length(bones.lines),
        stops[len(door_spurs) :],
        stops[: len(door_spurs)],
        brief.attraction[list(door_spurs)],
        math.sqrt(brief.site.land.area) / 2,
    )
    tree, old_paths = shapely.STRtree(shapes), path_ground(brief)
    segments = [
        Segment(
            line,
            float(flow),
            brief.names[tree.nearest(line.interpolate(0.5, normalized=True))],
            bool(brief.site.paths) and line.difference(old_paths).length < 0.1 * line.length,
        )
        for line, flow in zip(bones.lines, traffic.flows, strict=True)
    ]
    # A door is half a width from its landing, on the open way as on the walkway.
    is_pair = np.isfinite(direct) & ~np.eye(len(direct), dtype=bool)
    detours = traffic.between_doors[is_pair] / (direct[is_pair] + width)
    return Network(
        _paving([*bones.lines, *(Point(spur[0]) for spur in spurs)], ground, width),
        tuple(sorted(segments, key=lambda segment: -segment.flow)),
        tuple(Point(door_spurs[n][-1]) if n in door_spurs else None for n in range(len(shapes))),
        traffic.mean_walk,
        traffic.longest_exit_walk,
        float(np.maximum(detours, 1).mean()) if len(detours) else 1.0,
    )


def _paving(lines: list[BaseGeometry], ground: BaseGeometry, width: float) -> BaseGeometry:
    strips = shapely.union_all(shapely.buffer(lines, _PAVED * width, quad_segs=8))
    filleted = strips.buffer(width / 2).buffer(-width / 2).union(strips)
    pieces = shapely.get_parts(filleted.intersection(ground))
    return shapely.MultiPolygon(
        [piece for piece in pieces if not piece.buffer(-0.4 * width).is_empty]
    )


def reach_of(
    brief: Brief,
    shapes: Sequence[BaseGeometry],
    network: Network | None,
    drawn: BaseGeometry | None,
) -> Reach:
    doors = network.doors if network else [None] * len(shapes)
    return Reach(
        tuple(name for name, door in zip(brief.names, doors, strict=True) if door is None),
        () if drawn is None else tuple(_missed_by(brief, shapes, drawn)),
    )


def _missed_by(brief: Brief, shapes: Sequence[BaseGeometry], drawn: BaseGeometry) -> list[str]:
    width = width_of(brief)
    space = drawn.intersection(open_ground(brief, shapes)).buffer(-0.49 * width)
    gates = shapely.MultiPoint(list(open_gates(brief, shapes, space).values()))
    reached = shapely.MultiPolygon(
        [p for p in shapely.get_parts(space) if shapely.dwithin(p, gates, 0.01)]
    )
    is_met = shapely.dwithin(reached, shapes, width / 2 + 0.5)
    return [name for name, met in zip(brief.names, is_met, strict=True) if not met]
