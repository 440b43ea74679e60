"""Races structures against each other: many are packed, some are annealed, and the best go on."""

import logging
import math
from dataclasses import dataclass

import numpy as np

from blockplan._kinds.hall.problem import Bays, HallProblem, Ways
from blockplan._kinds.hall.search.aisles import Aisles, as_drawn, lay_aisles
from blockplan._kinds.hall.search.anneal import HallChain, HallData, anneal_hall
from blockplan._kinds.hall.search.bays import BayMaker
from blockplan._kinds.hall.search.chain import new_hall_chain, new_hall_data, seat
from blockplan._kinds.hall.search.islands import area_of, find_islands, with_open_area
from blockplan._model.plan import Plan
from blockplan._model.problem import Failure, Found, Pose, Problem
from blockplan._model.tolerances import HAIR
from blockplan._search.annealing import BEST, NOW
from blockplan._search.control import Budget
from blockplan._search.cooling import cool

# All tuned on two real halls of a fair, and a museum.
_STRUCTURES, _BATCH = 90, 6  # that are packed at the usual effort, and at a time
_ENOUGH, _PERSISTENCE = 6, 5  # while fewer hold all stands, up to so many times more are tried
# In a hall of few stands tries are cheap, so a miss by under a tenth of the area earns more.
_SMALL_HALL, _NEAR_MISS, _HOPE = 60, 0.1, 3
_FRESH_START = 180  # tries after which the structure that is being varied is given up
_OWN_AISLES_FIRST = 24  # tries with the aisles of a start, before any others
_PACKING_STEPS, _FEWEST_STANDS = 150, 30  # for each stand and temperature, as if there were so many
_PACKING_HEAT = np.geomspace(0.12, 0.01, 6)  # in stands of the mean size
_HOPELESS = 0.2  # of the area left out, over the temperatures so far, at which packing gives up
_PACKING_TIME, _GRACE = 0.3, 2.0  # its share of a time limit, and the seconds that it gets anyway
_HEATS = ((12, 0.2), (4, 0.2), (2, 0.6))  # chains in each heat, and its share of the moves
_MOVES_A_STAND, _FEWEST_MOVES, _MOST_MOVES = 55_000, 4_000_000, 8_500_000
_ROOMY, _SNUG = 1.3, 1.15  # islands of so many times the stands' area are cut down to so many
# What aisles cost the objective: for dead ends as long as the hall's side, for each stand that
# might be missed down them and at most; for a bend on every island; and for unequal widths.
_DEAD_ENDS, _MOST_FOR_DEAD_ENDS, _BENDS, _UNEQUAL = 0.004, 0.6, 0.15, 0.01
_log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Runner:
    ways: Ways
    chain: HallChain
    harm: tuple[int, int]  # fixed entities that it cuts off, and let aisles that it changes

    @property
    def shortfall(self) -> float:
        return float(self.chain.tallies["unplaced"][NOW] + self.chain.tallies["fault"][NOW])

    @property
    def value(self) -> float:
        return float(self.chain.sums["value"][BEST])


def race(problem: Problem, plan: Plan, budget: Budget, *seeds: int) -> Found | Failure:
    assert isinstance(problem, HallProblem)  # nosec B101 # only tells mypy
    data = new_hall_data(problem, plan, problem.hall.metre)
    runners = _packed(problem, data, plan, budget, np.random.default_rng(seeds))
    if not runners or runners[0].shortfall >= HAIR:
        return _failure(problem, runners)
    _log.debug("%d structures hold all stands", len(runners))
    least = min(runner.harm for runner in runners)
    runners = [runner for runner in runners if runner.harm == least]
    runners.sort(key=lambda r: (now := r.chain.tallies[NOW])["aisles"] + now["gaps"] / data.area)
    moves = plan.effort * np.clip(_MOVES_A_STAND * len(data.stands), _FEWEST_MOVES, _MOST_MOVES)
    racing, done = budget.part(_PACKING_TIME, 1), 0.0

    def best() -> Found:
        return _found(problem, max(runners, key=lambda runner: runner.value))

    for size, share in _HEATS:
        del runners[size:]
        cool(
            data.objective,
            [runner.chain for runner in runners],
            lambda chain, steps, temperature: anneal_hall(data, chain, steps, temperature, True),
            None if plan.time_limit else int(moves * share / size),
            0 if problem.hall.start else 1,
            racing.part(done, done := done + share),
            best,
        )
        runners.sort(key=lambda runner: -runner.value)
    return best()


def _packed(
    problem: HallProblem, data: HallData, plan: Plan, budget: Budget, rng: np.random.Generator
) -> list[_Runner]:
    """Until enough structures hold all stands. While none does, the packing grows more patient, for
    as long as the effort or the time limit allows."""
    control, part, runners = budget.control, budget.part(0, _PACKING_TIME), list[_Runner]()
    wanted = max(_BATCH, round(_STRUCTURES * min(2, plan.effort) ** 0.5))
    usual = _PERSISTENCE * _STRUCTURES
    grace = control.seconds + _GRACE
    most = math.inf if plan.time_limit else usual * max(1, plan.effort)
    is_small = len(data.stands) <= _SMALL_HALL
    tried, lately = 0, list[_Runner]()
    maker = BayMaker(problem, problem.hall, rng)

    def is_late() -> bool:
        return budget.seconds_left <= 0 and control.seconds > grace

    def pack(runner: _Runner) -> None:
        steps = _PACKING_STEPS * max(_FEWEST_STANDS, len(data.stands)) * (1 + tried // usual)
        is_too_small = area_of(runner.chain.islands).sum() < data.area
        for turn, temperature in enumerate(_PACKING_HEAT[: 1 if is_too_small else None]):
            anneal_hall(data, runner.chain, steps, temperature, False)
            left_out = runner.chain.tallies["unplaced"][NOW] / data.area
            if turn * left_out > _HOPELESS or is_late():
                break

    while True:
        miss = lately[-1] if lately and tried >= wanted else None
        structures = (_structure(problem, maker, tried + n, miss, rng) for n in range(_BATCH))
        made = (_runner(problem, data, *structure, rng) for structure in structures)
        control.each(pack, fresh := [runner for runner in made if runner])
        runners, tried = _worth_keeping(runners + fresh), tried + _BATCH
        lately = _worth_keeping(lately + fresh) if tried % _FRESH_START else []
        whole = sum(runner.shortfall < HAIR for runner in runners)
        part.report(min(1, tried / wanted))
        is_enough = tried >= wanted and whole >= _ENOUGH
        is_enough |= bool(problem.hall.start) or tried >= _PERSISTENCE * wanted or part.is_over()
        is_near = is_small and runners and runners[0].shortfall < _NEAR_MISS * data.area
        is_spent = tried >= most * (_HOPE if is_near else 1)
        if (whole and is_enough) or is_spent or is_late() or control.is_stopping():
            return runners


def _worth_keeping(runners: list[_Runner]) -> list[_Runner]:
    """Those that hold all stands or, failing any, the latest of the nearest misses."""
    whole = [runner for runner in runners if runner.shortfall < HAIR]
    return whole or sorted(runners, key=lambda runner: -round(runner.shortfall, 6))[-1:]


def _structure(
    problem: HallProblem, maker: BayMaker, turn: int, miss: _Runner | None, rng: np.random.Generator
) -> tuple[Bays | None, Aisles]:
    """Settled bays come first, and then a start's own aisles. Aisles between fixed entities take
    turns with new proposals. After the usual tries, `miss` is the best of late: from then on, tight
    structures and variants of that one take their turns too."""
    hall, choice = problem.hall, rng.integers(8) if miss else 0
    if hall.bays and turn < _BATCH:
        bays = hall.bays
    elif len(hall.drawn_aisles) and ((hall.start and turn < _OWN_AISLES_FIRST) or turn % 2):
        return None, as_drawn(hall, rng)
    elif choice >= 4 and miss and miss.ways.bays:
        bays = maker.varied(miss.ways.bays)
    else:
        bays = maker.propose_tight() if choice else maker.propose()
    return bays, lay_aisles(problem, hall, bays)


def _runner(
    problem: HallProblem,
    data: HallData,
    bays: Bays | None,
    aisles: Aisles,
    rng: np.random.Generator,
) -> _Runner | None:
    hall, changed = problem.hall, 0
    if not len(islands := find_islands(hall, aisles)):
        return None
    if bays and area_of(islands).sum() > _ROOMY * data.area:
        islands = with_open_area(islands, _SNUG * data.area, np.random.default_rng(bays.seed))
    chain = new_hall_chain(problem, data, islands, int(rng.integers(2**31)))
    seat(problem, hall, chain)
    dead_ends = aisles.dead_ends / math.sqrt(hall.outline.area)
    widths = np.diff(np.concatenate(bays.aisles)) / hall.aisle if bays else np.zeros(0)
    chain.tallies["aisles"] = (
        min(_MOST_FOR_DEAD_ENDS, _DEAD_ENDS * len(data.stands)) * dead_ends
        + _BENDS * aisles.interruptions / len(islands)
        + _UNEQUAL * (np.ptp(widths) if len(widths) else 0)
    )
    if len(hall.drawn_aisles) and len(problem.fixed) > len(problem.movable):
        changed = len(hall.drawn_aisles) + 1 if bays else aisles.narrowed
    return _Runner(Ways(aisles.reached, bays), chain, (aisles.unserved, changed))


def _found(problem: Problem, runner: _Runner) -> Found:
    blocks, poses = {}, {}
    for entity, stall in zip(problem.movable, runner.chain.best.view(np.recarray), strict=True):
        across, down = stall.right - stall.left, stall.bottom - stall.top
        x, y = stall.left + across / 2, stall.top + down / 2
        turn, door = (0 if across >= down else 90), (stall.door_x, stall.door_y)
        poses[entity.index] = Pose(x, y, max(across, down), min(across, down), turn, door)
        row, column = np.minimum([int(y), int(x)], np.subtract(problem.usable.shape, 1))
        blocks[entity.index] = np.array([row]), np.array([column])
    return Found(blocks, runner.value, poses, runner.ways)


def _failure(problem: Problem, runners: list[_Runner]) -> Failure:
    indices = np.array([entity.index for entity in problem.movable])
    if not runners:
        return Failure(tuple(indices.tolist()))
    chain = runners[0].chain
    is_out = chain.rows.stalls["island"] == len(chain.islands)
    is_astray = chain.rows.stalls["fault"] > 0
    if chain.tallies["between"][NOW] > 0:
        is_astray |= np.isin(indices, [end for gap in problem.gaps for end in (gap.a, gap.b)])
    unplaced, misplaced = indices[is_out].tolist(), indices[is_astray & ~is_out].tolist()
    return Failure(tuple(unplaced), (), tuple(misplaced))
