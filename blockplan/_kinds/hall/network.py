"""The aisles of a layout on a floor, all of which is paved."""

import math
from dataclasses import replace
from itertools import compress

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._kinds.hall.aisles import Aisles
from blockplan._kinds.hall.floor import in_blocks
from blockplan._kinds.hall.fronts import passing
from blockplan._model.brief import Brief
from blockplan._model.graph import Graph
from blockplan._model.grid import Grid
from blockplan._model.open_sides import open_sides
from blockplan._model.problem import Found
from blockplan._model.tolerances import CLEAR_HALF, NOISE, PAVED_HALF, WOBBLE
from blockplan._model.walkways import DrawnWalkways, Network
from blockplan._visitors.traffic import Traffic
from blockplan._walkways.centre_lines import as_drawn, designed
from blockplan._walkways.concourse import Concourse
from blockplan._walkways.gauge import Gauge
from blockplan._walkways.links import leaves_the_halls, links_between
from blockplan._walkways.measure import measure
from blockplan._walkways.reach import Reachable

_PILLARS_SHADOW = 1.0  # metres: a narrower strip between two aisles, as beside a pillar, is paved
_SHORT_OF_A_DOOR = 0.4  # metres by which paving may stop short of a centre line's end


def network(
    reach: Reachable, grid: Grid, drawn: DrawnWalkways | None, found: Found | None
) -> tuple[Network, tuple[str, ...]]:
    """Aisles come with their widths from the search or from the drawn lines. Only a layout that
    has neither is searched for them. Links between halls are always laid anew, and not paved."""
    brief, concourse = reach.brief, Concourse(reach, grid)
    drawn = _indoors(brief, drawn) if drawn and drawn.widths else None
    if drawn and (inner := as_drawn(concourse, drawn)):
        graph = _linked(reach, inner)
        gauge = Gauge(brief, graph, _paving(reach, grid, inner))
        nearest = shapely.STRtree(drawn.lines).nearest(shapely.points(gauge.points))
        gauge.limit_to(np.maximum(drawn.widths, reach.width)[nearest])
    else:
        ways, poses = (found.ways, found.poses) if found else (None, {})
        aisles = Aisles(reach, grid, ways.aisles) if ways else Aisles.between(reach, grid)
        doors = {index: pose.door for index, pose in poses.items() if pose.door}
        graph = _linked(reach, inner := aisles.graph(doors) or designed(concourse))
        gauge = Gauge(brief, graph, _paving(reach, grid, inner))
        widths = aisles.widths_at(gauge.points)
        for gate, entrance in zip(graph.gates, reach.gates, strict=True):
            is_stub = (graph.edges == gate).any(axis=1)[gauge.edge]
            widths[is_stub] = np.maximum(widths[is_stub], entrance.width or 0)
        gauge.limit_to(widths)
    traffic = Traffic(brief, graph)
    # A queue stands in the aisle, beside the width that the flow needs.
    is_lane = ~np.isin(graph.edges, graph.doors).any(axis=1) & bool(traffic.state)
    lanes = shapely.buffer(graph.lines[is_lane], traffic.widths[is_lane] / 2, cap_style="flat")
    shares = passing(open_sides(brief, reach.shapes), graph, traffic.footfall.flows)
    measured = measure(concourse, graph, traffic, gauge, shapely.union_all(lanes))
    return replace(measured, passing=shares), ()


def _indoors(brief: Brief, drawn: DrawnWalkways) -> DrawnWalkways:
    is_kept = ~leaves_the_halls(drawn.lines, brief)
    lines, widths = (tuple(compress(each, is_kept)) for each in (drawn.lines, drawn.widths))
    return replace(drawn, lines=lines, widths=widths)


def _linked(reach: Reachable, graph: Graph) -> Graph:
    places, lines = dict(zip(reach.gates, graph.gate_places, strict=True)), []
    for (one, other), way in links_between(reach.brief, list(reach.gates)):
        # A gate that is all but in its wall takes the place of the way's end.
        first = int(math.dist(places[one], way[0]) < WOBBLE)
        last = len(way) - int(math.dist(places[other], way[-1]) < WOBBLE)
        lines.append(shapely.LineString([places[one], *way[first:last], places[other]]))
    return graph.with_links(lines) if lines else graph


def _paving(reach: Reachable, grid: Grid, graph: Graph) -> BaseGeometry:
    """All floor that a square of the aisles' width can sweep, and any more that the lines need."""
    floor = in_blocks(reach.ground, grid)
    half, noise = reach.width / grid.cell_size / 2, 2 * NOISE / grid.cell_size
    rings = shapely.get_rings(shapely.get_parts(floor))  # of which a pillar's counts as a square
    pillars = shapely.union_all(shapely.envelope(rings[shapely.length(rings) < 4 * half]))
    parts = shapely.get_parts((floor - pillars).buffer(-2 * CLEAR_HALF * half, join_style="mitre"))
    reached = shapely.multipolygons(parts[shapely.intersects(parts, grid.to_blocks(reach.space))])
    shadow = _PILLARS_SHADOW / grid.cell_size / 2
    swept = reached.buffer(half + shadow, join_style="mitre").buffer(-shadow, join_style="mitre")
    swept = swept.intersection(floor)
    without_hairlines = swept.buffer(-noise, join_style="mitre").buffer(noise, join_style="mitre")
    paving = grid.to_map(without_hairlines.intersection(swept)).buffer(0)
    if paving.buffer(min(reach.width / 4, _SHORT_OF_A_DOOR)).covers(
        shapely.multilinestrings(graph.lines)
    ):
        return paving
    strips = shapely.union_all(shapely.buffer(graph.lines, PAVED_HALF * reach.width))
    return paving.union(strips.intersection(reach.ground)).buffer(0)
