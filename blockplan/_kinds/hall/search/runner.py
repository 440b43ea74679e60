"""A structure with stands in it, and how those are packed and tidied."""

import math
from dataclasses import dataclass

import numpy as np

from blockplan._kinds.hall.problem import Ways
from blockplan._kinds.hall.search.anneal import JUDGE, PACK, TIDY, anneal_hall
from blockplan._kinds.hall.search.state import HallChain, HallData
from blockplan._kinds.hall.search.tally import rows_cost
from blockplan._search.annealing import BEST, NOW

# All tuned on nine real halls, a market and a museum.
_FEW_STANDS = 80  # up to which the objective is cheap enough to judge every structure by
_STEPS, _FEWEST_STANDS = 50, 60  # for each stand and temperature, as if there were so many
_PACKING_HEAT = np.geomspace(0.08, 0.006, 6)  # in usual stands
_SHAKING = (0.6, 0.3, 0.15)  # first, in a small hall, whose few large stands get stuck
_TIDYING_HEAT = np.geomspace(0.25, 0.03, 4)
# Steps for each stand, and at most, after a parent that left some out. That takes about as long as
# drawing the next structure, which goes on meanwhile.
_PRESSING, _MOST_PRESSING = 300, 25_000
_SETTLING = 70_000  # steps at each temperature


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


def pack(data: HallData, runner: Runner, rival: Runner | None, has_start: bool = False) -> None:
    """Gives it its cost if all stands fit. It gives up early if it is far behind the rival."""
    steps = _STEPS * max(_FEWEST_STANDS, count := len(data.stands))
    heats, packing = _PACKING_HEAT[1 if runner.parent or has_start else 0 :], steps
    if runner.parent and runner.parent.shortfall:
        heats = np.append(_SHAKING[: len(_SHAKING) * (count < _FEWEST_STANDS)], heats)
        packing = max(steps, min(_PRESSING * count, _MOST_PRESSING))
    for turn, temperature in enumerate(heats, 1):
        anneal_hall(data, runner.chain, packing, temperature, PACK)
        if not runner.shortfall:
            runner.cost = _tidied(data, runner.chain, 0 if has_start else steps)
            return
        hope = count * 0.06 * (1 - turn / len(heats)) ** 2 + 1
        is_cool = temperature <= _PACKING_HEAT[0]
        if rival and is_cool and runner.shortfall > 1.3 * rival.shortfall + hope:
            return


def settle(data: HallData, near_miss: Runner) -> None:
    """Tidies the stands that have a place, and spreads their crowd."""
    for temperature in _TIDYING_HEAT / len(data.stands):
        anneal_hall(data, near_miss.chain, _SETTLING, temperature, JUDGE)


def _tidied(data: HallData, chain: HallChain, steps: int) -> float:
    """Returns its cost. In a large hall that leaves out the factors of the objective that the
    later swaps will settle, whatever the structure."""
    count = len(data.stands)
    aim, scale = (JUDGE, 1 / count) if count <= _FEW_STANDS else (TIDY, 1)
    for temperature in _TIDYING_HEAT:
        anneal_hall(data, chain, steps, scale * temperature, aim)
    if aim == JUDGE:
        return -float(chain.sums["value"][BEST])
    anneal_hall(data, chain, 0, 1.0, JUDGE)
    bands, weight = chain.sums["bands"][NOW], data.objective.terms["adjacency"][0]
    untidy = rows_cost(chain.tallies.view(np.recarray)[NOW], count, data.maze)
    return float(untidy + chain.aisles_cost - weight * math.log(max(bands, 1)))
