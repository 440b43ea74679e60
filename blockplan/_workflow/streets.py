"""Makes the walkways part of the design: plans streets for a layout, and builds along them."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from blockplan._grid.street_field import field_of_streets
from blockplan._grid.vectorize import outlines
from blockplan._model.layout import Layout
from blockplan._model.problem import Failure, Found, Problem
from blockplan._model.walkways import Streets
from blockplan._search.control import Budget
from blockplan._search.runs import best_first, search
from blockplan._walkways.access import forecourts
from blockplan._walkways.streets import open_walk, plan_streets
from blockplan._workflow.halls import with_wider_aisles
from blockplan._workflow.lands import has_whole_lands
from blockplan._workflow.pose import Posed

_GIVE = 0.07  # of an entity's side
_EFFORT, _MENDING_EFFORT, _TIDYING_EFFORT = 0.6, 0.01, 0.03
_PAVING = 0.3
_TETHER = 3  # blocks
_MOST_LOSS = 0.25  # of the objective's logarithm, beyond which a plan of streets is not worth it
_WARMTH = 0.2
_SERIES = 2000  # clear of those that alternatives and the trade-off use
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Planned:
    found: Found
    streets: Sequence[LineString] = ()


class StreetPlanner:
    def __init__(self, posed: Posed) -> None:
        self._brief, self._grid, self._problem = posed.study.brief, posed.study.grid, posed.problem
        self._study, plan = posed.study, self._brief.plan
        # A start's arrangement is to survive, and the paper's objective knows nothing of streets.
        self.is_free = bool(plan.crowding_weight) and self._brief.start is None
        self.is_free &= not self._brief.is_addition
        is_wanted = self.is_free or plan.visitors
        self.is_needed = bool(is_wanted and posed.problem.access and posed.problem.movable)
        self.makes_room = bool(plan.visitors and posed.problem.movable)

    def by_promise(self, candidates: list[Found]) -> list[Found]:
        """A shorter walk by a hundredth is worth a hundredth of the objective."""

        def merit(found: Found) -> float:
            walk = open_walk(self._brief, self._grid, outlines(self._brief, self._grid, found))
            return (found.log_objective or 0) - math.log(walk + 1)

        return sorted(candidates, key=merit, reverse=True) if candidates[1:] else candidates

    def streets_for(self, found: Found, is_yielding: bool = True) -> Streets | None:
        shapes = outlines(self._brief, self._grid, found)
        return plan_streets(self._brief, self._grid, shapes, _GIVE * (is_yielding and self.is_free))

    def built_along(self, found: Found, budget: Budget) -> Planned:
        """Tries less and less, on a tight site. With no room at all, the layout stays as it is."""
        built = shapely.union_all(outlines(self._brief, self._grid, found))
        courts = forecourts(self._brief).difference(built.buffer(0.01))
        for turn, (plan, has_fronts) in enumerate(self._attempts(found)):
            problem = self._cleared(plan.ground.union(courts))
            if problem and has_fronts:
                problem = self._fronting(problem, plan)
            part = budget.part(0.3 * turn, 1 if turn else 0.8, is_main=False)
            effort = _EFFORT if self.is_free else _MENDING_EFFORT
            moved = self._search(problem, found, effort, part)
            if budget.control.was_stopped:  # what was shown last is what the user expects
                break
            loss = (found.log_objective or 0) - (moved.log_objective or 0) if moved else math.inf
            _log.info("Building along planned streets costs %.1f%%", 100 * loss)
            if moved and loss < _MOST_LOSS * max(1, self._greatest_weight()):
                return Planned(moved, plan.lines)
        return Planned(found)

    def eased(self, planned: Planned, layout: Layout, budget: Budget) -> Planned | None:
        """With the entities moved that pinch a walkway or a queue. None if there is no such
        move."""
        network, plan = layout.network, self._brief.plan
        if not (network and network.day and self.makes_room):
            return None
        if plan.indoor:
            wider = with_wider_aisles(self._brief, self._grid, self._problem, planned.found, layout)
            gentle = replace(plan, runs=1, effort=plan.effort * _MENDING_EFFORT * 10)
            found = self._first_sound(search(wider, gentle, budget, _SERIES)) if wider else None
            return Planned(found) if found else None
        pinched = [
            shapely.buffer(segment.line, 0.53 * math.ceil(needed), cap_style="flat")
            for segment in network.segments
            if (needed := (segment.people or 0) / plan.flow_limit) > segment.width
        ]
        pinched += [
            door.buffer(math.sqrt(visits.room_needed) + (plan.walkway_width or 0)).difference(shape)
            for door, visits, shape in zip(
                network.doors, network.day.visits, layout.shapes, strict=True
            )
            if door and visits.room.area < visits.room_needed - 1
        ]
        wanted = self._grid.blocks_entered(shapely.union_all(pinched))
        if not any(wanted[blocks].any() for blocks in planned.found.blocks.values()):
            return None
        rooms = [visits.room for visits in network.day.visits]
        lines = [segment.line for segment in network.segments]
        streets = shapely.union_all(shapely.buffer(planned.streets or lines, self._half_width()))
        problem = self._cleared(shapely.union_all([streets, *pinched, *rooms]))
        part = budget.part(1, 1, is_main=False)
        moved = self._search(problem, planned.found, 1e-9, part)
        if problem and moved:  # pushed aside, an entity has notches that a shuffle can often spare
            moved = self._search(_tethered(problem, moved), moved, _TIDYING_EFFORT, part) or moved
        return Planned(moved, planned.streets) if moved else None

    def _half_width(self) -> float:
        return 0.499 * (self._brief.plan.walkway_width or 0)

    def _greatest_weight(self) -> float:
        plan = self._brief.plan
        return max(
            plan.moran_weight, plan.shape_weight, plan.adjacency_weight, plan.crowding_weight
        )

    def _attempts(self, found: Found) -> Iterator[tuple[Streets, bool]]:
        streets = self.streets_for(found)
        if streets and self.is_free:
            yield streets, True
        if streets:
            yield streets, False
        needs_room = self.is_free and self._brief.plan.visitors
        if needs_room and (snug := self.streets_for(found, is_yielding=False)):
            yield snug, False

    def _search(
        self, problem: Problem | None, start: Found, effort: float, budget: Budget
    ) -> Found | None:
        if problem is None or budget.control.is_stopping():
            return None
        plan = replace(self._brief.plan, runs=1, effort=self._brief.plan.effort * effort)
        posed = replace(problem.starting_from(start), warmth=_WARMTH if self.is_free else 0)
        return self._first_sound(search(posed, plan, budget, _SERIES))

    def _first_sound(self, outcomes: list[Found | Failure]) -> Found | None:
        return next(
            (one for one in best_first(outcomes) if has_whole_lands(self._study, one)), None
        )

    def _cleared(self, ground: BaseGeometry) -> Problem | None:
        problem, access = self._problem, self._problem.access
        taken = problem.usable & self._grid.blocks_entered(ground)
        if not access or sum(e.need for e in problem.movable) > (problem.usable & ~taken).sum():
            return None
        access = replace(access, always_open=access.always_open | taken, margins=None)
        return replace(problem, usable=problem.usable & ~taken, access=access)

    def _fronting(self, problem: Problem, streets: Streets) -> Problem:
        """Entities are drawn to the streets, but stay behind the room for their queues."""
        grid, regions, movable = self._grid, list(problem.regions), []
        for entity in problem.movable:
            if room := streets.queue_rooms.get(entity.index):
                setback = room / (math.sqrt(entity.need) * grid.cell_size)
                allowed = problem.usable if entity.within is None else regions[entity.within]
                regions.append(allowed & ~grid.blocks_within(streets.ground.buffer(setback)))
                entity = replace(entity, within=len(regions) - 1)
            movable.append(entity)
        field = field_of_streets(grid, streets, len(problem.order))
        return replace(problem, movable=tuple(movable), regions=tuple(regions), streets=field)


def merit_as_built(layout: Layout) -> float:
    """Paving counts for less than walking, and a door down a dead end as much as its share."""
    if (network := layout.network) is None:
        return -math.inf
    cost = math.log(network.mean_walk + 1) + _PAVING * math.log(network.paving.area + 1)
    return (layout.log_objective or 0) - cost - network.dead_end_doors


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
