"""From centre lines to a network with its flows, its paving and its design day."""

import math
from itertools import groupby

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra
from shapely import Point
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.graph import DEAD_END, Graph
from blockplan._model.land import path_ground, width_of
from blockplan._model.tolerances import NOISE, ON_LINE
from blockplan._model.walkways import Network, Segment
from blockplan._rules.order import stops_of
from blockplan._visitors.bottlenecks import is_over_limit
from blockplan._visitors.busy_day import Stretches, busy_day
from blockplan._visitors.route import route_through
from blockplan._visitors.traffic import Traffic
from blockplan._walkways.concourse import Concourse
from blockplan._walkways.gauge import Gauge
from blockplan._walkways.ground import open_ground

_MOSTLY_OLD = 0.9  # of a segment's length must be on an existing path, for it to count as one
_OVERRUN = 0.02  # walkway widths by which paving laid along a path may run over its edge
_HAIRLINE = 0.3  # walkway widths: new paving that is thinner is only a fillet
_MOST_ORIGINS = 500  # doors from which the detour is measured


def measure(
    concourse: Concourse, graph: Graph, traffic: Traffic, gauge: Gauge, lanes: BaseGeometry
) -> Network:
    """`graph` runs from the gates to the doors. No queue may stand on the `lanes`."""
    brief, shapes, found = concourse.brief, concourse.shapes, traffic.footfall
    parts, day = _segments(concourse, traffic, gauge), None
    if traffic.state:
        narrowest = [
            min((part for part, _, _ in own), key=lambda part: part.width)
            for _, own in groupby(parts, key=lambda each: each[1])
        ]
        over = [part for part, _, is_over in parts if is_over]
        free = open_ground(brief, shapes).intersection(brief.site.land).difference(lanes)
        stretches = Stretches(graph, concourse.entrances, narrowest, over, free)
        day = busy_day(brief, shapes, stretches, traffic, traffic.state)
    depths = graph.depths(concourse.landmarks, ~graph.is_link)
    return Network(
        gauge.paving,
        tuple(sorted((part for part, _, _ in parts), key=_busiest_first)),
        tuple(Point(at) if (at := graph.door_places.get(i)) else None for i in range(len(shapes))),
        found.mean_walk,
        found.longest_exit_walk,
        _detour(concourse, graph, found.walks[found.gate_count :]),
        float((depths[graph.doors] > DEAD_END + ON_LINE).mean()),
        day,
        route_through(graph, stops_of(brief)),
        _new_paving(brief, gauge.paving),
        tuple(np.bincount(list(graph.door_places), found.trips.sum(axis=0), len(shapes)).tolist()),
    )


def _busiest_first(part: Segment) -> tuple[float, float, float, str]:
    """Many have the same flow but for rounding, which must not decide their order."""
    return -round(part.flow, 6), part.width, -round(part.line.length, 1), part.near


def _segments(
    concourse: Concourse, traffic: Traffic, gauge: Gauge
) -> list[tuple[Segment, int, bool]]:
    """Each with its edge, and whether it is too narrow. Edges are cut at a pinch's ends."""
    brief, people, needed = concourse.brief, traffic.people, traffic.widths
    is_over = is_over_limit(brief, people[gauge.edge], gauge.widths)
    starts = np.flatnonzero(np.diff(2 * gauge.edge + is_over, prepend=-1))
    runs = np.split(gauge.steps, starts[1:]) if len(starts) else []
    lines = np.array([shapely.LineString([run[0, 0], *run[:, 1]]) for run in runs], object)
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    near = _nearest_names(concourse, middles)
    on_paths = shapely.length(shapely.intersection(lines, path_ground(brief)))
    found = []
    for n, (edge, width) in enumerate(
        zip(gauge.edge[starts], np.minimum.reduceat(gauge.widths, starts), strict=True)
    ):
        segment = Segment(
            lines[n].simplify(1e-6),
            float(traffic.footfall.flows[edge]),
            near[n],
            bool(on_paths[n] > _MOSTLY_OLD * lines[n].length),
            float(width if np.isfinite(width) else needed[edge]),
            float(people[edge]) if traffic.state else None,
        )
        found.append((segment, int(edge), bool(is_over[starts[n]])))
    return found


def _nearest_names(concourse: Concourse, points: np.ndarray) -> list[str]:
    """Of entities that are equally near, the first by name and not by the order of the rows."""
    names, shapes = concourse.brief.names, shapely.STRtree(concourse.shapes)
    gaps = shapes.query_nearest(points, return_distance=True, all_matches=False)[1]
    pairs = shapes.query(points, "dwithin", gaps + NOISE).T.tolist()
    return [min(names[i] for _, i in own) for _, own in groupby(pairs, key=lambda pair: pair[0])]


def _detour(concourse: Concourse, graph: Graph, walks: np.ndarray) -> float:
    """Over all pairs of doors, the mean of the walk over the shortest way that one could take."""
    roadmap, landings = concourse.roadmap, []
    for index, door in graph.door_places.items():
        spots = concourse.landings[index].points
        gaps = np.hypot(*(roadmap.points[spots] - door).T)
        landings.append(spots[gaps <= gaps.min() + ON_LINE][0])
    from_the_west = np.lexsort(graph.points[graph.doors].round(2).T[::-1])
    origins = np.sort(from_the_west[:: math.ceil(len(walks) / _MOST_ORIGINS)])
    ways, walks = roadmap.graph(roadmap.metres), walks[origins]
    shortest = dijkstra(ways, False, np.take(landings, origins))[:, landings]
    shortest += concourse.width  # a door is half a width from its landing
    is_pair = np.isfinite(walks + shortest) & (origins[:, None] != np.arange(len(landings)))
    return float(np.maximum(walks[is_pair] / shortest[is_pair], 1).mean()) if is_pair.any() else 1.0


def _new_paving(brief: Brief, paving: BaseGeometry) -> BaseGeometry | None:
    """Without the fillets and hairlines that laying it again leaves beside an existing path."""
    if not brief.site.paths:
        return None
    width = width_of(brief)
    pieces = shapely.get_parts(paving.difference(path_ground(brief).buffer(_OVERRUN * width)))
    is_hairline = shapely.is_empty(shapely.buffer(pieces, -_HAIRLINE / 2 * width))
    return shapely.multipolygons(pieces[~is_hairline])
