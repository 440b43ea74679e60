"""From centre lines to a network with its flows, its paving and its design day."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Point
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entrance
from blockplan._model.land import path_ground
from blockplan._model.walkways import Network, Segment
from blockplan._rules.order import stops_of
from blockplan._walkways.busy_day import Stretches, busy_day
from blockplan._walkways.fronts import fronts_of
from blockplan._walkways.graph import DEAD_END, Graph
from blockplan._walkways.ground import ground_to_pave, water_beside_bridges, width_of
from blockplan._walkways.paving import Gauge, pave
from blockplan._walkways.route import route_through
from blockplan._walkways.traffic import Traffic


@dataclass(frozen=True)
class Walkways:
    graph: Graph  # from gates to doors
    entrances: Sequence[Entrance]  # of its gates
    landmarks: np.ndarray
    open_walks: np.ndarray  # between its doors, were there walkways everywhere
    paving: BaseGeometry | None = None  # if it is given


def measure(brief: Brief, shapes: Sequence[BaseGeometry], ways: Walkways) -> Network:
    graph, traffic = ways.graph, Traffic(brief, ways.graph)
    ground, paving = ground_to_pave(brief, shapes), ways.paving
    if paving is None:
        paving = pave(graph, traffic.widths, width_of(brief), ground)
    gauge = _gauge(brief, graph, paving)
    pinches = gauge.narrowest()
    widths = np.where(np.isfinite(gauge.widths[pinches]), gauge.widths[pinches], traffic.widths)
    if ways.paving is None:  # its fillets and tapers are not a stretch's width
        widths = np.minimum(widths, traffic.widths)
        needed = np.maximum(traffic.people / brief.plan.flow_limit, width_of(brief))
        widths = np.where((halves := np.floor(2 * widths) / 2) >= needed, halves, widths)
    near = [brief.entities[index].name for index in shapely.STRtree(shapes).nearest(graph.middles)]
    is_old = (
        shapely.length(shapely.difference(graph.lines, path_ground(brief))) < 0.1 * graph.lengths
    )
    found, day = traffic.footfall, None
    if traffic.state:
        # Indoors a queue stands in the aisle, beside the width that the flow needs.
        lanes = shapely.buffer(graph.lines, traffic.widths / 2, cap_style="flat")
        lanes = shapely.union_all(lanes[~np.isin(graph.edges, graph.doors).any(axis=1)])
        free = ground.intersection(brief.site.land).difference(
            lanes if brief.plan.indoor else paving
        )
        stretches = Stretches(
            graph, ways.entrances, widths, gauge.points[pinches], gauge, near, free
        )
        day = busy_day(brief, shapes, stretches, traffic, traffic.state)
    segments = [
        Segment(
            graph.lines[edge].simplify(1e-6),
            float(found.flows[edge]),
            near[edge],
            bool(is_old[edge]),
            float(widths[edge]),
            float(traffic.people[edge]) if day else None,
        )
        for edge in np.argsort(-found.flows, kind="stable")
    ]
    between = found.walks[found.gate_count :]
    is_pair = np.isfinite(between + ways.open_walks) & ~np.eye(len(between), dtype=bool)
    detours = np.maximum(between[is_pair] / ways.open_walks[is_pair], 1)
    return Network(
        paving,
        tuple(segments),
        tuple(Point(at) if (at := graph.door_places.get(i)) else None for i in range(len(shapes))),
        found.mean_walk,
        found.longest_exit_walk,
        float(detours.mean()) if len(detours) else 1.0,
        float((graph.depths(ways.landmarks)[graph.doors] > DEAD_END).mean()),
        day,
        route_through(graph, stops_of(brief)),
        _new_paving(brief, paving),
        tuple(np.bincount(list(graph.door_places), found.trips.sum(axis=0), len(shapes)).tolist()),
        fronts_of(shapes, paving, graph, found.flows) if brief.plan.indoor else (),
    )


def _gauge(brief: Brief, graph: Graph, paving: BaseGeometry) -> Gauge:
    """On a design day, a bridge counts at its own width, even if that is under the least."""
    gauge = Gauge(graph, paving, width_of(brief))
    if brief.plan.visitors and (beside := water_beside_bridges(brief)).area:
        true_widths = gauge.across(paving.difference(beside))
        on_water = shapely.intersects_xy(brief.site.water, *gauge.points.T)
        gauge.widths[on_water] = true_widths[on_water]
    return gauge


def _new_paving(brief: Brief, paving: BaseGeometry) -> BaseGeometry | None:
    """Without the fillets and hairlines that laying it again leaves beside an existing path."""
    if not brief.site.paths:
        return None
    pieces = shapely.get_parts(paving.difference(path_ground(brief).buffer(0.02 * width_of(brief))))
    return shapely.multipolygons(
        pieces[~shapely.is_empty(shapely.buffer(pieces, -0.15 * width_of(brief)))]
    )
