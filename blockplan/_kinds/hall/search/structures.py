"""Breeds structures in which all stands fit: many are drawn and packed, and the best are varied."""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from blockplan._kinds.hall.problem import Bays, HallProblem, Ways
from blockplan._kinds.hall.rectangles import NONE
from blockplan._kinds.hall.search.aisles import Aisles, as_drawn, lay_aisles
from blockplan._kinds.hall.search.anneal import JUDGE, PACK, TIDY, anneal_hall
from blockplan._kinds.hall.search.bays import BayMaker
from blockplan._kinds.hall.search.chain import inherit, new_hall_chain, seat
from blockplan._kinds.hall.search.costs import cost_of
from blockplan._kinds.hall.search.demand import Grain, grains
from blockplan._kinds.hall.search.stands import MEASURES
from blockplan._kinds.hall.search.state import HallChain, HallData
from blockplan._kinds.hall.search.strips import find_strips
from blockplan._kinds.hall.search.tally import rows_cost
from blockplan._kinds.hall.search.variation import varied
from blockplan._model.plan import Plan
from blockplan._search.annealing import BEST, NOW
from blockplan._search.control import Budget

# All tuned on nine real halls, a market and a museum.
_TRIES, _FRESH, _BATCH = 180, 0.3, 6  # at the usual effort; their share that is new; at a time
_LARGE_HALL = 400  # stands, above which there are ever fewer tries
# While none holds all stands, it goes on for so many times the usual tries after the miss last
# shrank to this share. A miss by under a share of the stands, or by very few, is a near one.
_PATIENCE, _NEAR_PATIENCE, _PROGRESS = 0.7, 3, 0.93
_NEAR_MISS, _FEW_LEFT = 0.015, 3.5
_MOST_TRIES = 8  # times the usual, however the miss shrinks
_FOR_A_LOOP = 2.5  # times the tries, while the best has a deep dead end
_AFRESH = (0.1, 0.3)  # the share of later tries that are new: usually, and while all are poor
_CHANGES_WHEN_STUCK = (1, 1, 1, 2, 3)  # made at once
_KEPT, _STUCK = 10, 0.6  # structures; and the share of the tries after which last resorts are used
_FEW_STANDS = 80  # up to which the objective is cheap enough to judge every structure by
_OWN_AISLES_FIRST = 24  # tries with the aisles of a start, before any others
_STEPS, _FEWEST_STANDS = 50, 60  # for each stand and temperature, as if there were so many
_PACKING_HEAT = np.geomspace(0.08, 0.006, 6)  # in usual stands
_SHAKING = (0.6, 0.3, 0.15)  # first, in a small hall, whose few large stands get stuck
_TIDYING_HEAT = np.geomspace(0.25, 0.03, 4)
_GRACE = 2.0  # seconds that it gets, whatever the time limit
_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Runner:
    ways: Ways
    chain: HallChain
    harm: tuple[int, int]  # fixed entities that it cuts off, and let aisles that it changes
    has_deep_dead_end: bool
    line: int  # shared by a fresh structure and all that were varied from it
    parent: "Runner | None" = None
    cost: float = math.inf  # once it holds all stands

    @property
    def shortfall(self) -> float:
        """In usual stands."""
        now = self.chain.tallies[NOW]
        return round(float(now["unplaced"] + now["fault"]), 5)

    @property
    def left_out(self) -> np.ndarray:
        """With those that are where they may not be."""
        stalls = self.chain.rows.stalls
        return np.flatnonzero((stalls["strip"] == len(self.chain.strips)) | (stalls["fault"] > 0))

    @property
    def rank(self) -> tuple[float, ...]:
        """The least is the best."""
        return self.harm[0], self.shortfall, self.harm[1], self.cost

    @property
    def value(self) -> float:
        return float(self.chain.sums["value"][BEST])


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
            self.is_hopeful = is_near or self._tried < usual * (1 + _PATIENCE)
            if not miss:
                enough = wanted * (_FOR_A_LOOP if self._runners[0].has_deep_dead_end else 1)
                is_enough = part.is_over() if plan.time_limit else self._tried > enough
                is_done = is_enough or bool(self._hall.start)
            else:
                patience = usual * (_NEAR_PATIENCE * max(1, plan.effort) if is_near else _PATIENCE)
                most = _MOST_TRIES * usual * max(1, plan.effort)
                is_done = self._tried > min(most, max(gained, usual) + patience)
                is_done &= not (is_near and plan.time_limit)
            is_late = budget.seconds_left <= 0 and control.seconds > grace
            if is_done or is_late or control.is_stopping():
                _log.debug("Tried %d structures", self._tried)
                return self._runners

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
        shallowest = np.where(stands["long"], stands["short"], stands["narrowest"]).min()
        measures = np.array([(aisle, step, shallowest, hall.metre)], MEASURES)
        pillars = hall.pillars if bays and bays.holds_pillars else NONE
        cost, is_deep = cost_of(hall, self._data, aisles, strips, bays, self._grains[0])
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
        """It gives up early on one that is far behind the best."""
        data, is_gentle = self._data, bool(runner.parent or self._hall.start)
        steps = _STEPS * max(_FEWEST_STANDS, count := len(data.stands))
        rival = runner.parent or (self._runners[-1] if len(self._runners) == _KEPT else None)
        heats = _PACKING_HEAT[1 if is_gentle else 0 :]
        if count < _FEWEST_STANDS and runner.parent and runner.parent.shortfall:
            heats = np.append(_SHAKING, heats)
        for turn, temperature in enumerate(heats, 1):
            anneal_hall(data, runner.chain, steps, temperature, PACK)
            if not runner.shortfall:
                break
            hope = count * 0.06 * (1 - turn / len(heats)) ** 2 + 1
            is_cool = temperature <= _PACKING_HEAT[0]
            if rival and is_cool and runner.shortfall > 1.3 * rival.shortfall + hope:
                return
        if not runner.shortfall:
            runner.cost = self._tidied(runner.chain, 0 if self._hall.start else steps)

    def _tidied(self, chain: HallChain, steps: int) -> float:
        """Returns its cost. In a large hall that leaves out the factors of the objective that the
        later swaps will settle, whatever the structure."""
        data, count = self._data, len(self._data.stands)
        aim, scale = (JUDGE, 1 / count) if count <= _FEW_STANDS else (TIDY, 1)
        for temperature in _TIDYING_HEAT:
            anneal_hall(data, chain, steps, scale * temperature, aim)
        if aim == JUDGE:
            return -float(chain.sums["value"][BEST])
        anneal_hall(data, chain, 0, 1.0, JUDGE)
        bands, weight = chain.sums["bands"][NOW], data.objective.terms["adjacency"][0]
        untidy = rows_cost(chain.tallies.view(np.recarray)[NOW], count, data.maze)
        return float(untidy + chain.aisles_cost - weight * math.log(max(bands, 1)))
