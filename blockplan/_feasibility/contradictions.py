"""Finds the reasons why a plan is certain to fail, before any search."""

from collections.abc import Iterator

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._rules import RULES


def contradictions(brief: Brief, grid: Grid) -> list[str]:
    found = [message for rule in RULES for message in rule.contradictions(brief, grid)]
    return [*_rules_unknown_to_tabu(brief), *found]


def _rules_unknown_to_tabu(brief: Brief) -> Iterator[str]:
    if brief.plan.method != "tabu":
        return
    asked = [rule.name for rule in RULES if not rule.is_known_to_tabu and rule.is_asked(brief)]
    asked += ["start"] if brief.start and not brief.plan.keep else []
    if asked:
        yield (
            f"method = tabu is the paper's search, which knows nothing of: {', '.join(asked)}. "
            "Leave the method out to use the default, or take these out of the plan."
        )
