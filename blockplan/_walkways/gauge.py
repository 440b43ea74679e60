"""Measures the width of paving across its centre lines."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.graph import Graph
from blockplan._model.land import width_of
from blockplan._model.tolerances import PAVED_HALF
from blockplan._visitors.traffic import WIDEST
from blockplan._walkways.ground import water_beside_bridges
from blockplan._walkways.sections import Sections, normals

_STEP = 1.0  # metres between measurements


class Gauge:
    """Each array has a value for each short step along the edges. A width is infinite where it
    cannot be told."""

    def __init__(self, brief: Brief, graph: Graph, paving: BaseGeometry) -> None:
        self.paving, least = paving, width_of(brief)
        lines = shapely.segmentize(graph.lines, _STEP)
        ends, edge = shapely.get_coordinates(lines, return_index=True)
        self.steps = np.stack([ends[:-1], ends[1:]], axis=1)[edge[:-1] == edge[1:]]
        self.edge, self.points = edge[:-1][edge[:-1] == edge[1:]], self.steps.mean(axis=1)
        # The last steps to a door or a gate cut the paving's rounded end.
        tips = shapely.multipoints(graph.points[graph.degrees(~graph.is_link) == 1])
        self._is_end = shapely.dwithin(tips, shapely.points(self.points), PAVED_HALF * least)
        self.widths = np.maximum(self._across(paving), least)
        self._is_link = graph.is_link[self.edge]
        self.widths[self._is_link] = np.inf
        if brief.plan.visitors and (beside := water_beside_bridges(brief)).area:
            # On a design day, a bridge counts at its own width, even if that is under the least.
            on_water = shapely.intersects_xy(brief.site.water, *self.points.T)
            self.widths[on_water] = self._across(paving.difference(beside))[on_water]

    def _across(self, ground: BaseGeometry) -> np.ndarray:
        across, most = normals(np.diff(self.steps, axis=1)[:, 0]), np.full(len(self.edge), WIDEST)
        widths = Sections(ground).reach(self.points, across, most).sum(axis=1).round(1)
        return np.where(self._is_end | np.isnan(widths), np.inf, np.maximum(widths, 0.1))

    def limit_to(self, planned: np.ndarray) -> None:
        """Paving beyond a walkway's planned width, as at a junction, is no part of that width."""
        self.widths = np.minimum(self.widths, np.where(self._is_link, np.inf, planned))
