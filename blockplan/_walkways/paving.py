"""Paves centre lines to their widths."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.graph import Graph
from blockplan._model.tolerances import PAVED_HALF
from blockplan._walkways.design.smoothing import continuations
from blockplan._walkways.sections import Sections, normals, sideways

_TAPER = 1 / 6  # metres of width lost in a metre, where a street narrows
_TAPERED_EDGES = 4  # in a row, that one taper may run along
_FILLET = 0.8  # the radius of the kerb at a junction, in least widths


def pave(graph: Graph, widths: np.ndarray, least: float, ground: BaseGeometry) -> BaseGeometry:
    """Where one side of a line lacks room, the paving spreads to the other."""
    spines = [*graph.lines, *shapely.points(graph.points[graph.stops])]
    strips = list(shapely.buffer(spines, PAVED_HALF * least, quad_segs=8))
    sections, at_ends = Sections(ground), _widths_at_ends(graph, widths, least)
    for edge in np.flatnonzero(at_ends.max(axis=1) > least):
        strips += _wide_strip(graph.lines[edge], widths[edge], at_ends[edge], least, sections)
    paving = shapely.union_all(strips)
    filleted = paving.buffer(_FILLET * least, quad_segs=8).buffer(-_FILLET * least, quad_segs=8)
    pieces = shapely.get_parts(filleted.simplify(0.005).union(paving).intersection(ground))
    is_walked = shapely.intersects(pieces, shapely.GeometryCollection(spines))
    return shapely.MultiPolygon(list(pieces[is_walked & (shapely.area(pieces) > least**2 / 2)]))


def _widths_at_ends(graph: Graph, widths: np.ndarray, least: float) -> np.ndarray:
    """A street carries its width on into the next stretch, and narrows there."""
    at_ends = np.column_stack([widths, widths])
    pairs = continuations(graph, widths, 2 * least) if widths.max(initial=0) > least else []
    for _ in range(_TAPERED_EDGES):
        for node, *pair in pairs:
            ends = tuple(np.array([(e, int(graph.edges[e, 1] == node)) for e in pair]).T)
            at_ends[ends] = at_ends[ends].max()
        at_ends = np.maximum(at_ends, at_ends[:, ::-1] - _TAPER * graph.metres[:, None])
    return at_ends


def _wide_strip(
    line: BaseGeometry, width: float, at_ends: np.ndarray, least: float, sections: Sections
) -> list[BaseGeometry]:
    points = shapely.get_coordinates(line.simplify(0.01).segmentize(least))
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
    tapers = at_ends[:, None] - _TAPER * np.array([along, along[-1] - along])
    half = PAVED_HALF * np.maximum(width, tapers.max(axis=0))
    across = normals(np.gradient(points, axis=0))
    # Only the width that the flow needs is worth a move to the side.
    needed = np.full(len(points), PAVED_HALF * width)
    aside = sideways(sections.reach(points, across, 2 * needed), needed)
    discs = shapely.buffer(shapely.points(points + aside[:, None] * across), half, quad_segs=8)
    return list(shapely.convex_hull(shapely.union(discs[:-1], discs[1:])))
