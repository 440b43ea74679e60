"""The annealing schedule, for chains that advance in step.

No one temperature suits a roomy site, a packed one and every choice of weights. So it is a falling
share of what a harmful move costs on average, as measured in the rounds just before.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from blockplan._model.problem import Found
from blockplan._search.annealing import BEST
from blockplan._search.control import Budget
from blockplan._search.objective import NO_VALUE

# Is given a chain, a number of moves and a temperature. Returns how many moves were scored, how
# many of those were harmful, and the sum of their harm.
Anneal = Callable[[Any, int, float], tuple[int, int, float]]
_FIRST_SHARE, _LAST_SHARE = 0.45, 0.04  # over the square root of the number of entities
_GENTLE_SHARE = 0.1  # the first for a given start, which is to be improved and not forgotten
_QUENCH = 0.08  # the last part of the search, in which the temperature goes to nothing
_CULLS = np.arange(0.1, 1, 1 / 30)  # the points of the search at which weak chains are replaced
_FEWEST_ROUNDS = 30
_MOST_MOVES_A_ROUND = 80_000  # in all chains together, so that a stop is soon heard
_LONGEST_ROUND = 0.1  # seconds
_FIRST_STEPS, _FEWEST_STEPS = 50, 20  # in a round against the clock, which then sets their number


def cool(
    tighten: Callable[[float], bool],
    chains: Sequence[Any],
    anneal: Anneal,
    moves: int | None,
    warmth: float,
    budget: Budget,
    best: Callable[[], Found],
    cull: Callable[[], None] = lambda: None,
) -> None:
    """Makes so many moves in each chain or, for None, goes on until the budget's time is up.
    `tighten` is told how far the search has come, and says if that has changed what is best."""
    entities, control, steps = len(chains[0].best), budget.control, _FIRST_STEPS
    first_share = _GENTLE_SHARE + warmth * (_FIRST_SHARE - _GENTLE_SHARE)
    if moves is not None:
        steps = max(1, min(moves // _FEWEST_ROUNDS, _MOST_MOVES_A_ROUND // len(chains)))
    seconds, fraction, done = budget.seconds_left, 0.0, 0
    loss, harmful, temperature = 1 / entities, 1.0, 0.0

    def advance(chain: Any) -> tuple[int, int, float]:
        return anneal(chain, steps, temperature)

    while True:
        began, before = control.seconds, fraction
        share = first_share * (_LAST_SHARE / first_share) ** fraction
        share *= min(1, (1 - fraction) / _QUENCH) ** 2
        if tighten(1 if warmth < 1 else fraction):
            for chain in chains:
                chain.sums["value"][BEST] = NO_VALUE
        temperature = share / math.sqrt(entities) * loss / harmful
        scored, new_harmful, new_loss = np.sum(control.each(advance, chains), axis=0)
        loss, harmful = (loss + 1 / entities) / 2 + new_loss, (harmful + 1) / 2 + new_harmful
        control.evaluations += int(scored)
        done += steps
        if moves is None:
            fraction = 1 - budget.seconds_left / seconds if seconds > 0 else 1
            length = min(seconds / _FEWEST_ROUNDS, _LONGEST_ROUND, budget.seconds_left)
            growth = min(4, length / (control.seconds - began + 1e-6))
            steps = max(_FEWEST_STEPS, int(steps * growth))
        else:
            fraction = done / max(moves, 1)
        budget.report(fraction, max(float(chain.sums["value"][BEST]) for chain in chains), best)
        if fraction >= 1 or budget.is_over():
            return
        if np.searchsorted(_CULLS, fraction) > np.searchsorted(_CULLS, before):
            cull()
