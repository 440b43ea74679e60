"""The aisles of a layout on a floor, all of which is paved."""

from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._kinds.hall.aisles import Aisles
from blockplan._kinds.hall.floor import in_blocks
from blockplan._kinds.hall.fronts import passing
from blockplan._model.graph import Graph
from blockplan._model.grid import Grid
from blockplan._model.open_sides import open_sides
from blockplan._model.problem import Found
from blockplan._model.tolerances import CLEAR_HALF, NOISE, PAVED_HALF
from blockplan._model.walkways import DrawnWalkways, Network
from blockplan._visitors.traffic import Traffic
from blockplan._walkways.centre_lines import as_drawn, designed
from blockplan._walkways.concourse import Concourse
from blockplan._walkways.gauge import Gauge
from blockplan._walkways.measure import measure
from blockplan._walkways.reach import Reachable


def network(
    reach: Reachable, grid: Grid, drawn: DrawnWalkways | None, found: Found | None
) -> tuple[Network, tuple[str, ...]]:
    """Aisles come with their widths from the search or from the drawn lines. Only a layout that
    has neither is searched for them, and if they are not straight it gets routes as outdoors."""
    brief, concourse = reach.brief, Concourse(reach, grid)
    if drawn and drawn.widths and (graph := as_drawn(concourse, drawn)):
        gauge = Gauge(brief, graph, _paving(reach, grid, graph))
        nearest = shapely.STRtree(drawn.lines).nearest(shapely.points(gauge.points))
        gauge.limit_to(np.maximum(drawn.widths, reach.width)[nearest])
    else:
        ways, poses = (found.ways, found.poses) if found else (None, {})
        aisles = Aisles(reach, grid, ways.aisles) if ways else Aisles.between(reach, grid)
        doors = {index: pose.door for index, pose in poses.items() if pose.door}
        graph = aisles.graph(doors) or Aisles(reach, grid, aisles.rectangles, np.inf).graph(doors)
        graph = graph or designed(concourse)
        gauge = Gauge(brief, graph, _paving(reach, grid, graph))
        widths = aisles.widths_at(gauge.points)
        for gate, entrance in zip(graph.gates, reach.gates, strict=True):
            is_stub = (graph.edges == gate).any(axis=1)[gauge.edge]
            widths[is_stub] = np.maximum(widths[is_stub], entrance.width or 0)
        gauge.limit_to(widths)
    traffic = Traffic(brief, graph)
    # A queue stands in the aisle, beside the width that the flow needs.
    lanes = shapely.buffer(graph.lines, traffic.widths / 2, cap_style="flat")
    lanes = shapely.union_all(lanes[~np.isin(graph.edges, graph.doors).any(axis=1)])
    shares = passing(open_sides(brief, reach.shapes), graph, traffic.footfall.flows)
    return replace(measure(concourse, graph, traffic, gauge, lanes), passing=shares), ()


def _paving(reach: Reachable, grid: Grid, graph: Graph) -> BaseGeometry:
    """All floor that a square of the aisles' width can sweep, and any more that the lines need."""
    floor = in_blocks(reach.ground, grid)
    half, noise = reach.width / grid.cell_size / 2, 2 * NOISE / grid.cell_size
    rings = shapely.get_rings(shapely.get_parts(floor))  # of which a pillar's counts as a square
    pillars = shapely.union_all(shapely.envelope(rings[shapely.length(rings) < 4 * half]))
    parts = shapely.get_parts((floor - pillars).buffer(-2 * CLEAR_HALF * half, join_style="mitre"))
    reached = shapely.multipolygons(parts[shapely.intersects(parts, grid.to_blocks(reach.space))])
    swept = reached.buffer(half, join_style="mitre").intersection(floor)
    without_hairlines = swept.buffer(-noise, join_style="mitre").buffer(noise, join_style="mitre")
    paving = grid.to_map(without_hairlines.intersection(swept)).buffer(0)
    if paving.buffer(reach.width / 4).covers(shapely.multilinestrings(graph.lines)):
        return paving
    strips = shapely.union_all(shapely.buffer(graph.lines, PAVED_HALF * reach.width))
    return paving.union(strips.intersection(reach.ground)).buffer(0)
