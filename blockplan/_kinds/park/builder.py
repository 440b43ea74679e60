"""Makes the walkways part of the design: plans streets for a layout, and builds along them."""

import logging
import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._grid.vectorize import outlines
from blockplan._kinds.builder import BEFORE_REWORK, Builder
from blockplan._kinds.park.access import forecourts
from blockplan._kinds.park.streets import Streets, open_walk, plan_streets
from blockplan._kinds.park.warm_up import warm_up
from blockplan._kinds.posed import Posed
from blockplan._model.land import width_of
from blockplan._model.layout import Layout
from blockplan._model.plan import Plan
from blockplan._model.problem import Failure, Found, Problem
from blockplan._model.tolerances import CLEAR_HALF, NOISE, PAVED_HALF
from blockplan._search.control import Budget
from blockplan._search.refine import refine

# All tuned on the design-day benchmarks.
_CANDIDATES, _CANDIDATE_EFFORT = 3, 0.2  # first searches to choose from, and the effort of each
_GIVE = 0.07  # the share of its side that an entity yields to a planned street
# Shares of the effort: to build along streets, only to make way, and to lose notches afterwards.
_EFFORT, _MENDING_EFFORT, _TIDYING_EFFORT = 0.6, 0.01, 0.03
_WARMTH = 0.2  # of the search along streets, which should keep the arrangement that they suit
_TETHER = 3  # blocks that a notched entity may move while it is tidied
_MOST_LOSS = 0.25  # of the objective's logarithm, beyond which a plan of streets is not worth it
_FEW_DEAD_ENDS = 0.2  # of the doors. With more, the next candidate is built too
_PAVING, _DEAD_ENDS = 0.3, 2.0  # against the mean walk, in choosing between built layouts
_log = logging.getLogger(__name__)


class ParkBuilder(Builder):
    """What it finds has the centre lines of its planned streets as its `ways`."""

    warm_up, run = staticmethod(warm_up), staticmethod(refine)

    def __init__(self, posed: Posed, judge: Callable[[Found], Layout]) -> None:
        super().__init__(posed, judge)
        # A start's arrangement is to survive, and the paper's objective knows nothing of streets.
        is_settled = self.brief.start is not None or self.brief.is_addition
        self._may_rearrange = bool(self.plan.crowding_weight) and not is_settled
        is_wanted = self._may_rearrange or self.plan.visitors
        self._plans_streets = bool(is_wanted and self.problem.access and self.problem.movable)

    def shortfall(self, failure: Failure) -> tuple[str, list[str]]:
        fill = sum(e.need for e in self.problem.movable) / max(int(self.problem.usable.sum()), 1)
        return f"The programme takes {fill:.0%} of the usable blocks.", [
            "reduce these areas or relax these rules",
            f"use a cell_size below {self.grid.cell_size:g}",
        ]

    @property
    def first_share(self) -> float:
        return BEFORE_REWORK if self._plans_streets else super().first_share

    @property
    def first_plan(self) -> Plan:
        """Where streets follow, the search is split into several, to give a choice."""
        if self._plans_streets and self._may_rearrange and self.plan.runs is None:
            return replace(self.plan, runs=_CANDIDATES, effort=self.plan.effort * _CANDIDATE_EFFORT)
        return self.plan

    def finished(self, candidates: list[Found], budget: Budget) -> Layout:
        """The most promising is built. The next gets its turn only if that has many dead ends."""
        if not self._plans_streets or budget.control.was_stopped:
            return super().finished(candidates, budget)
        if candidates[1:]:
            candidates = sorted(candidates[:_CANDIDATES], key=self._promise, reverse=True)
        built = []
        for candidate in candidates:
            if budget.control.show:
                budget.control.show(candidate)
            built.append(self.with_room(self._along_streets(candidate, budget), budget))
            network = built[-1].network
            if not network or network.dead_end_doors <= _FEW_DEAD_ENDS or budget.is_over():
                break
        return max(built, key=_merit_as_built)

    def _promise(self, found: Found) -> float:
        """A walk that is a hundredth shorter is worth a hundredth of the objective."""
        walk = open_walk(self.brief, self.grid, outlines(self.brief, self.grid, found))
        return (found.log_objective or 0) - math.log(walk + 1)

    def _along_streets(self, found: Found, budget: Budget) -> Found:
        """Keeps the first of `_attempts` that costs under `_MOST_LOSS`, or else what was found."""
        shapes, plan = outlines(self.brief, self.grid, found), self.plan
        courts = forecourts(self.brief).difference(shapely.union_all(shapes).buffer(NOISE))
        weights = plan.moran_weight, plan.shape_weight, plan.adjacency_weight, plan.crowding_weight
        for turn, (streets, has_fronts) in enumerate(self._attempts(shapes)):
            problem = self._cleared(streets.ground.union(courts))
            if problem and has_fronts:
                problem = self._fronting(problem, streets)
            part = budget.part(0.3 * turn, 1 if turn else 0.8, is_main=False)
            effort = _EFFORT if self._may_rearrange else _MENDING_EFFORT
            moved = self._from(found, problem, effort, part)
            if budget.control.was_stopped:  # what was shown last is what the user expects
                break
            loss = (found.log_objective or 0) - (moved.log_objective or 0) if moved else math.inf
            _log.info("Building along planned streets costs %.1f%%", 100 * loss)
            if moved and loss < _MOST_LOSS * max(1, *weights):
                return replace(moved, ways=streets.lines)
        return found

    def _attempts(self, shapes: tuple[BaseGeometry, ...]) -> Iterator[tuple[Streets, bool]]:
        """Streets with every entity drawn to one, then the same streets only kept clear, and then
        streets that bend round the entities as they stand."""
        streets = plan_streets(self.brief, self.grid, shapes, _GIVE * self._may_rearrange)
        if streets and self._may_rearrange:
            yield streets, True
        if streets:
            yield streets, False
        needs_room = self._may_rearrange and self.plan.visitors
        if needs_room and (snug := plan_streets(self.brief, self.grid, shapes, 0)):
            yield snug, False

    def eased(self, found: Found, layout: Layout, budget: Budget) -> Found | None:
        """Moves the entities that pinch a walkway or a queue."""
        if not ((network := layout.network) and network.day):
            return None
        width, visits = width_of(self.brief), network.day.visits
        pinched = [
            shapely.buffer(segment.line, PAVED_HALF * math.ceil(needed), cap_style="square")
            for segment in network.segments
            if (needed := (segment.people or 0) / self.plan.flow_limit) > segment.width
        ]
        pinched += [
            door.buffer(math.sqrt(own.room_needed) + width).difference(shape)
            for door, own, shape in zip(network.doors, visits, layout.shapes, strict=True)
            if door and own.room.area < own.room_needed - 1
        ]
        wanted = self.grid.blocks_entered(shapely.union_all(pinched))
        if not any(wanted[blocks].any() for blocks in found.blocks.values()):
            return None
        lines = found.ways or [segment.line for segment in network.segments]
        streets = shapely.buffer(lines, CLEAR_HALF * width)
        problem = self._cleared(shapely.union_all([*streets, *pinched, *(v.room for v in visits)]))
        part = budget.part(1, 1, is_main=False)
        moved = self._from(found, problem, 1e-9, part)  # a repair, with no search after it
        if problem and moved:  # pushed aside, an entity has notches that a shuffle can often spare
            moved = self._from(moved, _tethered(problem, moved), _TIDYING_EFFORT, part) or moved
        return moved and replace(moved, ways=found.ways)

    def _from(
        self, start: Found, problem: Problem | None, effort: float, budget: Budget
    ) -> Found | None:
        if problem is None:
            return None
        posed = replace(problem.starting_from(start), warmth=_WARMTH * self._may_rearrange)
        return self.reworked(posed, effort, budget)

    def _cleared(self, ground: BaseGeometry) -> Problem | None:
        """With this ground kept open. None if too little is then left."""
        problem, access = self.problem, self.problem.access
        taken = problem.usable & self.grid.blocks_entered(ground)
        if not access or sum(e.need for e in problem.movable) > (problem.usable & ~taken).sum():
            return None
        access = replace(access, always_open=access.always_open | taken, margins=None)
        return replace(problem, usable=problem.usable & ~taken, access=access)

    def _fronting(self, problem: Problem, streets: Streets) -> Problem:
        """Entities are drawn to the streets, but stay behind the room for their queues."""
        grid, regions, movable = self.grid, list(problem.regions), []
        for entity in problem.movable:
            if room := streets.queue_rooms.get(entity.index):
                setback = room / (math.sqrt(entity.need) * grid.cell_size)
                allowed = problem.usable if entity.within is None else regions[entity.within]
                regions.append(allowed & ~grid.blocks_within(streets.ground.buffer(setback)))
                entity = replace(entity, within=len(regions) - 1)
            movable.append(entity)
        field = streets.field(grid, len(problem.order))
        return replace(problem, movable=tuple(movable), regions=tuple(regions), streets=field)


BUILDER = ParkBuilder


def _merit_as_built(layout: Layout) -> float:
    """The objective, less what the walkways cost."""
    if (network := layout.network) is None:
        return -math.inf
    cost = math.log(network.mean_walk + 1) + _PAVING * math.log(network.paving.area + 1)
    return (layout.log_objective or 0) - cost - _DEAD_ENDS * network.dead_end_doors


def _tethered(problem: Problem, found: Found) -> Problem:
    """Rectangles stay where they are, and other shapes close by."""
    regions, movable = list(problem.regions), []
    for entity in problem.movable:
        rows, columns = found.blocks[entity.index]
        is_tidy = entity.turns or len(rows) == (np.ptp(rows) + 1) * (np.ptp(columns) + 1)
        near, reach = np.zeros_like(problem.usable), 0 if is_tidy else _TETHER
        top, left = max(0, rows.min() - reach), max(0, columns.min() - reach)
        near[top : rows.max() + reach + 1, left : columns.max() + reach + 1] = True
        regions.append(near & (problem.usable if entity.within is None else regions[entity.within]))
        movable.append(replace(entity, within=len(regions) - 1))
    return replace(problem, movable=tuple(movable), regions=tuple(regions))
