"""Paves centre lines to their widths, and measures the widths of paving."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._walkways.design.smoothing import continuations
from blockplan._walkways.graph import Graph
from blockplan._walkways.sections import Sections, normals, sideways, stations
from blockplan._walkways.traffic import WIDEST

_PAVED = 0.506  # half the width as drawn: arcs are chords, and must not leave less than the width
_TAPER = 1 / 6  # metres of width lost in a metre, where a street narrows
_STATION = 1.0  # metres between measurements


def pave(graph: Graph, widths: np.ndarray, least: float, ground: BaseGeometry) -> BaseGeometry:
    """Where one side of a line lacks room, the paving spreads to the other."""
    spines = [*graph.lines, *shapely.points(graph.points[graph.stops])]
    strips = list(shapely.buffer(spines, _PAVED * least, quad_segs=8))
    sections, at_ends = Sections(ground), _widths_at_ends(graph, widths, least)
    for edge in np.flatnonzero(at_ends.max(axis=1) > least):
        strips += _wide_strip(graph.lines[edge], widths[edge], at_ends[edge], least, sections)
    paving = shapely.union_all(strips)
    filleted = paving.buffer(0.8 * least, quad_segs=8).buffer(-0.8 * least, quad_segs=8)
    pieces = shapely.get_parts(filleted.simplify(0.005).union(paving).intersection(ground))
    is_walked = shapely.intersects(pieces, shapely.GeometryCollection(spines))
    return shapely.MultiPolygon(
        [piece for piece in pieces[is_walked] if not piece.buffer(-0.4 * least).is_empty]
    )


def _widths_at_ends(graph: Graph, widths: np.ndarray, least: float) -> np.ndarray:
    """A street carries its width on into the next stretch, and narrows there."""
    at_ends = np.column_stack([widths, widths])
    pairs = continuations(graph, widths, 2 * least) if widths.max(initial=0) > least else []
    for _ in range(4):
        for node, *pair in pairs:
            ends = tuple(np.array([(e, int(graph.edges[e, 1] == node)) for e in pair]).T)
            at_ends[ends] = at_ends[ends].max()
        at_ends = np.maximum(at_ends, at_ends[:, ::-1] - _TAPER * graph.lengths[:, None])
    return at_ends


def _wide_strip(
    line: BaseGeometry, width: float, at_ends: np.ndarray, least: float, sections: Sections
) -> list[BaseGeometry]:
    points = shapely.get_coordinates(line.simplify(0.01).segmentize(least))
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
    tapers = at_ends[:, None] - _TAPER * np.array([along, along[-1] - along])
    half = _PAVED * np.maximum(width, tapers.max(axis=0))
    across = normals(np.gradient(points, axis=0))
    # Only the width that the flow needs is worth a move to the side.
    needed = np.full(len(points), _PAVED * width)
    aside = sideways(sections.reach(points, across, 2 * needed), needed)
    discs = shapely.buffer(shapely.points(points + aside[:, None] * across), half, quad_segs=8)
    return list(shapely.convex_hull(shapely.union(discs[:-1], discs[1:])))


class Gauge:
    """Paving's width across its centre lines, about every metre."""

    def __init__(self, graph: Graph, paving: BaseGeometry, least: float) -> None:
        self.points, self._across, self.edge = stations(graph.lines, _STATION)
        # The last steps to a door or a gate cut the paving's rounded end.
        tips = shapely.multipoints(graph.points[graph.degrees() == 1])
        self._is_end = shapely.dwithin(tips, shapely.points(self.points), 0.55 * least)
        self.widths = np.maximum(self.across(paving), least)

    def across(self, ground: BaseGeometry) -> np.ndarray:
        """Infinite where it cannot be told."""
        reach = Sections(ground).reach(self.points, self._across, np.full(len(self.points), WIDEST))
        widths = reach.sum(axis=1).round(1)
        return np.where(self._is_end | np.isnan(widths), np.inf, np.maximum(widths, 0.1))

    def narrowest(self) -> np.ndarray:
        """For each edge, the number of its narrowest point."""
        order = np.lexsort((self.widths, self.edge))
        return order[np.unique(self.edge[order], return_index=True)[1]]

    def share_below(self, needed: np.ndarray) -> np.ndarray:
        """Of each edge's length."""
        return np.bincount(self.edge, self.widths < needed[self.edge]) / np.bincount(self.edge)
