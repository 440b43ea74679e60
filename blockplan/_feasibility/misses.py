"""Says why a search found no layout, and what to relax."""

from __future__ import annotations

from blockplan._errors import NoLayoutError
from blockplan._model.brief import Brief
from blockplan._model.land import free_land
from blockplan._model.layout import Study
from blockplan._model.problem import Failure, Problem
from blockplan._rules import RULES, wording_of

_MOST_NAMED = 8


def no_layout(study: Study, problem: Problem, failure: Failure, was_stopped: bool) -> NoLayoutError:
    brief, plan = study.brief, study.brief.plan
    if was_stopped:
        return NoLayoutError("The search was stopped before it had found a valid layout.")
    lines = ["No valid layout was found. In the nearest miss:"]
    misses = [(i, "found no place") for i in failure.unplaced]
    misses += [(i, "broke its corner rule") for i in failure.misshapen]
    misses += [(i, "could not keep its zone or its distances") for i in failure.misplaced]
    for index, what in misses[:_MOST_NAMED]:
        entity, rules = brief.entities[index], wording_of(brief, index)
        lines.append(
            f"  {entity.name} ({entity.area:,.0f} m²) {what}. Its rules: {', '.join(rules)}."
        )
    if len(misses) > _MOST_NAMED:
        lines.append(f"  So did {len(misses) - _MOST_NAMED} more.")
    if problem.hall:
        fact, remedies = _what_would_fit(brief, failure), ["take these out or relax their rules"]
    else:
        fill = sum(entity.need for entity in problem.movable) / max(int(problem.usable.sum()), 1)
        fact = f"The programme takes {fill:.0%} of the usable blocks."
        remedies = [
            "reduce these areas or relax these rules",
            f"use a cell_size below {study.grid.cell_size:g}",
        ]
    remedies += [remedy for rule in RULES for remedy in rule.remedies(brief)]
    if plan.method == "tabu":
        remedies.insert(
            0, "leave out method = tabu, for the default fills irregular land far better"
        )
    remedies.append("raise time_limit" if plan.time_limit else "raise effort")
    lines.append(f"{fact} Try one of these: {'; '.join(remedies)}.")
    return NoLayoutError("\n".join(lines))


def _what_would_fit(brief: Brief, failure: Failure) -> str:
    area, count = sum(entity.area for entity in brief.movable), len(brief.movable)
    left_out = sum(brief.entities[index].area for index in failure.unplaced)
    return (
        f"The programme's {area:,.0f} m² take {area / free_land(brief):.0%} of the floor. With its "
        f"aisles, {count - len(failure.unplaced)} of the {count} entities would fit, with "
        f"{area - left_out:,.0f} m²."
    )
