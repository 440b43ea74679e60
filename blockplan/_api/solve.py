"""The main job."""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from blockplan._api.result import Result
from blockplan._errors import NoLayoutError
from blockplan._feasibility.misses import no_layout
from blockplan._grid.vectorize import outlines
from blockplan._model.layout import Layout, Scores, SearchRecord, Study
from blockplan._model.plan import Input, Plan, with_settings
from blockplan._model.progress import Progress
from blockplan._score.scores import score_shapes
from blockplan._search.alternatives import NEAR_BEST, find_alternatives
from blockplan._search.control import Budget, Control, Found
from blockplan._search.runs import best_first, nearest_miss, run_count, search
from blockplan._search.trade_off import pareto_set, sweep
from blockplan._search.warm_up import warm_up
from blockplan._workflow.assess import assess, prepare
from blockplan._workflow.given import assess_given
from blockplan._workflow.lengthening import search_extending
from blockplan._workflow.pose import pose

_TRADE_OFF_COST = 4  # in searches


def solve(
    plan: Plan,
    *,
    existing: Input = None,
    progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **settings: Any,
) -> Result:
    """Lays the plan's programme out on its site. The result keeps every hard rule.

    `settings`, such as `seed=1`, win over the plan's. `existing` is a layout to set the result
    against. `progress` and `should_stop` are called several times a second from the calling thread;
    once `should_stop` returns true, the best layout so far is the result.

    Raises `InputError` for a plan that cannot be used, and `NoLayoutError` if none is found.
    """
    return solve_study(prepare(with_settings(plan, settings)), existing, progress, should_stop)


def solve_study(
    study: Study,
    existing: Input = None,
    progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    plan, tell = study.brief.plan, progress or (lambda _: None)
    if existing is not None:
        study, today = assess_given(study, existing)
        study = replace(study, existing=replace(today, label="Existing"))
    problem, warnings = pose(study)
    compile_search(plan, tell)
    tell(Progress(stage="searching", fraction=0))
    jobs = _jobs(plan)
    with ThreadPoolExecutor(jobs) as pool:
        control = Control(pool, jobs, plan.time_limit, progress, should_stop)
        first, second, third = _budgets(plan, control)
        if plan.extend_site:
            study, problem, outcomes = search_extending(study, first)
        else:
            study = replace(study, warnings=(*study.warnings, *warnings))
            outcomes = search(problem, plan, first)
        if not (found := best_first(outcomes)):
            raise no_layout(study, problem, nearest_miss(outcomes), control.was_stopped)
        # Other runs may have lengthened the site further than the best one did.
        on_site = [layout for layout in found if layout.lies_on(study.grid.usable)]
        options = find_alternatives(problem, plan, on_site, second)
        swept = [*options, *sweep(problem, plan, third)] if plan.trade_off else []
        seconds = control.seconds
    tell(Progress(stage="finishing", fraction=1, best=options[0].objective))
    record = SearchRecord(
        plan.seed,
        plan.method,
        seconds,
        control.evaluations,
        tuple(_scores(study, layout).fitness for layout in found),
        tuple(control.history),
        control.was_stopped,
    )
    return Result(_finished(replace(study, search=record), options, swept))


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


def _finished(study: Study, options: list[Found], swept: list[Found]) -> Study:
    wanted, warnings = study.brief.plan.alternatives, study.warnings
    labels = [f"Option {number + 1}" for number in range(wanted)] if wanted > 1 else ["Layout"]
    layouts = tuple(
        _layout(study, found, label) for found, label in zip(options, labels, strict=False)
    )
    if len(layouts) < wanted:
        warnings += (
            f"Only {len(layouts)} of {wanted} alternatives were found that differ in substance and "
            f"come within {1 - NEAR_BEST:.0%} of the best. Try more effort or fewer rules.",
        )
    scores = [_scores(study, found) for found in swept]
    frontier = pareto_set([(each.peak_crowding, each.adjacency) for each in scores])
    trade_off = tuple(
        _layout(study, swept[n], f"Trade-off {rank}") for rank, n in enumerate(frontier, 1)
    )
    return replace(study, layouts=layouts, trade_off=trade_off, warnings=warnings)


def _scores(study: Study, found: Found) -> Scores:
    shapes = outlines(study.brief, study.grid, found.blocks)
    return score_shapes(study.brief, study.grid, shapes, study.detours)


def _layout(study: Study, found: Found, label: str) -> Layout:
    """The search's word is not taken: the polygons are judged as a hand-drawn layout's would be."""
    layout = assess(study, outlines(study.brief, study.grid, found.blocks), label)
    if layout.faults:
        raise NoLayoutError(
            f"The layout that was found breaks a hard rule. {' '.join(layout.faults)} "
            "Try another seed or cell_size."
        )
    return replace(layout, objective=found.objective)
