"""Solving a study: the stages, assembled."""

import logging
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

from shapely.geometry.base import BaseGeometry

from blockplan._errors import NoLayoutError
from blockplan._feasibility.misses import no_layout
from blockplan._kinds.builder import Builder
from blockplan._kinds.posed import Refusal
from blockplan._kinds.steps import builder_of
from blockplan._model.kind import Kind
from blockplan._model.layout import Layout, SearchRecord, Study
from blockplan._model.plan import Input, Plan
from blockplan._model.problem import Failure, Found
from blockplan._model.progress import Progress, objective_from
from blockplan._score.moran import loading_esda
from blockplan._search.alternatives import NEAR_BEST, find_alternatives
from blockplan._search.compiled import on_first_compile
from blockplan._search.control import Budget, Control
from blockplan._search.runs import best_first, nearest_miss, run_count, search
from blockplan._search.trade_off import sweep
from blockplan._workflow.assess import with_layouts
from blockplan._workflow.finishing import Finisher
from blockplan._workflow.given import Given, assess_given, read_one
from blockplan._workflow.lengthening import choose_length, pose_at_each_length
from blockplan._workflow.siting import entity_to_locate, with_siting
from blockplan._workflow.start import start_unless_beaten, with_intricate_shapes_held

Show = Callable[[Study, Sequence[BaseGeometry]], None]  # is given the best outlines so far
_TRADE_OFF_COST = 4  # in searches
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
    """The steps of docs/method.md, in its order."""
    plan, tell = asked.brief.plan, progress or (lambda _: None)
    study, own_builder = with_intricate_shapes_held(asked), builder_of(asked.brief.kind)
    lengths = pose_at_each_length(study)
    if isinstance(shortest := next(lengths), Refusal):
        raise shortest.error()
    compile_search(asked.brief.kind, plan, tell)
    tell(Progress(stage="searching", fraction=0))
    with ThreadPoolExecutor(jobs := _jobs(plan)) as pool, loading_esda():
        control = Control(pool, jobs, own_builder.run, plan.time_limit, progress, should_stop)
        for_best, for_options, for_trade_off = _budgets(plan, control)
        posed, outcomes = choose_length(study, shortest, lengths, for_best)
        finisher = Finisher(posed.study, asked)
        builder = own_builder(posed, finisher.layout)
        if show:
            control.show = lambda found: show(posed.study, finisher.shapes(found))
        found = _first_search(builder, outcomes, for_best)
        options = _options(builder, found, for_options)
        layouts = _finished(builder, found, options, for_options if options[1:] else for_best)
        swept = _swept(builder, options, for_trade_off)
    _log.info("Scored %d layouts on %d threads", control.evaluations, jobs)
    tell(Progress(stage="finishing", fraction=1, best=objective_from(layouts[0].log_objective)))
    runs = map(finisher.scores, found) if builder.first_plan is plan else [layouts[0].scores]
    record = _record(plan, control, tuple(scores.fitness for scores in runs))
    frontier = finisher.frontier(swept)
    return replace(
        finisher.study,
        search=record,
        layouts=layouts,
        trade_off=frontier,
        curve=builder.curve(found),
    )


def _first_search(builder: Builder, outcomes: list[Found | Failure], budget: Budget) -> list[Found]:
    """The best first. `outcomes` are any that the choice of the site's length has settled."""
    share = builder.first_share
    outcomes = outcomes or search(builder.problem, builder.first_plan, budget.part(0, share))
    if found := best_first(outcomes):
        return builder.with_whole_lands(found, budget.part(share, 1, is_main=False))
    if budget.control.was_stopped:
        raise NoLayoutError("The search was stopped before it had found a valid layout.")
    miss = nearest_miss(outcomes)
    raise no_layout(builder.brief, miss, *builder.shortfall(miss))


def _options(builder: Builder, found: list[Found], budget: Budget) -> list[Found]:
    part = budget.part(0, builder.first_share)
    options = find_alternatives(builder.problem, builder.plan, found, part)
    return list(filter(builder.has_whole_lands, options)) or found[:1]


def _finished(
    builder: Builder, found: list[Found], options: list[Found], budget: Budget
) -> tuple[Layout, ...]:
    """Each option with its walkways, the best first. A lone one may be any that was found."""
    choices = [[option] for option in options] if options[1:] else [found]
    parts = budget.part(builder.first_share, 1).split(len(choices))
    layouts = map(builder.finished, choices, parts)
    return tuple(sorted(layouts, key=lambda layout: -(layout.log_objective or 0)))


def _swept(builder: Builder, options: list[Found], budget: Budget) -> list[Found]:
    if not builder.plan.trade_off:
        return []
    swept = sweep(builder.problem, builder.plan, budget)
    return [*options, *filter(builder.has_whole_lands, swept)]


def _record(plan: Plan, control: Control, run_fitness: tuple[float, ...]) -> SearchRecord:
    counts = control.seconds_searched, control.evaluations, run_fitness, tuple(control.history)
    return SearchRecord(plan.seed, plan.method, *counts, control.was_stopped)


def compile_search(kind: Kind, plan: Plan, tell: Callable[[Progress], None]) -> None:
    with on_first_compile(lambda: tell(Progress(stage="compiling", fraction=0))):
        builder_of(kind).warm_up(plan, _jobs(plan))


def _jobs(plan: Plan) -> int:
    if plan.jobs:
        return plan.jobs
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _budgets(plan: Plan, control: Control) -> list[Budget]:
    """The shares of the best layout, of its alternatives and of the trade-off."""
    first = run_count(plan) if plan.method != "tabu" else 1
    second = first + (plan.alternatives if plan.alternatives > 1 else 0)
    total = second + _TRADE_OFF_COST * plan.trade_off
    return [Budget(control, a / total, b / total) for a, b in pairwise([0, first, second, total])]


def _labelled(study: Study) -> Study:
    wanted, count = study.brief.plan.alternatives, len(study.layouts)
    labels = [f"Option {number + 1}" for number in range(count)] if wanted > 1 else ["Layout"]
    if count < wanted:
        longer = "a higher time_limit" if study.brief.plan.time_limit else "more effort"
        study = study.warned(
            f"Only {count} of {wanted} alternatives were found that differ in substance and "
            f"come within {1 - NEAR_BEST:.0%} of the best. Try {longer} or fewer rules."
        )
    layouts = (replace(one, label=label) for one, label in zip(study.layouts, labels, strict=True))
    return with_siting(with_layouts(study, list(layouts)))
