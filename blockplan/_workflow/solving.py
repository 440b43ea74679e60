"""Solving a study: the stages, assembled."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from blockplan._errors import NoLayoutError
from blockplan._feasibility.misses import no_layout
from blockplan._model.layout import Layout, SearchRecord, Study
from blockplan._model.plan import Input, Plan
from blockplan._model.problem import Found
from blockplan._model.progress import Progress, objective_from
from blockplan._search.alternatives import NEAR_BEST, find_alternatives
from blockplan._search.control import Budget, Control
from blockplan._search.runs import best_first, nearest_miss, run_count, search
from blockplan._search.trade_off import sweep
from blockplan._search.warm_up import warm_up
from blockplan._workflow.assess import with_layouts
from blockplan._workflow.finishing import Finisher
from blockplan._workflow.given import Given, assess_given, read_one
from blockplan._workflow.lands import has_whole_lands, with_whole_lands
from blockplan._workflow.lengthening import choose_length, pose_at_each_length
from blockplan._workflow.pose import Refusal
from blockplan._workflow.siting import entity_to_locate, with_siting
from blockplan._workflow.start import start_unless_beaten, with_intricate_shapes_held
from blockplan._workflow.streets import Planned, StreetPlanner, merit_as_built

Show = Callable[[Study, Sequence[BaseGeometry]], None]  # is given the best outlines so far
_TRADE_OFF_COST = 4  # in searches
_CANDIDATES, _CANDIDATE_EFFORT = 3, 0.2
_FEW_DEAD_ENDS = 0.13  # of the doors
_BEFORE_STREETS = 0.5  # the first search's share of the time, where streets are then planned
_log = logging.getLogger(__name__)


def solve_study(
    study: Study,
    existing: Input = None,
    progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    show: Show | None = None,
) -> Study:
    entity_to_locate(study.brief)
    if existing is not None:
        study, today = assess_given(study, read_one(study.brief, Given(existing)))
        study = replace(study, existing=replace(today, label="Existing"))
    try:
        study = _searched(study, progress, should_stop, show)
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
    show: Show | None,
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
        planner, finisher = StreetPlanner(posed), Finisher(posed.study, asked)
        if show:
            control.show = lambda found: show(posed.study, finisher.shapes(found))
        runs = _first_search(plan, planner)
        share = _BEFORE_STREETS if planner.is_needed or planner.makes_room else 1
        outcomes = outcomes or search(posed.problem, runs, first.part(0, share))
        if not (found := best_first(outcomes)):
            raise no_layout(posed.study, posed.problem, nearest_miss(outcomes), control.was_stopped)
        found = with_whole_lands(posed, found, first.part(share, 1, is_main=False))
        best, *others = find_alternatives(posed.problem, plan, found, second.part(0, share))
        options = [best, *(one for one in others if has_whole_lands(posed.study, one))]
        layouts = _laid_out(
            planner, finisher, found, options, first.part(share, 1), second.part(share, 1)
        )
        swept = [*options, *sweep(posed.problem, plan, third)] if plan.trade_off else []
        swept = [one for one in swept if has_whole_lands(posed.study, one)]
        seconds = control.seconds
    _log.info("Scored %d layouts in %.1f s on %d threads", control.evaluations, seconds, jobs)
    tell(Progress(stage="finishing", fraction=1, best=objective_from(layouts[0].log_objective)))
    record = SearchRecord(
        plan.seed,
        plan.method,
        seconds,
        control.evaluations,
        tuple(finisher.scores(layout).fitness for layout in (found if runs is plan else []))
        or (layouts[0].scores.fitness,),
        tuple(control.history),
        control.was_stopped,
    )
    return replace(
        finisher.study, search=record, layouts=layouts, trade_off=finisher.frontier(swept)
    )


def _first_search(plan: Plan, planner: StreetPlanner) -> Plan:
    """Where streets follow, it is split into several, to have layouts to choose from."""
    if planner.is_needed and planner.is_free and plan.runs is None:
        return replace(plan, runs=_CANDIDATES, effort=plan.effort * _CANDIDATE_EFFORT)
    return plan


def _laid_out(
    planner: StreetPlanner,
    finisher: Finisher,
    found: list[Found],
    options: list[Found],
    first: Budget,
    others: Budget,
) -> tuple[Layout, ...]:
    if not planner.is_needed or first.control.was_stopped:
        return tuple(finisher.with_room(planner, Planned(option), first) for option in options)
    if not options[1:]:
        return (_best_to_walk(planner, finisher, found[:_CANDIDATES], first),)
    layouts = [
        finisher.with_room(planner, planner.built_along(option, budget), budget)
        for option, budget in zip(options, others.split(len(options)), strict=True)
    ]
    return tuple(sorted(layouts, key=lambda layout: -(layout.log_objective or 0)))


def _best_to_walk(
    planner: StreetPlanner, finisher: Finisher, candidates: list[Found], budget: Budget
) -> Layout:
    """The most promising is built. The next gets its turn only if that has many dead ends."""
    built = []
    for candidate in planner.by_promise(candidates):
        if budget.control.show:
            budget.control.show(candidate)
        built.append(finisher.with_room(planner, planner.built_along(candidate, budget), budget))
        network = built[-1].network
        if not network or network.dead_end_doors <= _FEW_DEAD_ENDS or budget.is_over():
            break
    return max(built, key=merit_as_built)


def compile_search(plan: Plan, tell: Callable[[Progress], None]) -> None:
    warm_up(
        "hall" if plan.indoor else plan.method,
        lambda: tell(Progress(stage="compiling", fraction=0)),
        _jobs(plan),
    )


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
    return with_siting(with_layouts(study, list(layouts)))
