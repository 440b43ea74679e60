"""The scores that docs/scores.md defines, for any polygons."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.detours import Detours
from blockplan._model.grid import Grid
from blockplan._model.land import blocks_needed
from blockplan._model.layout import Scores
from blockplan._model.outlines import in_blocks
from blockplan._score import in_rooms, moran
from blockplan._score.crowding import crowding_surface

BANDS = 6


def score_shapes(
    brief: Brief,
    grid: Grid,
    shapes: Sequence[BaseGeometry],
    detours: Detours | None = None,
    plots: Sequence[int] = (),
) -> Scores:
    """`shapes` holds an outline for each entity, in the site's metric CRS. In a building, `plots`
    must give each one's room."""
    outlines = in_blocks(brief, grid, shapes)
    if building := brief.site.building:
        distances = in_rooms.walks_between(building, plots) / grid.cell_size
    else:
        distances = centre_distances(outlines, detours)
    weights = moran.weight_matrix(distances, brief.plan.spatial_weights)
    morans_i = moran.morans_i(brief.attraction, weights)
    shape = _shape_score(brief, grid, outlines)
    adjacency = float((closeness(distances) * brief.wishes).sum() / 2)
    return Scores(
        fitness=(1 - morans_i) * shape * adjacency,
        morans_i=morans_i,
        shape=shape,
        adjacency=adjacency,
        peak_crowding=_peak(brief, grid, outlines, plots),
    )


def peak_crowding(
    brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry], plots: Sequence[int]
) -> float:
    """That score alone."""
    return _peak(brief, grid, [] if brief.site.building else in_blocks(brief, grid, shapes), plots)


def _peak(
    brief: Brief, grid: Grid, outlines: Sequence[BaseGeometry], plots: Sequence[int]
) -> float:
    if building := brief.site.building:
        return in_rooms.peak_crowding(building, plots, brief.attraction)
    return float(np.nanmax(crowding_surface(grid.land, outlines, brief.attraction)))


def centre_distances(outlines: Sequence[BaseGeometry], detours: Detours | None) -> np.ndarray:
    """Between centroids along the grid's axes, in blocks, with any detour around water."""
    centres = shapely.get_coordinates(shapely.centroid(outlines))
    distances = sum(np.abs(np.subtract.outer(axis, axis)) for axis in centres.T)
    return np.asarray(distances if detours is None else distances + detours.between(centres))


def closeness(distances: np.ndarray) -> np.ndarray:
    """1 within a sixth of the greatest distance, and a fifth less for each further sixth."""
    edges = (np.arange(1, BANDS) + 1e-6) * distances.max() / BANDS
    return 1 - np.searchsorted(edges, distances) / (BANDS - 1)


def _shape_score(brief: Brief, grid: Grid, outlines: Sequence[BaseGeometry]) -> float:
    areas = [
        blocks_needed(entity, grid.cell_size) if entity.fixed is None else outline.area
        for entity, outline in zip(brief.entities, outlines, strict=True)
    ]
    compactness = np.minimum(1, 4 * np.sqrt(areas) / shapely.length(outlines))
    return float(np.exp(np.log(compactness).mean()))
