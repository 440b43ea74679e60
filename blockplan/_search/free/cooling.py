"""The annealing schedule, for a population of chains that advance in step.

No one temperature suits a roomy park, a packed hall and every choice of weights. So it is a falling
share of what a bold, harmful move costs on average, as measured in the rounds just before.
"""

import math
from collections.abc import Callable

import numpy as np

from blockplan._model.problem import Found
from blockplan._search.control import Budget
from blockplan._search.free.anneal import anneal
from blockplan._search.free.chain import BEST, NOW, Chain, ProblemData, copy_layout
from blockplan._search.free.moves import JUMP, NUDGE, REBUILD, SWAP, TRADE
from blockplan._search.objective import NO_VALUE, tighten

MIX = np.repeat([NUDGE, JUMP, SWAP, REBUILD, TRADE], [2, 1, 4, 4, 2]).astype(np.int64)
_FIRST_SHARE, _LAST_SHARE = 0.45, 0.04  # over the square root of the number of entities
_GENTLE_SHARE = 0.1  # the first for a given start, which is to be improved and not forgotten
_QUENCH = 0.08  # the last part of the search, in which the temperature goes to nothing
_CULLS = np.arange(0.1, 1, 1 / 30)
_FEWEST_ROUNDS = 30
_MOST_MOVES_A_ROUND = 80_000  # in all chains together, so that a stop is soon heard
_LONGEST_ROUND = 0.1  # seconds


def cool(
    data: ProblemData,
    chains: list[Chain],
    moves: int | None,
    warmth: float,
    budget: Budget,
    best: Callable[[], Found],
) -> None:
    """Makes so many moves in each chain or, for None, goes on until the budget's time is up."""
    entities, first_share = (
        len(chains[0].best),
        _GENTLE_SHARE + warmth * (_FIRST_SHARE - _GENTLE_SHARE),
    )
    steps = (
        50
        if moves is None
        else max(1, min(moves // _FEWEST_ROUNDS, _MOST_MOVES_A_ROUND // len(chains)))
    )
    seconds, fraction, done = budget.seconds_left, 0.0, 0
    loss, harmful = 1 / entities, 1.0
    while True:
        began, before = budget.control.seconds, fraction
        share = (
            first_share
            * (_LAST_SHARE / first_share) ** fraction
            * min(1, (1 - fraction) / _QUENCH) ** 2
        )
        if tighten(data.objective, 1 if warmth < 1 else fraction):
            for chain in chains:
                chain.sums["value"][BEST] = NO_VALUE
        temperature = share / math.sqrt(entities) * loss / harmful
        scored, new_harmful, new_loss = _round(data, chains, steps, temperature, budget)
        loss, harmful = (loss + 1 / entities) / 2 + new_loss, (harmful + 1) / 2 + new_harmful
        budget.control.evaluations += int(scored)
        done += steps
        if moves is None:
            fraction = 1 - budget.seconds_left / seconds if seconds > 0 else 1
            length = min(seconds / _FEWEST_ROUNDS, _LONGEST_ROUND, budget.seconds_left)
            steps = max(20, int(steps * min(4, length / (budget.control.seconds - began + 1e-6))))
        else:
            fraction = done / moves
        budget.report(fraction, max(float(chain.sums["value"][BEST]) for chain in chains), best)
        if fraction >= 1 or budget.is_over():
            return
        if np.searchsorted(_CULLS, fraction) > np.searchsorted(_CULLS, before):
            _cull(chains)


def _round(
    data: ProblemData, chains: list[Chain], steps: int, temperature: float, budget: Budget
) -> np.ndarray:
    counts = budget.control.each(lambda chain: anneal(data, chain, steps, temperature, MIX), chains)
    return np.asarray(np.sum(counts, axis=0))


def _cull(chains: list[Chain]) -> None:
    """The worst quarter of the chains go on from the layouts of the best."""
    ranked = sorted(chains, key=lambda chain: chain.sums["value"][NOW])
    for rank in range((len(chains) + 2) // 4):
        copy_layout(ranked[-1 - rank], ranked[rank])
