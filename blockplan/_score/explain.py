"""The reasons behind a layout's scores. The same seed gives the same explanation."""

import math

import numpy as np
import shapely

from blockplan._model.explanation import EntityFacts, Explanation, Wish
from blockplan._model.layout import Layout, Study
from blockplan._model.outlines import count_corners, in_blocks, whole_blocks
from blockplan._score import in_rooms, significance
from blockplan._score.crowding import crowding_surface
from blockplan._score.moran import weight_matrix
from blockplan._score.scores import BANDS, centre_distances


def explain(study: Study, layout: Layout) -> Explanation:
    brief, grid, scores = study.brief, study.grid, layout.scores
    outlines = in_blocks(brief, grid, layout.shapes)
    if (building := brief.site.building) and layout.allocation and layout.circulation:
        distances = in_rooms.walks_between(building, layout.allocation.plots) / grid.cell_size
        floors = in_rooms.crowding_by_floor(building, grid, layout.circulation.crowding)
        crowding = np.fmax.reduce(floors)
    else:
        distances, floors = centre_distances(outlines, study.detours), None
        crowding = crowding_surface(grid.land, outlines, brief.attraction)
    weights = weight_matrix(distances, brief.plan.spatial_weights)
    clusters = significance.local_clusters(brief.attraction, weights, brief.plan.seed)
    placed = list(zip(brief.entities, layout.shapes, strict=True))
    return Explanation(
        scores=scores,
        dispersion=1 - scores.morans_i,
        best_adjacency=float(brief.wishes.sum() / 2),
        fitness_without_shape=(1 - scores.morans_i) * scores.adjacency,
        is_made_of_blocks=all(
            entity.fixed is not None
            or layout.log_objective is not None
            or layout.allocation is not None
            or entity.outline is not None
            or whole_blocks(grid, shape) is not None
            for entity, shape in placed
        ),
        moran_test=significance.moran_test(brief.attraction, weights, brief.plan.seed),
        entities=tuple(
            EntityFacts(entity.name, float(entity.area), shape.area, count_corners(shape), *cluster)
            for (entity, shape), cluster in zip(placed, clusters, strict=True)
        ),
        wishes=_wishes(study, layout, distances * grid.cell_size),
        crowding=crowding,
        crowding_by_floor=floors,
    )


def _wishes(study: Study, layout: Layout, metres: np.ndarray) -> tuple[Wish, ...]:
    pairs = sorted(study.brief.listed_pairs, key=lambda pair: (-study.brief.wishes[pair], pair))
    shapes = layout.shapes
    gaps = shapely.distance([shapes[a] for a, _ in pairs], [shapes[b] for _, b in pairs])
    if (building := study.brief.site.building) and layout.allocation and pairs:
        walks = building.gaps[*np.take(layout.allocation.plots, pairs).T]
        gaps = np.minimum(walks, metres[*np.transpose(pairs)])
    band = float(metres.max()) / BANDS
    wishes = []
    for (a, b), gap in zip(pairs, gaps.tolist(), strict=True):
        value, distance = float(study.brief.wishes[a, b]), float(metres[a, b])
        limit = band * _bands_allowed(value)
        is_within = distance <= limit + 1e-6 * band
        is_met = is_within if value else not is_within
        wishes.append(Wish(int(a), int(b), value, distance, gap, limit, is_met))
    return tuple(wishes)


def _bands_allowed(value: float) -> int:
    """Bands of distance that meet a wish: fewer if it is strong. 0 asks to be beyond the first."""
    if value == 0:
        return 1
    return BANDS if value <= 1 else BANDS - math.ceil(value)
