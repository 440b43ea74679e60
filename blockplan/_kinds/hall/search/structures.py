"""Breeds structures in which all stands fit: many are drawn and packed, and the best are varied."""

import logging
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from blockplan._kinds.hall.problem import Bays, HallProblem, Ways
from blockplan._kinds.hall.rectangles import NONE
from blockplan._kinds.hall.search.aisles import Aisles, as_drawn, lay_aisles
from blockplan._kinds.hall.search.bays import BayMaker
from blockplan._kinds.hall.search.chain import inherit, new_hall_chain, seat
from blockplan._kinds.hall.search.costs import cost_of, cost_of_bays, cost_of_dead_ends
from blockplan._kinds.hall.search.demand import Grain, grains
from blockplan._kinds.hall.search.runner import Runner, pack
from blockplan._kinds.hall.search.squeeze.breeding import may_be_squeezed
from blockplan._kinds.hall.search.stands import new_measures
from blockplan._kinds.hall.search.state import HallData
from blockplan._kinds.hall.search.strips import find_strips
from blockplan._kinds.hall.search.variation import varied
from blockplan._model.plan import Plan
from blockplan._search.control import Budget

# All tuned on nine real halls, a market and a museum.
_TRIES, _FRESH, _BATCH = 180, 0.3, 6  # at the usual effort; their share that is new; at a time
_LARGE_HALL = 400  # stands, above which there are ever fewer tries
# While none holds all stands, it goes on for so many times the usual tries after the miss last
# shrank to this share. A miss by under a share of the stands, or by very few, is a near one.
_PATIENCE, _NEAR_PATIENCE, _PROGRESS = 0.7, 1.5, 0.93
_NEAR_MISS, _FEW_LEFT = 0.015, 3.5
_MOST_TRIES = 3  # times the usual, however the miss shrinks
_FOR_A_LOOP = 2.5  # times the tries, while the best has a deep dead end
_AFRESH = (0.1, 0.3)  # the share of later tries that are new: usually, and while all are poor
_CHANGES_WHEN_STUCK = (1, 1, 1, 2, 3)  # made at once
_KEPT, _STUCK = 10, 0.6  # structures; and the share of the tries after which last resorts are used
_OWN_AISLES_FIRST = 24  # tries with the aisles of a start, before any others
_GRACE = 2.0  # seconds that it gets, whatever the time limit
_log = logging.getLogger(__name__)


class Breeder:
    def __init__(self, problem: HallProblem, data: HallData, rng: np.random.Generator) -> None:
        self._problem, self._hall, self._data, self._rng = problem, problem.hall, data, rng
        widths = sorted({self._hall.aisle, max(self._hall.aisle, self._hall.wanted)}, reverse=True)
        self._grains = [g for w in widths for g in grains(data.stands, w, self._hall.metre)]
        self._makers = {g: BayMaker(self._hall, data.stands, g, rng) for g in self._grains}
        self._runners, self._tried = list[Runner](), 0
        self.is_hopeful = True  # whether more tries might find room for all

    def breed(self, plan: Plan, budget: Budget, part: Budget) -> list[Runner]:
        """The best first. It keeps to its `part` of the budget once one holds all stands."""
        control, count = budget.control, len(self._data.stands)
        usual = _TRIES * min(1, _LARGE_HALL / count) ** 0.75
        wanted = max(_BATCH, usual * plan.effort ** (1 if plan.effort < 1 else 0.5))
        grace, least, gained = control.seconds + _GRACE, math.inf, 0

        def batch() -> list[Runner]:
            return [runner for _ in range(_BATCH) if (runner := self._next(wanted, usual))]

        following = batch()
        while True:
            # Drawing holds Python's lock and packing does not, so the two go side by side.
            fresh = following
            jobs: list[Callable[[], Any]] = [batch, *(partial(self._pack, r) for r in fresh)]
            following = control.each(lambda job: job(), jobs)[0]
            self._keep(fresh)
            part.report(min(1, self._tried / wanted))
            miss = sum(self._runners[0].rank[:2]) if self._runners else math.inf
            if miss < _PROGRESS * least:
                least, gained = miss, self._tried
            is_near = miss < max(_NEAR_MISS * count, min(_FEW_LEFT, count / 5))
            is_cut_short = self._tried < usual * (1 + _PATIENCE)
            self.is_hopeful = is_cut_short or miss < max(_NEAR_MISS * count, 1)
            if not miss:
                enough = wanted * (_FOR_A_LOOP if self._runners[0].has_deep_dead_end else 1)
                is_enough = part.is_over() if plan.time_limit else self._tried > enough
                is_done = is_enough or bool(self._hall.start)
            else:
                patience = usual * (_NEAR_PATIENCE * max(1, plan.effort) if is_near else _PATIENCE)
                most = _MOST_TRIES * usual * max(1, plan.effort)
                is_done = self._tried > min(most, max(gained, usual) + patience)
                if plan.time_limit and self._may_be_squeezed():  # which gets the rest of the time
                    is_done |= part.is_over() and control.seconds > grace
                elif plan.time_limit and is_near:
                    is_done = False
            is_late = budget.seconds_left <= 0 and control.seconds > grace
            if is_done or is_late or control.is_stopping():
                _log.debug("Tried %d structures", self._tried)
                return self._runners

    def _may_be_squeezed(self) -> bool:
        return any(may_be_squeezed(self._problem, self._data, best) for best in self._runners[:1])

    def _keep(self, fresh: list[Runner]) -> None:
        """One that is no worse than its parent takes its place, so that the kept ones differ."""
        for runner in fresh:
            parent, runner.parent = runner.parent, None
            if parent is None:
                self._runners.append(runner)
            for place, kin in enumerate(self._runners):
                is_as_near = runner.shortfall and runner.rank[:3] <= kin.rank[:3]
                if kin.line == runner.line and (is_as_near or runner.rank < kin.rank):
                    self._runners[place] = runner
        self._runners = sorted(self._runners, key=lambda runner: runner.rank)[:_KEPT]

    def _next(self, wanted: float, usual: float) -> Runner | None:
        """Settled bays come first, and then a start's own aisles. Aisles between fixed entities
        take turns with others. Leaving the module and pillars in stands are last resorts."""
        hall, rng, turn = self._hall, self._rng, self._tried
        self._tried += 1
        if hall.bays and turn < _BATCH:
            return self._runner(hall.bays)
        if len(hall.drawn_aisles) and ((hall.start and turn < _OWN_AISLES_FIRST) or turn % 2):
            return self._on(as_drawn(hall, rng), None, None)
        bred = [runner for runner in self._runners if runner.ways.bays]
        is_stuck = turn > _STUCK * usual and not (bred and not bred[0].shortfall)
        is_lost = is_stuck or (bred and bred[0].has_deep_dead_end)
        if bred and turn > _FRESH * min(wanted, usual) and rng.random() > _AFRESH[bool(is_lost)]:
            parent = bred[min(rng.geometric(0.35), len(bred)) - 1]
            assert (bays := parent.ways.bays)  # nosec B101 # only tells mypy
            if is_stuck and rng.random() < 0.1:
                grain = self._grains[-1]
                bays = bays._replace(**grain._asdict(), holds_pillars=self._with_pillars())
            maker = self._makers[Grain(bays.step, bays.aisle)]
            for _ in range(rng.choice(_CHANGES_WHEN_STUCK) if is_stuck else 1):
                bays = varied(maker, bays, parent.left_out)
            return self._runner(bays, parent)
        maker = self._makers[self._grains[rng.integers(len(self._grains)) if is_stuck else 0]]
        return self._runner(maker.propose(is_stuck and self._with_pillars()))

    def _with_pillars(self) -> bool:
        return bool(len(self._hall.pillars) and self._rng.random() < 0.7)

    def _runner(self, bays: Bays, parent: Runner | None = None) -> Runner | None:
        return self._on(lay_aisles(self._hall, self._data.stands, bays), bays, parent)

    def _on(self, aisles: Aisles, bays: Bays | None, parent: Runner | None) -> Runner | None:
        problem, hall, stands = self._problem, self._hall, self._data.stands
        if not len(strips := find_strips(hall, aisles, bays)):
            return None
        step, aisle = (bays.step, bays.aisle) if bays else self._grains[-1]
        measures = new_measures(stands, aisle, step, hall.metre)
        pillars = hall.pillars if bays and bays.holds_pillars else NONE
        cost, is_deep = cost_of_dead_ends(hall, stands, aisles, strips) if bays else (0.0, False)
        cost += cost_of(hall, self._data, aisles, strips)
        cost += cost_of_bays(bays, self._grains[0]) if bays else 0
        seed = int(self._rng.integers(2**31))
        chain = new_hall_chain(problem, self._data, measures, strips, pillars, cost, seed)
        if parent:
            inherit(chain, parent.chain)
        elif hall.start:
            seat(problem, hall, chain)
        line = parent.line if parent else self._tried
        changed = len(hall.drawn_aisles) + 1 if bays else aisles.narrowed
        changed *= len(hall.drawn_aisles) > 0 and len(problem.fixed) > len(problem.movable)
        harm = aisles.unserved, changed
        return Runner(Ways(aisles.reached, bays), chain, harm, is_deep, line, parent)

    def _pack(self, runner: Runner) -> None:
        rival = runner.parent or (self._runners[-1] if len(self._runners) == _KEPT else None)
        pack(self._data, runner, rival, bool(self._hall.start))
