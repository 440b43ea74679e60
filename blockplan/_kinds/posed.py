"""What posing a study gives: the problem for the search, or the reasons that there is none."""

from dataclasses import dataclass

from blockplan._errors import BlockplanError, InputError, NoLayoutError
from blockplan._model.layout import Study
from blockplan._model.problem import Problem
from blockplan._model.wording import as_one_message
from blockplan._walkways.reach import Reachable


@dataclass(frozen=True)
class Posed:
    study: Study  # with any warnings that posing brought
    encoded: Problem | None = None  # None where the builder makes it, as `check` has no use for it

    @property
    def problem(self) -> Problem:
        assert self.encoded is not None  # nosec B101 # such a kind refuses extend_site and locate
        return self.encoded


@dataclass(frozen=True)
class Refusal:
    reasons: list[str]
    kind: type[BlockplanError] = InputError

    def error(self) -> BlockplanError:
        return self.kind(as_one_message(self.reasons))


def bare_site(study: Study) -> tuple[Study, Reachable]:
    """What can be reached with only the fixed entities there, and the study with a warning of any
    gate that is shut. Raises if all are, or if a fixed entity is cut off."""
    brief = study.brief
    reach = Reachable(brief, [entity.fixed for entity in brief.entities])
    if not reach.gates:
        remedy = f"Move the entrances onto open {brief.kind.ground}, or lower walkway_width."
        raise InputError(f"{reach.shut} {remedy}")
    if reach.missed:
        raise NoLayoutError(
            f"No {brief.kind.walkway} {reach.width:g} m wide can lead from an entrance to the "
            f"fixed {', '.join(reach.missed)}. Add a crossing or an entrance, or lower "
            "walkway_width."
        )
    return study.warned(f"{reach.shut} It is not used.") if reach.shut else study, reach
