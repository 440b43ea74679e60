"""Random numbers. Each search has its own generator, so threads do not affect the result."""

import numpy as np

from blockplan._search.compiled import Record, kernel

RNG = np.dtype([("state", np.uint64)], align=True)


def new_rng(*seeds: int) -> np.ndarray:
    rng = np.zeros(1, RNG)
    rng["state"] = np.random.SeedSequence(seeds).generate_state(1, np.uint64)
    return rng


@kernel
def _next_bits(rng: Record) -> int:
    """32 bits of SplitMix64."""
    rng.state += np.uint64(0x9E3779B97F4A7C15)
    mixed = rng.state
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(mixed >> np.uint64(32)))


@kernel
def below(rng: Record, limit: int) -> int:
    return (_next_bits(rng) * limit) >> 32


@kernel
def between(rng: Record, least: int, most: int) -> int:
    return least + below(rng, most - least + 1)


@kernel
def uniform(rng: Record) -> float:
    """Strictly between 0 and 1."""
    return (_next_bits(rng) + 0.5) * 2.0**-32
