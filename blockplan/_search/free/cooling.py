"""The annealing schedule, for chains that advance in step.

No one temperature suits a roomy park and a packed hall, or every choice of weights. So it is
steered: towards a falling share of the bold, harmful moves being taken.
"""

import numpy as np

from blockplan._search.free.anneal import DARED, RISKED, SCORED, anneal, new_counts
from blockplan._search.free.chain import BEST, NOW, Chain, Setting, copy_layout
from blockplan._search.free.moves import JUMP, NUDGE, REBUILD, SWAP, TRADE
from blockplan._search.pace import Leg

MIX = np.repeat([NUDGE, JUMP, SWAP, REBUILD, TRADE], [2, 1, 4, 4, 2]).astype(np.int64)
_FIRST_DARING, _LAST_DARING = 0.2, 0.001
_GENTLE_DARING = 0.01  # the first for a given start, which is to be improved and not forgotten
_QUENCH = 0.05  # the last part of the search, in which the temperature goes to nothing
_CULLS = np.arange(0.2, 1, 0.04)
_FEWEST_ROUNDS = 60
_MOST_STEPS = 10_000
_LONGEST_ROUND = 0.05  # seconds


def cool(
    setting: Setting, chains: list[Chain], moves: int | None, is_gentle: bool, leg: Leg
) -> None:
    """Makes so many moves in each chain or, for None, goes on until the leg's time is up."""
    first_daring = _GENTLE_DARING if is_gentle else _FIRST_DARING
    temperature = (0.03 if is_gentle else 0.2) / len(chains[0].best)
    steps = 100 if moves is None else max(1, min(moves // _FEWEST_ROUNDS, _MOST_STEPS))
    seconds, fraction, done = leg.seconds_left, 0.0, 0
    while True:
        began, before = leg.pace.seconds, fraction
        counts = _round(
            setting, chains, steps, temperature * min(1, (1 - fraction) / _QUENCH + 0.01), leg
        )
        done += steps
        if moves is None:
            fraction = 1 - leg.seconds_left / seconds if seconds > 0 else 1
            length = min(seconds / _FEWEST_ROUNDS, _LONGEST_ROUND, leg.seconds_left)
            steps = max(20, int(steps * min(4, length / (leg.pace.seconds - began + 1e-6))))
        else:
            fraction = done / moves
        leg.report(fraction, max(float(chain.sums["value"][BEST]) for chain in chains))
        if fraction >= 1 or leg.is_over():
            return
        if fraction < 1 - _QUENCH:
            aim = first_daring * (_LAST_DARING / first_daring) ** fraction
            temperature *= _correction(aim, int(counts[RISKED]), int(counts[DARED]))
        if np.searchsorted(_CULLS, fraction) > np.searchsorted(_CULLS, before):
            _cull(chains)


def _round(
    setting: Setting, chains: list[Chain], steps: int, temperature: float, leg: Leg
) -> np.ndarray:
    def advance(chain: Chain) -> np.ndarray:
        counts = new_counts()
        anneal(setting, chain, steps, temperature, MIX, counts)
        return counts

    counts: np.ndarray = np.sum(leg.pace.each(advance, chains), axis=(0, 1))
    leg.pace.evaluations += int(counts[SCORED])
    return counts


def _correction(aim: float, risked: int, dared: int) -> float:
    """Small counts say little, so both are padded."""
    return float(np.clip(((aim * risked + 3) / (dared + 3)) ** 0.3, 2 / 3, 3 / 2))


def _cull(chains: list[Chain]) -> None:
    """The worst quarter of the chains go on from the layouts of the best."""
    ranked = sorted(chains, key=lambda chain: chain.sums["value"][NOW])
    for rank in range((len(chains) + 2) // 4):
        copy_layout(ranked[-1 - rank], ranked[rank])
