"""From a study to the problem that the search is set, or to the reasons that there is none."""

from __future__ import annotations

from dataclasses import dataclass, replace

from blockplan._errors import BlockplanError, InputError, NoLayoutError
from blockplan._feasibility.contradictions import contradictions
from blockplan._feasibility.misfits import misfits
from blockplan._grid.encode import encode
from blockplan._model.layout import Study
from blockplan._model.problem import Problem
from blockplan._model.wording import as_one_message
from blockplan._rules.reachable import check_approaches


@dataclass(frozen=True)
class Posed:
    study: Study  # with any warnings that posing brought
    problem: Problem


@dataclass(frozen=True)
class Refusal:
    reasons: list[str]
    kind: type[BlockplanError] = InputError

    def error(self) -> BlockplanError:
        return self.kind(as_one_message(self.reasons))


def pose(study: Study) -> Posed | Refusal:
    brief, grid, access = study.brief, study.grid, None
    if reasons := contradictions(brief, grid):
        return Refusal(reasons)
    if brief.plan.indoor:
        from blockplan._workflow.halls import pose_hall

        try:
            hall, warnings = pose_hall(brief, grid)
        except InputError as error:
            return Refusal([str(error)])
        return Posed(
            study.warned(*warnings), replace(encode(brief, grid, study.detours), hall=hall)
        )
    if brief.has_walkways:
        from blockplan._walkways.access import find_approaches

        found = find_approaches(brief, grid)
        try:
            study = study.warned(*check_approaches(brief, grid, found))
        except (InputError, NoLayoutError) as error:
            return Refusal([str(error)], type(error))
        grid, access = replace(grid, usable=found.usable), found.access
    problem = replace(encode(brief, grid, study.detours), access=access)
    if reasons := misfits(brief, grid, problem):
        return Refusal(reasons, NoLayoutError)
    return Posed(study, problem)
