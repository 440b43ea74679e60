"""The ground between the entities of one layout, as the design of its walkways sees it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._walkways.doors import Landings, find_landings
from blockplan._walkways.ground import centre_space, open_gates, open_ground, width_of
from blockplan._walkways.roadmap import Roadmap, spacing_for
from blockplan._walkways.sections import Sections

_MOST_POINTS = 2_500
_DRAWN_SLACK = 0.5  # metres by which drawn paving may stop short of a wall


class Terrain:
    """With `paving`, people keep to it."""

    def __init__(
        self,
        brief: Brief,
        grid: Grid,
        shapes: Sequence[BaseGeometry],
        paving: BaseGeometry | None = None,
    ) -> None:
        self.brief, self.shapes, self.width = brief, list(shapes), width_of(brief)
        self.ground, self.is_paved = open_ground(brief, shapes), paving is not None
        if paving is None:
            space, slack = centre_space(self.ground, self.width), 0.0
        else:
            self.ground = self.ground.intersection(paving)
            space, slack = self.ground.buffer(-0.49 * self.width), _DRAWN_SLACK
        starts = open_gates(brief, shapes, space)
        self.entrances = list(starts)
        spacing = spacing_for(space, 0.75 * self.width, _MOST_POINTS)
        self.roadmap = roadmap = Roadmap(space, spacing, grid.angle)
        self.gates = roadmap.add_points(shapely.get_coordinates(list(starts.values())))
        lines = [path for path in brief.site.paths if not path.area]
        old_edges = roadmap.add_lines(lines)
        self.paved_areas = shapely.union_all([path for path in brief.site.paths if path.area])
        self.old_paths = shapely.union_all([self.paved_areas, *lines]) if brief.site.paths else None
        shapely.prepare([self.paved_areas, self.old_paths])
        is_inside = shapely.intersects_xy(self.paved_areas, *roadmap.points.T)
        self.is_old_edge = is_inside[roadmap.edges].all(axis=1)
        self.is_old_edge[old_edges] = True
        self.landings = self._reached(find_landings(roadmap, self.shapes, self.width, slack))

    def _reached(self, landings: list[Landings]) -> dict[int, Landings]:
        """By position in the programme, for the entities that a gate leads to."""
        if not len(self.gates):
            return {}
        piece = connected_components(self.roadmap.graph(self.roadmap.lengths), directed=False)[1]
        is_open = np.isin(piece, piece[self.gates])
        return {
            index: Landings(*(column[is_open[spots.points]] for column in spots))
            for index, spots in enumerate(landings)
            if is_open[spots.points].any()
        }

    @cached_property
    def landmarks(self) -> np.ndarray:
        """A point in each thing that a loop may be said to go round."""
        site = self.brief.site
        waters = shapely.get_parts(site.water.intersection(site.boundary))
        things = shapely.make_valid([*self.shapes, *waters[shapely.area(waters) > 0]])
        return np.asarray(shapely.point_on_surface(things))

    @cached_property
    def sections(self) -> Sections:
        return Sections(self.ground)
