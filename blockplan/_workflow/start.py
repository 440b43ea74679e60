"""A valid start is a layout in hand: `solve` neither fails on it nor returns a worse one."""

import math
from collections.abc import Sequence
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from blockplan._grid.encode import blocks_under, encode
from blockplan._grid.rasterize import rasterize_like
from blockplan._grid.street_field import field_of_paths
from blockplan._model.layout import Layout, Study
from blockplan._model.outlines import whole_blocks
from blockplan._model.wording import listed
from blockplan._score.faults import find_faults
from blockplan._score.scores import score_shapes
from blockplan._workflow.assess import assess

_TIE = 1e-4  # of the objective, which is worked out in single precision


def with_intricate_shapes_held(study: Study) -> Study:
    """For the search alone: shapes of a valid start that it could not grow again are fixed."""
    if not study.brief.kind.is_on_blocks or (shapes := _sound_start(study)) is None:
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
    """The start as a layout, if it is valid and the search's best is absent or worse. A result that
    has made room for the design day is not worse."""
    if (shapes := _sound_start(study)) is None:
        return None
    if best and _objective(study, shapes) <= _objective(study, best.shapes) + _TIE:
        return None
    layout = assess(study, shapes, "Start")
    return None if layout.faults or (best and layout.lack_of_room > best.lack_of_room) else layout


def _sound_start(study: Study) -> list[BaseGeometry] | None:
    """Complete, and keeping every rule but perhaps for walkways, which are dear to judge."""
    brief = study.brief
    if brief.start is None or brief.site.plots:  # the search of plots keeps its start in hand
        return None
    shapes = [e.fixed or shape for e, shape in zip(brief.entities, brief.start, strict=True)]
    return shapes if all(shapes) and not find_faults(brief, study.grid, shapes) else None


def _objective(study: Study, shapes: Sequence[BaseGeometry]) -> float:
    """The logarithm of what the search maximises, for any polygons."""
    from blockplan._search.appraisal import appraise

    brief, grid, plan = study.brief, study.grid, study.brief.plan
    entities = (replace(e, fixed=shape) for e, shape in zip(brief.entities, shapes, strict=True))
    problem = encode(replace(brief, entities=tuple(entities)), grid, study.detours)
    # As fixed entities, they would be measured by their own areas and pay for no paving.
    value = appraise(problem, replace(plan, shape_weight=0))
    value += plan.shape_weight * math.log(score_shapes(brief, grid, shapes, study.detours).shape)
    if plan.crowding_weight and (paths := field_of_paths(brief, grid)):
        placed = (one for one in problem.fixed if brief.entities[one.index].fixed is None)
        value -= sum(paths.cost[one.blocks].min() for one in placed)
    return value
