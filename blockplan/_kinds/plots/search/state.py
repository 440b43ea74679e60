"""Sets up the arrays for annealing an allocation."""

import math
from collections.abc import Sequence

import numpy as np

from blockplan._kinds.plots.problem import NOWHERE, PlotsProblem
from blockplan._kinds.plots.search.anneal import anneal_plots
from blockplan._kinds.plots.search.arrays import PAIR, SUMS, TERMS, Lists, PlotsChain, PlotsData
from blockplan._kinds.plots.search.moves import MOST_CHANGED
from blockplan._kinds.plots.tables import FEW_PLOTS
from blockplan._model.plan import Plan
from blockplan._model.problem import Movable
from blockplan._search.form import UNBOUNDED
from blockplan._search.objective import NO_VALUE, deviation_of, set_weights
from blockplan._search.rng import new_rng
from blockplan._search.route import new_route

PEAK_POWER = 3  # peak crowding divides the objective so many times: nothing else may buy a hot spot
_SMOOTH = 0.85
_PULL, _STICKINESS = 1.0, 0.5  # over the number of entities: what draws a group together
_UNFELT = 1e-4  # of a plot's greatest load


def warm_up(plan: Plan, jobs: int) -> None:
    """Runs the kernel on a toy."""
    site, square, row = np.ones((2, 2), bool), np.ones((2, 2)), np.ones(2)
    toy = PlotsProblem(
        *(site, site, (Movable(0, 1), Movable(1, 1)), (), row, square),
        is_allowed=site,
        homes=np.arange(2),
        most_moves=2,
        middles=np.zeros((2, 2), int),
        areas=row,
        outlines=row,
        walks=square,
        gate_walks=square,
        loads=square,
        wall_gaps=square,
        neighbours=np.zeros((0, 2), int),
    )
    data = new_plots_data(toy, Plan(), site)
    anneal_plots(data, new_plots_chain(data, [0, 1], 0), 0, 1.0)


def new_plots_data(problem: PlotsProblem, plan: Plan, is_allowed: np.ndarray) -> PlotsData:
    count, plots = is_allowed.shape
    terms, is_guided = np.zeros(1, TERMS), plots > FEW_PLOTS
    set_weights(terms, problem, plan)
    terms["crowding"] *= PEAK_POWER
    terms["wish"] = usual = np.median(problem.wishes[np.triu_indices(count, 1)]) if count > 1 else 0
    terms["smooth"], terms["passes_spare"] = _SMOOTH * is_guided, problem.cohesion == 1
    spacing, cohesion = math.sqrt(problem.land.sum() / count), problem.cohesion * is_guided / count
    terms["pull"], terms["stickiness"] = _PULL * cohesion / spacing, _STICKINESS * cohesion
    unusual = np.argwhere((problem.wishes != usual) & ~np.eye(count, dtype=bool))
    by_size = np.argsort(problem.areas, kind="stable")
    entity, rank = np.nonzero(is_allowed[:, by_size])
    members = np.reshape([(g, e) for g, own in enumerate(problem.groups) for e in own], (-1, 2))
    groups = np.full(count, NOWHERE)
    groups[members[:, 1].astype(int)] = members[:, 0]
    loads = np.ascontiguousarray(problem.loads, np.float32)
    is_felt = loads > _UNFELT * loads.max(axis=1, keepdims=True)
    return PlotsData(
        terms,
        np.ascontiguousarray(is_allowed),
        _lists(entity, by_size[rank], count),
        np.flatnonzero(is_allowed.sum(axis=1) > 1),
        problem.homes.astype(np.int64),
        np.ascontiguousarray(problem.walks, float),
        _furthest(problem.walks, count),
        deviation_of(problem.attraction),
        _lists(unusual[:, 0], unusual[:, 1], count),
        (problem.wishes[*unusual.T] - usual).astype(float),
        problem.attraction / problem.attraction.sum(),
        loads * (loads > 1e-12),  # subnormal numbers would slow the arithmetic
        np.column_stack([is_felt.argmax(axis=1), loads.shape[1] - is_felt[:, ::-1].argmax(axis=1)]),
        np.log(problem.outlines),
        np.log(4 * np.sqrt([entity.need for entity in problem.movable])),
        new_route(problem)._replace(
            walks=np.ascontiguousarray(problem.walks, float),
            gate_walks=np.ascontiguousarray(problem.gate_walks, float),
        ),
        np.array([(g.least, min(g.greatest, UNBOUNDED), g.a, g.b) for g in problem.gaps], PAIR),
        np.ascontiguousarray(problem.wall_gaps, np.float32),
        groups,
        _lists(members[:, 0], members[:, 1], len(problem.groups)),
        _lists(problem.neighbours[:, 0], problem.neighbours[:, 1], plots),
    )


def _lists(owners: np.ndarray, items: np.ndarray, count: int) -> Lists:
    order = np.argsort(owners, kind="stable")
    return Lists(owners[order].searchsorted(np.arange(count + 1)), items[order].astype(np.int32))


def _furthest(walks: np.ndarray, entities: int) -> np.ndarray:
    """So many that, beyond them, it is as quick to try all pairs of entities."""
    upper = np.triu(walks).ravel()
    count = min(len(upper) - 1, 20 * entities)
    chosen = np.argpartition(-upper, count)[:count]
    chosen = chosen[np.argsort(-upper[chosen], kind="stable")]
    return np.column_stack(np.divmod(chosen[upper[chosen] > 0], len(walks)))


def new_plots_chain(data: PlotsData, plots: Sequence[int], seed: int) -> PlotsChain:
    own, count = np.array(plots, np.int64), len(data.walks)
    holders, sums = np.full(count, NOWHERE, np.int64), np.zeros(3, SUMS)
    holders[own], sums["value"] = np.arange(len(own)), NO_VALUE
    return PlotsChain(
        own,
        holders,
        own.copy(),
        np.zeros(1 + MOST_CHANGED, np.int64),
        np.zeros((3, count)),
        np.zeros(len(own)),
        np.zeros((2, data.loads.shape[1]), np.float32),
        sums,
        own.copy(),
        np.zeros((2, count), np.int32),
        new_rng(seed),
    )
