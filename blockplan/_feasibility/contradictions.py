"""Finds the reasons why a plan is certain to fail, before any search."""

from collections.abc import Iterator

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._rules import rules_of


def contradictions(brief: Brief, grid: Grid) -> list[str]:
    found = [message for rule in rules_of(brief) for message in rule.contradictions(brief, grid)]
    return [*_rules_unknown_to_tabu(brief), *found]


def _rules_unknown_to_tabu(brief: Brief) -> Iterator[str]:
    if brief.plan.method != "tabu":
        return
    unknown = (rule for rule in rules_of(brief) if not rule.is_known_to_tabu)
    asked = [rule.name for rule in unknown if rule.is_asked(brief)]
    asked += ["start"] if brief.start and not brief.plan.keep else []
    if asked:
        yield (
            f"method = tabu is the paper's search, which knows nothing of: {', '.join(asked)}. "
            "Leave the method out to use the default, or take these out of the plan."
        )
