"""Searching a site that may be lengthened."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from blockplan._grid.block_size import blocks_wanted
from blockplan._grid.encode import encode
from blockplan._grid.lengthen import site_length
from blockplan._model.layout import Study
from blockplan._model.problem import Problem
from blockplan._search.control import Budget, Failure, Found
from blockplan._search.runs import best_first, search
from blockplan._workflow.assess import with_length
from blockplan._workflow.pose import pose

_LENGTHENINGS = 8
Searched = tuple[Study, Problem, list[Found | Failure]]


def search_extending(study: Study, budget: Budget) -> Searched:
    """The study comes back with the land that its best layout needs."""
    brief, grid = study.brief, study.grid
    lacking = blocks_wanted(brief, grid.cell_size) - int(grid.usable.sum())
    least = site_length(brief, grid) + max(0, math.ceil(lacking / grid.height))
    if brief.plan.method == "tabu":
        return _along_the_curve(study, least + max(4, least // 2), budget)
    columns = least
    for turn in range(_LENGTHENINGS):
        longer = with_length(study, columns)
        problem, warnings = pose(longer)
        # A search that finds nothing uses up its time, so each may have only a part of it.
        trial = replace(brief.plan, runs=1, effort=0.01)
        if best_first(search(problem, trial, budget.part(0, 0.04 * (turn + 1), is_main=False))):
            break
        columns += max(1, round(0.02 * least * 1.6**turn))
    longer = replace(longer, warnings=(*study.warnings, *warnings))
    return longer, problem, search(problem, brief.plan, budget)


def _along_the_curve(study: Study, most_columns: int, budget: Budget) -> Searched:
    """As in the paper: the curve runs on past the site's end when entities are left over."""
    longest, _ = pose(with_length(study, most_columns))
    length = site_length(study.brief, study.grid)
    own_land = longest.land & (np.arange(longest.land.shape[1]) < max(length, 1))
    problem = replace(longest, land=own_land, spare_columns=longest.land.shape[1] - length)
    outcomes = search(problem, study.brief.plan, budget)
    if not (found := best_first(outcomes)):
        return study, problem, outcomes
    longer = study
    if not found[0].lies_on(study.grid.usable):
        margin = math.ceil(study.brief.plan.setback / study.grid.cell_size)
        longer = with_length(study, max(length + 1, _length(found[0])) + margin)
    return longer, encode(longer.brief, longer.grid, longer.detours), outcomes


def _length(layout: Found) -> int:
    return max((int(columns.max()) + 1 for _, columns in layout.blocks.values()), default=0)
