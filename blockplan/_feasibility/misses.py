"""Says why a search found no layout, and what to relax."""

from blockplan._errors import NoLayoutError
from blockplan._model.brief import Brief
from blockplan._model.problem import Failure
from blockplan._model.wording import listed
from blockplan._rules import rules_of, wording_of
from blockplan._rules.group import groups_of

_MOST_NAMED = 8


def no_layout(brief: Brief, failure: Failure, fact: str, remedies: list[str]) -> NoLayoutError:
    """`fact` and `remedies` are those of the kind of job."""
    plan = brief.plan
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
    if split := [name for name, own in groups_of(brief).items() if set(own) & set(failure.split)]:
        lines.append(f"  These groups could not be brought together: {listed(split)}.")
    remedies += [remedy for rule in rules_of(brief) for remedy in rule.remedies(brief)]
    if plan.method == "tabu":
        advice = "leave out method = tabu, for the default fills irregular land far better"
        remedies.insert(0, advice)
    if failure.is_hopeful:
        longer = "time_limit" if plan.time_limit else f"effort above {max(1, plan.effort):g}"
        remedies.append(f"raise {longer}")
    lines.append(f"{fact} Try one of these: {'; '.join(remedies)}.")
    return NoLayoutError("\n".join(lines))
