"""Reading a plan into a study, and judging a layout of it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from blockplan._grid.lengthen import lengthened
from blockplan._grid.rasterize import rasterize
from blockplan._model.brief import Brief
from blockplan._model.detours import Detours
from blockplan._model.grid import Grid
from blockplan._model.layout import Layout, Study
from blockplan._model.plan import Plan
from blockplan._read.brief import read_brief
from blockplan._score.faults import find_faults
from blockplan._score.scores import score_shapes


def prepare(plan: Plan) -> Study:
    """A study that has no layouts yet."""
    brief = read_brief(plan)
    grid = rasterize(brief)
    return Study(brief, grid, (), detours=_detours(brief, grid), warnings=brief.warnings)


def with_length(study: Study, columns: int) -> Study:
    """The study on a site lengthened to so many columns, if it has fewer."""
    brief, grid = lengthened(study.brief, study.grid, columns)
    if grid is study.grid:
        return study
    return replace(study, brief=brief, grid=grid, detours=_detours(brief, grid))


def assess(
    study: Study, shapes: Sequence[BaseGeometry], label: str, paving: BaseGeometry | None = None
) -> Layout:
    """`paving` is the walkways that were drawn with the layout, if any were."""
    brief, grid, network = study.brief, study.grid, None
    faults = find_faults(brief, grid, shapes)
    if brief.has_walkways:
        from blockplan._walkways.network import lay_walkways, walkway_faults

        network = lay_walkways(brief, grid, shapes, paving)
        faults = (*faults, *walkway_faults(brief, shapes, network, paving))
    return Layout(
        label, tuple(shapes), score_shapes(brief, grid, shapes, study.detours), faults, network
    )


def _detours(brief: Brief, grid: Grid) -> Detours | None:
    if brief.plan.distance != "walking":
        return None
    from blockplan._walkways.detours import find_detours

    return find_detours(brief, grid)
