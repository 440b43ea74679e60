"""Solving a study: the stages, assembled."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from blockplan._errors import NoLayoutError
from blockplan._feasibility.misses import no_layout
from blockplan._grid.rasterize import rasterize_like
from blockplan._grid.vectorize import outlines
from blockplan._model.layout import Layout, Scores, SearchRecord, Study
from blockplan._model.plan import Input, Plan
from blockplan._model.problem import Found
from blockplan._model.progress import Progress, objective_from
from blockplan._score.scores import score_shapes
from blockplan._search.alternatives import NEAR_BEST, find_alternatives
from blockplan._search.control import Budget, Control
from blockplan._search.runs import best_first, nearest_miss, run_count, search
from blockplan._search.trade_off import pareto_set, sweep
from blockplan._search.warm_up import warm_up
from blockplan._workflow.assess import assess
from blockplan._workflow.given import Given, assess_given, read_one
from blockplan._workflow.lengthening import choose_length, pose_at_each_length
from blockplan._workflow.pose import Refusal
from blockplan._workflow.start import start_unless_beaten, with_intricate_shapes_held

_TRADE_OFF_COST = 4  # in searches
_log = logging.getLogger(__name__)


def solve_study(
    study: Study,
    existing: Input = None,
    progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Study:
    if existing is not None:
        study, today = assess_given(study, read_one(study.brief, Given(existing)))
        study = replace(study, existing=replace(today, label="Existing"))
    try:
        study = _searched(study, progress, should_stop)
    except NoLayoutError:
        if (start := start_unless_beaten(study, None)) is None:
            raise
    else:
        if (start := start_unless_beaten(study, study.layouts[0])) is None:
            return _labelled(study)
    study = replace(study, layouts=(start, *study.layouts[1:]))
    return _labelled(study.warned("The search found nothing better than the start, which is kept."))


def _searched(
    asked: Study,
    progress: Callable[[Progress], None] | None,
    should_stop: Callable[[], bool] | None,
) -> Study:
    plan, tell = asked.brief.plan, progress or (lambda _: None)
    study = with_intricate_shapes_held(asked)
    lengths = pose_at_each_length(study)
    if isinstance(shortest := next(lengths), Refusal):
        raise shortest.error()
    compile_search(plan, tell)
    tell(Progress(stage="searching", fraction=0))
    with ThreadPoolExecutor(jobs := _jobs(plan)) as pool:
        control = Control(pool, jobs, plan.time_limit, progress, should_stop)
        first, second, third = _budgets(plan, control)
        posed, outcomes = choose_length(study, shortest, lengths, first)
        study, problem = posed.study, posed.problem
        outcomes = outcomes or search(problem, plan, first)
        if not (found := best_first(outcomes)):
            raise no_layout(study, problem, nearest_miss(outcomes), control.was_stopped)
        options = find_alternatives(problem, plan, found, second)
        swept = [*options, *sweep(problem, plan, third)] if plan.trade_off else []
        seconds = control.seconds
    _log.info("Scored %d layouts in %.1f s on %d threads", control.evaluations, seconds, jobs)
    tell(Progress(stage="finishing", fraction=1, best=objective_from(options[0].log_objective)))
    finisher = _Finisher(study, asked)
    record = SearchRecord(
        plan.seed,
        plan.method,
        seconds,
        control.evaluations,
        tuple(finisher.scores(layout).fitness for layout in found),
        tuple(control.history),
        control.was_stopped,
    )
    layouts = tuple(finisher.layout(option, "Layout") for option in options)
    return replace(
        finisher.study, search=record, layouts=layouts, trade_off=finisher.frontier(swept)
    )


def compile_search(plan: Plan, tell: Callable[[Progress], None]) -> None:
    warm_up(plan.method, lambda: tell(Progress(stage="compiling", fraction=0)), _jobs(plan))


def _jobs(plan: Plan) -> int:
    if plan.jobs:
        return plan.jobs
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _budgets(plan: Plan, control: Control) -> tuple[Budget, Budget, Budget]:
    """The shares of the best layout, of its alternatives and of the trade-off."""
    first = run_count(plan) if plan.method != "tabu" else 1
    second = first + (plan.alternatives if plan.alternatives > 1 else 0)
    total = second + _TRADE_OFF_COST * plan.trade_off
    return (
        Budget(control, 0, first / total),
        Budget(control, first / total, second / total),
        Budget(control, second / total, 1),
    )


def _labelled(study: Study) -> Study:
    wanted, count = study.brief.plan.alternatives, len(study.layouts)
    labels = [f"Option {number + 1}" for number in range(count)] if wanted > 1 else ["Layout"]
    if count < wanted:
        study = study.warned(
            f"Only {count} of {wanted} alternatives were found that differ in substance and "
            f"come within {1 - NEAR_BEST:.0%} of the best. Try more effort or fewer rules."
        )
    layouts = (replace(one, label=label) for one, label in zip(study.layouts, labels, strict=True))
    return replace(study, layouts=tuple(layouts))


class _Finisher:
    """Turns what the search found into layouts of the entities as the user gave them."""

    def __init__(self, searched: Study, asked: Study) -> None:
        self._searched = searched
        brief = replace(searched.brief, entities=asked.brief.entities)
        self.study = replace(searched, brief=brief)
        if searched.brief.entities is not asked.brief.entities:
            self.study = replace(self.study, grid=rasterize_like(brief, searched.grid))

    def _shapes(self, found: Found) -> tuple[BaseGeometry, ...]:
        return outlines(self._searched.brief, self._searched.grid, found.blocks)

    def scores(self, found: Found) -> Scores:
        study = self.study
        return score_shapes(study.brief, study.grid, self._shapes(found), study.detours)

    def layout(self, found: Found, label: str) -> Layout:
        """The search's word is not taken: the polygons are judged as hand-drawn ones would be."""
        layout = assess(self.study, self._shapes(found), label)
        if layout.faults:
            raise NoLayoutError(
                f"The layout that was found breaks a hard rule. {' '.join(layout.faults)} "
                "Try another seed or cell_size."
            )
        return replace(layout, log_objective=found.log_objective)

    def frontier(self, swept: list[Found]) -> tuple[Layout, ...]:
        scores = [self.scores(found) for found in swept]
        kept = pareto_set([(each.peak_crowding, each.adjacency) for each in scores])
        return tuple(self.layout(swept[n], f"Trade-off {rank}") for rank, n in enumerate(kept, 1))
