"""Random numbers. Each search has its own stream, so threads do not affect the result."""

import numpy as np

from blockplan._search.compiled import Record, kernel

DICE = np.dtype([("state", np.uint64)], align=True)


def new_dice(*seeds: int) -> np.ndarray:
    dice = np.zeros(1, DICE)
    dice["state"] = np.random.SeedSequence(seeds).generate_state(1, np.uint64)
    return dice


@kernel
def _roll(dice: Record) -> int:
    """32 bits of SplitMix64."""
    dice.state += np.uint64(0x9E3779B97F4A7C15)
    mixed = dice.state
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(mixed >> np.uint64(32)))


@kernel
def below(dice: Record, limit: int) -> int:
    return (_roll(dice) * limit) >> 32


@kernel
def between(dice: Record, least: int, most: int) -> int:
    return least + below(dice, most - least + 1)


@kernel
def uniform(dice: Record) -> float:
    """Strictly between 0 and 1."""
    return (_roll(dice) + 0.5) * 2.0**-32
