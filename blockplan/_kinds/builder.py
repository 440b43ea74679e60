"""What a kind of job does between the posed problem and a judged layout."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace

from blockplan._grid.vectorize import outlines
from blockplan._kinds.posed import Posed
from blockplan._model.allocation import CurvePoint
from blockplan._model.lands import lands_of
from blockplan._model.layout import Layout
from blockplan._model.plan import Plan
from blockplan._model.problem import Failure, Found, Problem
from blockplan._rules.group import groups_of
from blockplan._search.control import Budget
from blockplan._search.runs import best_first, search

_COHESIONS = (1.6, 2.5, 4.0)  # how much harder groups are drawn together, in each further search
_LANDS_SERIES, _REWORK_SERIES = 3000, 2000  # clear of the random numbers of other searches
BEFORE_REWORK = 0.5  # the first search's share of the time, where others follow it
_EASINGS = 2
_SAME_PEAK = 1.05  # beyond this, a move that makes room has made a hot spot


class Builder(ABC):
    """`judge` makes a layout of what was found, and raises if that breaks a rule."""

    def __init__(self, posed: Posed, judge: Callable[[Found], Layout]) -> None:
        self.brief, self.grid, self.problem = posed.study.brief, posed.study.grid, posed.problem
        self.plan, self.judge = self.brief.plan, judge
        self.makes_room = bool(self.plan.visitors and self.problem.movable)

    @staticmethod
    @abstractmethod
    def warm_up(plan: Plan, jobs: int) -> None:
        """Loads or compiles the kernels that the plan needs, before the clock starts."""

    @staticmethod
    @abstractmethod
    def run(problem: Problem, plan: Plan, budget: Budget, *seeds: int) -> Found | Failure:
        """One run of the search."""

    @abstractmethod
    def shortfall(self, failure: Failure) -> tuple[str, list[str]]:
        """Where no layout was found: a sentence on how full the site is, and what to try."""

    @abstractmethod
    def eased(self, found: Found, layout: Layout, budget: Budget) -> Found | None:
        """With more room where the design day lacks it. None if nothing can give way."""

    @property
    def first_share(self) -> float:
        return BEFORE_REWORK if self.makes_room else 1

    @property
    def first_plan(self) -> Plan:
        return self.plan

    def finished(self, candidates: list[Found], budget: Budget) -> Layout:
        """One layout, from the first search's results, which come best first."""
        return self.with_room(candidates[0], budget)

    def curve(self, candidates: list[Found]) -> tuple[CurvePoint, ...]:
        """The gain against the number of moves, where the search counts those."""
        return ()

    def with_room(self, found: Found, budget: Budget) -> Layout:
        """The layout, with what pinches its walkways or queues moved aside if that helps."""
        layout = self.judge(found)
        for _ in range(_EASINGS if self.makes_room else 0):
            if not layout.lack_of_room or (eased := self.eased(found, layout, budget)) is None:
                break
            trial = self.judge(eased)
            hotter = max(0.0, trial.scores.peak_crowding / layout.scores.peak_crowding - _SAME_PEAK)
            if trial.lack_of_room + hotter >= layout.lack_of_room:
                break
            found, layout = eased, trial
        return layout

    def reworked(
        self, problem: Problem, effort: float, budget: Budget, series: int = _REWORK_SERIES
    ) -> Found | None:
        """One more search, with this share of the plan's effort."""
        if budget.control.is_stopping():
            return None
        plan = replace(self.plan, runs=1, effort=self.plan.effort * effort)
        found = best_first(search(problem, plan, budget, series))
        return next(filter(self.has_whole_lands, found), None)

    def has_whole_lands(self, found: Found) -> bool:
        """The search only estimates whether a group's land is in one piece. Polygons decide."""
        if not (groups := groups_of(self.brief)):
            return True
        lands = lands_of(self.brief.site.boundary, outlines(self.brief, self.grid, found), groups)
        return all(len(pieces) == 1 for pieces in lands.values())

    def with_whole_lands(self, found: list[Found], budget: Budget) -> list[Found]:
        """Those whose lands are whole. Failing any, groups are drawn ever harder together, and
        may use the margins that are otherwise left open."""
        if whole := list(filter(self.has_whole_lands, found)):
            return whole
        access = self.problem.access and replace(self.problem.access, margins=None)
        for series, cohesion in enumerate(_COHESIONS, _LANDS_SERIES):
            problem = replace(self.problem, cohesion=cohesion, access=access)
            if again := self.reworked(problem, 1, budget, series):
                return [again]
        return found
