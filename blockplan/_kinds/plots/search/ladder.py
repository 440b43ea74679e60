"""Searches with ever more moves allowed, each time from the best with fewer."""

from dataclasses import replace
from functools import partial

import numpy as np

from blockplan._kinds.plots.matching import count_moves, nearest_to_start
from blockplan._kinds.plots.problem import NOWHERE, PlotsProblem
from blockplan._kinds.plots.search.anneal import anneal_plots
from blockplan._kinds.plots.search.arrays import PlotsChain, PlotsData
from blockplan._kinds.plots.search.faults import missed_by, splits_of
from blockplan._kinds.plots.search.state import new_plots_chain, new_plots_data
from blockplan._model.plan import Plan
from blockplan._model.problem import Failure, Found, Problem, Rung
from blockplan._search.annealing import BEST, NOW
from blockplan._search.control import Budget
from blockplan._search.cooling import cool
from blockplan._search.objective import NO_VALUE

# Tuned on a real museum and a real fair.
_MOVES_AN_ENTITY, _FEWEST_MOVES, _MOST_MOVES = 25_000, 600_000, 12_000_000
_LEAST_FOR_A_LIMIT = 40_000  # whatever the effort, so that the best few moves are not missed
_USUAL_PROBES = 1500  # with more, a move takes longer and there are fewer
_CHAINS, _SMALL_CHAINS, _SMALL = 2, 8, 30  # the second for up to so many entities
_FOR_THE_CURVE = 0.45  # the share of the moves for all other limits than the one asked for
_FIRST_FAULT = 0.2  # over the number of entities: a broken rule's cost, which then rises to 1


def climb(problem: Problem, plan: Plan, budget: Budget, *seeds: int) -> Found | Failure:
    """The plan's first search also tries other limits than its own, which show what each further
    move would bring."""
    assert isinstance(problem, PlotsProblem)  # nosec B101 # only tells mypy
    rng, is_allowed = np.random.default_rng(seeds), _within_regions(problem)
    if (plots := _first_plots(problem, is_allowed, rng)) is None:
        return Failure((), (), tuple(range(len(is_allowed))))
    data, rungs, asked = new_plots_data(problem, plan, is_allowed), list[Rung](), problem.most_moves
    limits = _limits(problem, plots) if not any(seeds[1:]) else [asked]
    moves = plan.effort * np.clip(_MOVES_AN_ENTITY * len(plots), _FEWEST_MOVES, _MOST_MOVES)
    moves *= min(1, _USUAL_PROBES / problem.loads.shape[1]) ** 0.5
    # The lowest limit leaves next to no choice, so it is only searched if it was asked for.
    other = _FOR_THE_CURVE / (1 - _FOR_THE_CURVE) / max(1, len(limits) - 2)
    shares = np.array([1 if limit == asked else other * (limit > limits[0]) for limit in limits])
    ends, outcome = np.append(0, shares.cumsum() / shares.sum()), None
    for limit, start, end in zip(limits, ends, ends[1:], strict=False):
        if outcome and budget.is_over():
            break
        data.terms["most_moves"], part = limit, budget.part(start, end, is_main=limit <= asked)
        own = max(_LEAST_FOR_A_LIMIT, int(moves * (end - start))) if end > start else 0
        steps = None if plan.time_limit and own else own
        chain = _annealed(problem, data, plots, steps, part, rng)
        if (best := chain.sums[BEST])["value"] > NO_VALUE:
            plots = tuple(chain.best.tolist())
            rungs.append(Rung(int(best["moved"]), float(best["value"]), plots))
        if limit == asked:
            outcome = _found(problem, chain) if best["value"] > NO_VALUE else _miss(data, chain)
    if isinstance(outcome, Found) and len(limits) > 1:
        return replace(outcome, rungs=tuple(rungs))
    return outcome or Failure(())


def _within_regions(problem: PlotsProblem) -> np.ndarray:
    """An alternative is made to differ by regions that bar entities from their former places."""
    is_allowed = problem.is_allowed.copy()
    for entity in problem.movable:
        if entity.within is not None:
            elsewhere = (
                is_allowed[entity.index] & problem.regions[entity.within][*problem.middles.T]
            )
            is_allowed[entity.index] = elsewhere if elsewhere.any() else is_allowed[entity.index]
    return is_allowed


def _first_plots(
    problem: PlotsProblem, is_allowed: np.ndarray, rng: np.random.Generator
) -> tuple[int, ...] | None:
    """As near to the start as can be, and otherwise at random. None if no allocation will do."""
    if problem.first:
        return problem.first
    try:
        plots = nearest_to_start(problem.homes, is_allowed, rng)
    except ValueError:
        return None
    return (
        tuple(plots.tolist()) if count_moves(problem.homes, plots) <= problem.most_moves else None
    )


def _limits(problem: PlotsProblem, plots: tuple[int, ...]) -> list[int]:
    """From the fewest moves that will do, doubling up to all entities."""
    count, has_home = len(plots), problem.homes != NOWHERE
    if has_home.sum() < 2:
        return [problem.most_moves]
    fewest = count_moves(problem.homes, plots)
    doubled = [fewest + 2**power for power in range(1, count.bit_length() - 1)]
    return sorted({fewest, problem.most_moves, count, *(n for n in doubled if n < count)})


def _annealed(
    problem: PlotsProblem,
    data: PlotsData,
    plots: tuple[int, ...],
    moves: int | None,
    budget: Budget,
    rng: np.random.Generator,
) -> PlotsChain:
    """The best of several chains or, if all break a rule, the one that came nearest."""
    count = _SMALL_CHAINS if len(plots) <= _SMALL else _CHAINS
    chains = [new_plots_chain(data, plots, int(rng.integers(2**31))) for _ in range(count)]

    def leader() -> PlotsChain:
        return max(chains, key=lambda c: (c.sums["value"][BEST], c.sums["guide"][NOW]))

    def tighten(fraction: float) -> bool:
        data.terms["fault"] = (_FIRST_FAULT / len(plots)) ** (1 - fraction)
        return False

    if moves == 0:
        anneal_plots(data, chains[0], 0, 1.0)
        return chains[0]
    each = None if moves is None else moves // count
    anneal = partial(anneal_plots, data)
    cool(tighten, chains, anneal, each, 1, budget, lambda: _found(problem, leader()))
    return leader()


def _found(problem: PlotsProblem, chain: PlotsChain) -> Found:
    blocks = {n: (at[:1], at[1:]) for n, at in enumerate(problem.middles[chain.best])}
    plots = tuple(chain.best.tolist())
    return Found(blocks, float(chain.sums["value"][BEST]), plots=plots)


def _miss(data: PlotsData, chain: PlotsChain) -> Failure:
    view, pairs = data._replace(terms=data.terms.view(np.recarray)), data.pairs.view(np.recarray)
    astray = [end for pair in pairs if missed_by(view, chain, pair) for end in (pair.a, pair.b)]
    split = [g for g in range(len(data.members.starts) - 1) if splits_of(view, chain, g)]
    members = data.members.items[data.members.starts[split]].tolist()
    return Failure((), (), tuple(dict.fromkeys(map(int, astray))), tuple(members))
