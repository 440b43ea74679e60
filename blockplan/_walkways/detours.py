"""Walking distance around water and from hall to hall, as detours between districts of the land."""

import math

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from blockplan._model.brief import Brief
from blockplan._model.detours import Detours
from blockplan._model.grid import Grid
from blockplan._model.land import path_width
from blockplan._model.tolerances import NOISE
from blockplan._walkways.ground import walkable_ground
from blockplan._walkways.links import links_between
from blockplan._walkways.roadmap import Roadmap, spacing_for

_DISTRICTS = 400


def find_detours(brief: Brief, grid: Grid) -> Detours:
    """Steps count along the grid's axes, so that on open land there is no detour at all."""
    ground = grid.to_blocks(walkable_ground(brief.site, path_width(brief)))
    ground = ground.simplify(0.25 / grid.cell_size)
    roadmap = Roadmap(ground, spacing_for(ground, 0, 5 * _DISTRICTS))
    steps = np.abs(np.diff(roadmap.points[roadmap.edges], axis=1)).sum(axis=(1, 2))
    graph = roadmap.graph(np.maximum(steps, 1e-9)) + _links(brief, grid, roadmap.points)
    count = len(roadmap.points)
    inland = np.arange(roadmap.on_outline if count > roadmap.on_outline else 0, count)
    tiles = np.floor(roadmap.points[inland] / math.sqrt(ground.area / _DISTRICTS))
    hubs = inland[np.unique(tiles, axis=0, return_index=True)[1]]
    walks = dijkstra(graph, False, hubs)
    straight = np.abs(roadmap.points[hubs][:, None] - roadmap.points[hubs]).sum(axis=2)
    extra = walks[:, hubs] - straight
    # Where there is no way at all, it is as if one had to go round the whole site.
    extra = np.where(np.isfinite(extra), (extra + extra.T) / 2, grid.width + grid.height)
    extra[extra < roadmap.spacing] = 0  # the roadmap's own error
    rows, columns = np.indices(grid.land.shape).reshape(2, -1) + 0.5
    nearest = inland[KDTree(roadmap.points[inland]).query(np.column_stack([columns, rows]))[1]]
    district = walks.argmin(axis=0)[nearest].reshape(grid.land.shape)
    return Detours(district.astype(np.int32), extra.round(2).astype(np.float32))


def _links(brief: Brief, grid: Grid, points: np.ndarray) -> csr_array:
    """Each way between two halls as one step, between the points nearest to its ends."""
    steps = {}
    for link in links_between(brief, brief.site.entrances):
        way = grid.points_in_blocks(shapely.LineString(link.way))
        first, last = _at_the_doors(brief, grid, points, way[[0, -1]])
        steps[first, last] = np.abs(np.diff([points[first], *way, points[last]], axis=0)).sum()
    ends = np.array(list(steps), int).reshape(-1, 2).T
    return csr_array((np.array(list(steps.values())), ends), shape=(len(points),) * 2)


def _at_the_doors(brief: Brief, grid: Grid, points: np.ndarray, doors: np.ndarray) -> list[int]:
    """The nearest point in each door's own hall, for the other hall may be nearer still."""
    halls, found = shapely.get_parts(grid.to_blocks(brief.site.boundary)), []
    for door in shapely.points(doors):
        hall = halls[shapely.distance(halls, door).argmin()]
        spots = shapely.points(points)
        is_elsewhere = ~shapely.dwithin(hall, spots, NOISE / grid.cell_size)
        found.append(int(np.lexsort((shapely.distance(door, spots), is_elsewhere))[0]))
    return found
