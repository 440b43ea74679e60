"""The ground between the entities of one layout, as the design of its walkways sees it."""

from functools import cached_property

import numpy as np
import shapely

from blockplan._model.grid import Grid
from blockplan._walkways.doors import find_landings
from blockplan._walkways.reach import Reachable
from blockplan._walkways.roadmap import Roadmap, spacing_for
from blockplan._walkways.sections import Sections

_MOST_POINTS = 2_500  # of the roadmap: smoothing makes up for its coarseness
_FINEST = 0.75  # walkway widths between those points


class Concourse:
    """A roadmap of the reachable ground, with its gates, existing paths and possible doors."""

    def __init__(self, reach: Reachable, grid: Grid) -> None:
        self.reach, self.brief, self.width = reach, reach.brief, reach.width
        self.shapes, self.entrances, paths = reach.shapes, list(reach.gates), reach.brief.site.paths
        spacing = spacing_for(reach.space, _FINEST * self.width, _MOST_POINTS)
        self.roadmap = roadmap = Roadmap(reach.space, spacing, grid.angle)
        self.gates = roadmap.add_points(shapely.get_coordinates(list(reach.gates.values())))
        lines = [path for path in paths if not path.area]
        old_edges = roadmap.add_lines(lines)
        self.paved_areas = shapely.union_all([path for path in paths if path.area])
        self.old_paths = shapely.union_all([self.paved_areas, *lines]) if paths else None
        shapely.prepare([self.paved_areas, self.old_paths])
        is_inside = shapely.intersects_xy(self.paved_areas, *roadmap.points.T)
        self.is_old_edge = is_inside[roadmap.edges].all(axis=1)
        self.is_old_edge[old_edges] = True
        self.landings = find_landings(roadmap, reach)

    @cached_property
    def landmarks(self) -> np.ndarray:
        """A point in each thing that a loop may be said to go round."""
        site = self.brief.site
        waters = shapely.get_parts(site.water.intersection(site.boundary))
        things = shapely.make_valid([*self.shapes, *waters[shapely.area(waters) > 0]])
        return np.asarray(shapely.point_on_surface(things))

    @cached_property
    def sections(self) -> Sections:
        return Sections(self.reach.ground)
