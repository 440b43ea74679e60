"""From a brief with plots to the tables of its search."""

import numpy as np
import shapely

from blockplan._grid.encode import blocks_under, ties_of
from blockplan._kinds.plots.matching import homes_of
from blockplan._kinds.plots.problem import PlotsProblem
from blockplan._model.brief import Brief
from blockplan._model.land import blocks_needed
from blockplan._model.lands import neighbours_among
from blockplan._model.layout import Study
from blockplan._model.outlines import whole_blocks
from blockplan._model.plot_gaps import gaps_from_plot
from blockplan._model.problem import Blocks, Gap, Movable
from blockplan._rules.on_plots.distance import SLACK
from blockplan._score.in_rooms import walks_between
from blockplan._score.scores import centre_distances
from blockplan._search.crowding import blurs, pick_probes

FEW_PLOTS = 12  # up to which crowding is read on every block, so that the best is the true one
_MOST_PROBES = 30_000


def problem_of(study: Study, is_allowed: np.ndarray) -> PlotsProblem:
    brief, grid, site = study.brief, study.grid, study.brief.site
    shapes = [whole_blocks(grid, shape) or grid.to_blocks(shape) for shape in site.plot_shapes]
    centres, count = shapely.get_coordinates(shapely.centroid(shapes)), len(brief.entities)
    middles = np.clip(centres[:, ::-1], 0, [grid.height - 1, grid.width - 1]).astype(int)
    ties = ties_of(brief, grid)
    if building := site.building:
        walks = walks_between(building, range(len(shapes))) / grid.cell_size
        gate_walks = np.minimum(building.gate_walks[:, : len(shapes)] / grid.cell_size, walks.max())
        loads = building.blur(count)[: len(shapes)].T
    else:
        walks = centre_distances(shapes, study.detours)
        gate_walks = np.abs(ties["gates"][:, None] - centres).sum(axis=2)
        loads = _loads(grid.land, [blocks_under(grid, shape) for shape in shapes], count)
    is_settled = is_allowed.sum(axis=1) == 1
    is_allowed = is_allowed & (is_settled[:, None] | ~is_allowed[is_settled].any(axis=0))
    bounds = [(rule.a, rule.b, rule.least, rule.greatest) for rule in brief.distance_rules]
    return PlotsProblem(
        usable=grid.usable,
        land=grid.land,
        movable=tuple(
            Movable(index, blocks_needed(entity, grid.cell_size))
            for index, entity in enumerate(brief.entities)
        ),
        fixed=(),
        gaps=tuple(Gap(a, b, least - SLACK, most + SLACK) for a, b, least, most in bounds),
        is_allowed=is_allowed,
        homes=homes_of(brief),
        most_moves=count if brief.plan.max_moves is None else min(count, brief.plan.max_moves),
        middles=middles,
        areas=shapely.area(shapes),
        outlines=shapely.length(shapes),
        walks=walks,
        gate_walks=gate_walks,
        loads=loads,
        wall_gaps=_wall_gaps(brief, is_allowed),
        neighbours=_neighbours(brief) if ties["groups"] else np.zeros((0, 2), int),
        **ties,
    )


def _loads(land: np.ndarray, plots: list[Blocks], entities: int) -> np.ndarray:
    sigma = np.sqrt(land.sum() / entities)
    is_few = len(plots) <= FEW_PLOTS and land.sum() <= _MOST_PROBES
    probe_rows, probe_columns = np.nonzero(land) if is_few else pick_probes(land, sigma)
    along_y, along_x = blurs(land, probe_rows, probe_columns, sigma)
    return np.array([
        (along_y.take(rows, 0, mode="clip") * along_x.take(columns, 0, mode="clip")).mean(axis=0)
        for rows, columns in plots
    ])  # fmt: skip


def _wall_gaps(brief: Brief, is_allowed: np.ndarray) -> np.ndarray:
    """Only from the plots that the first entity of some rule may have."""
    count = len(brief.site.plots) if brief.distance_rules else 0
    gaps = np.zeros((count, count), np.float32)
    for plot in np.flatnonzero(is_allowed[[rule.a for rule in brief.distance_rules]].any(axis=0)):
        gaps[plot] = np.minimum(gaps_from_plot(brief.site, int(plot)), 1e9)
    return gaps


def _neighbours(brief: Brief) -> np.ndarray:
    if building := brief.site.building:
        return np.argwhere(building.neighbours)
    return neighbours_among(brief.site.boundary, tuple(brief.site.plot_shapes))
