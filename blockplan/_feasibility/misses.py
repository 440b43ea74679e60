"""Says why a search found no layout, and what to relax."""

from __future__ import annotations

from blockplan._errors import NoLayoutError
from blockplan._model.brief import Brief
from blockplan._model.layout import Study
from blockplan._model.problem import Problem
from blockplan._search.control import Failure

_MOST_NAMED = 8


def no_layout(study: Study, problem: Problem, failure: Failure, was_stopped: bool) -> NoLayoutError:
    brief, plan = study.brief, study.brief.plan
    if was_stopped:
        return NoLayoutError("The search was stopped before it had found a valid layout.")
    lines = ["No valid layout was found. In the nearest miss:"]
    misses = [(i, "found no place") for i in failure.unplaced]
    misses += [(i, "broke its corner rule") for i in failure.misshapen]
    for index, what in misses[:_MOST_NAMED]:
        entity, rules = brief.entities[index], _rules_of(brief, index)
        lines.append(
            f"  {entity.name} ({entity.area:,.0f} m²) {what}. Its rules: {', '.join(rules)}."
        )
    if len(misses) > _MOST_NAMED:
        lines.append(f"  So did {len(misses) - _MOST_NAMED} more.")
    fill = sum(entity.need for entity in problem.movable) / max(int(problem.usable.sum()), 1)
    remedies = [
        "reduce these areas or relax these rules",
        f"use a cell_size below {study.grid.cell_size:g}",
    ]
    if plan.setback:
        remedies.append("lower the setback")
    if brief.has_walkways:
        remedies.append("lower walkway_width or add entrances")
    if plan.method == "tabu":
        remedies.insert(
            0, "leave out method = tabu, for the default fills irregular land far better"
        )
    remedies.append("raise time_limit" if plan.time_limit else "raise effort")
    lines.append(
        f"The programme takes {fill:.0%} of the usable blocks. "
        f"Try one of these: {'; '.join(remedies)}."
    )
    return NoLayoutError("\n".join(lines))


def _rules_of(brief: Brief, index: int) -> list[str]:
    entity = brief.entities[index]
    rules = [f"{'exactly' if entity.exact_corners else 'at most'} {entity.max_corners} corners"]
    if entity.zone is not None:
        rules.append(f"in zone {entity.zone_name}")
    if entity.waterfront:
        rules.append("on the waterfront")
    if entity.max_aspect:
        rules.append(f"max_aspect {entity.max_aspect:g}")
    if entity.min_width:
        rules.append(f"min_width {entity.min_width:g} m")
    partners = [r.a + r.b - index for r in brief.distance_rules if index in (r.a, r.b)]
    return rules + [f"its distance from {brief.names[partner]}" for partner in partners]
