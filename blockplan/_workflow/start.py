"""A valid start is a layout in hand: `solve` neither fails on it nor returns a worse one."""

from __future__ import annotations

import math
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from blockplan._grid.encode import blocks_under
from blockplan._grid.rasterize import rasterize_like
from blockplan._model.layout import Layout, Scores, Study
from blockplan._model.outlines import whole_blocks
from blockplan._model.plan import Plan
from blockplan._model.wording import listed
from blockplan._score.faults import find_faults
from blockplan._score.scores import score_shapes
from blockplan._workflow.assess import assess

_STEEPEST = 5  # the most that the objective falls, for each share that crowding rises


def with_intricate_shapes_held(study: Study) -> Study:
    """For the search alone: shapes of a valid start that it could not grow again are fixed."""
    if study.brief.plan.indoor or (shapes := _sound_start(study)) is None:
        return study
    from blockplan._search.shapes import is_stack_of_bands

    grid, entities, held = study.grid, list(study.brief.entities), []
    for index, (entity, shape) in enumerate(zip(entities, shapes, strict=True)):
        blocks = whole_blocks(grid, shape) if entity.fixed is None else None
        if blocks is not None and not is_stack_of_bands(blocks_under(grid, blocks)):
            entities[index] = replace(entity, fixed=grid.to_map(blocks))
            held.append(entity.name)
    if not held:
        return study
    brief = replace(study.brief, entities=tuple(entities))
    return replace(study, brief=brief, grid=rasterize_like(brief, grid)).warned(
        f"The search cannot move shapes as intricate as that of {listed(held)}, so these stay as "
        "the start has them. To free one, simplify it or leave it out of the start."
    )


def start_unless_beaten(study: Study, best: Layout | None) -> Layout | None:
    """The start as a layout, if it is valid and the search's best is absent or plainly worse."""
    if (shapes := _sound_start(study)) is None:
        return None
    scores = score_shapes(study.brief, study.grid, shapes, study.detours)
    if best and not _is_better(study.brief.plan, scores, best.scores):
        return None
    layout = assess(study, shapes, "Start")
    return None if layout.faults else layout


def _sound_start(study: Study) -> list[BaseGeometry] | None:
    """Complete, and keeping every rule but perhaps for walkways, which are dear to judge."""
    brief = study.brief
    if brief.start is None:
        return None
    shapes = [e.fixed or shape for e, shape in zip(brief.entities, brief.start, strict=True)]
    return shapes if all(shapes) and not find_faults(brief, study.grid, shapes) else None


def _is_better(plan: Plan, one: Scores, other: Scores) -> bool:
    """By the weighted factors of fitness, by more than any further crowding could cost."""
    factors = [
        (1 - one.morans_i, 1 - other.morans_i, plan.moran_weight),
        (one.shape, other.shape, plan.shape_weight),
        (one.adjacency, other.adjacency, plan.adjacency_weight),
    ]
    gain = sum(weight * math.log(max(a, 1e-9) / max(b, 1e-9)) for a, b, weight in factors)
    more_crowded = max(0.0, math.log(one.peak_crowding / other.peak_crowding))
    return gain > 1e-6 + _STEEPEST * plan.crowding_weight * more_crowded
