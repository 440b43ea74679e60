"""The search only estimates whether a themed land is in one piece. Here the polygons decide."""

from __future__ import annotations

from dataclasses import replace

from blockplan._grid.vectorize import outlines
from blockplan._model.lands import lands_of
from blockplan._model.layout import Study
from blockplan._model.problem import Found
from blockplan._rules.group import groups_of
from blockplan._search.control import Budget
from blockplan._search.runs import best_first, search
from blockplan._workflow.pose import Posed

_COHESIONS = (1.6, 2.5, 4.0)
_SERIES = 3000  # clear of those that other searches use


def has_whole_lands(study: Study, found: Found) -> bool:
    if not (groups := groups_of(study.brief)):
        return True
    shapes = outlines(study.brief, study.grid, found)
    lands = lands_of(study.brief.site.boundary, shapes, groups)
    return all(len(pieces) == 1 for pieces in lands.values())


def with_whole_lands(posed: Posed, found: list[Found], budget: Budget) -> list[Found]:
    """Those whose lands are whole. Failing any, groups are drawn ever harder together."""
    whole = [one for one in found if has_whole_lands(posed.study, one)]
    for turn, cohesion in enumerate(_COHESIONS):
        if whole or budget.control.is_stopping():
            break
        problem, plan = replace(posed.problem, cohesion=cohesion), posed.study.brief.plan
        again = search(problem, replace(plan, runs=1), budget, _SERIES + turn)
        whole = [one for one in best_first(again) if has_whole_lands(posed.study, one)]
    return whole or found
