"""One attempt to move the blocks of a layout so that all fit, and all can be reached."""

from typing import NamedTuple

import numpy as np

from blockplan._kinds.hall.aisles import longest_of
from blockplan._kinds.hall.problem import NARROWEST, Hall
from blockplan._kinds.hall.rectangles import grown, overlaps, shared, sides
from blockplan._kinds.hall.search.aisles import Aisles, fronts_of, unserved
from blockplan._kinds.hall.search.passages import joined
from blockplan._kinds.hall.search.squeeze.blocks import FAR, Blocks
from blockplan._kinds.hall.search.state import HallChain, HallData
from blockplan._kinds.hall.search.strips import through

_MOST_KEPT = 0.35  # of the aisles' length. With more, real halls seldom come apart
_FEW_AISLES = 7  # a hall that has no more may keep them all
_THROUGH = 0.5  # of the longest aisle: once all stands fit, one that is so long stays
_STRAIGHTENED = 0.6  # the chance that one more is then run right through
_MOST_CLOSED = 4  # slits, in one attempt
_MENDINGS = 6  # times that ways are cleared to what the blocks have shut in


class Squeezed(NamedTuple):
    aisles: Aisles
    strips: np.ndarray
    stalls: np.ndarray
    slits: int  # between blocks


def squeezed(
    hall: Hall, data: HallData, chain: HallChain, aisles: np.ndarray, seed: int
) -> Squeezed | None:
    """Some of its `aisles` stay where they are. None if the blocks do not then fit."""
    blocks = Blocks(hall, data, chain, rng := np.random.default_rng(seed))
    fixed = [hall.doorways, _fronts(hall, aisles), grown(hall.typed, hall.aisle)]
    is_whole = not chain.rows.counts[-1]
    kept_clear = np.concatenate([*fixed, _skeleton(hall, longest_of(aisles), is_whole, rng)])
    if is_whole:
        blocks.close(rng.permutation(blocks.slits())[: rng.integers(_MOST_CLOSED + 1)])
    for _ in range(_MENDINGS):
        if not blocks.came_apart(kept_clear):
            return None
        floor = hall.walkable.with_lines_of(blocks.bodies)
        floor.is_open[floor.under(blocks.bodies)] = False
        free = floor.rectangles(NARROWEST * hall.aisle)
        needed = free[overlaps(free, np.concatenate([blocks.halos, *fixed]))]
        planned, reached = joined(hall, needed)
        if len(planned) == len(needed):
            return _checked(hall, blocks, Aisles(planned, reached, 0, unserved(hall, reached)))
        kept_clear = np.concatenate([kept_clear, planned[len(needed) :]])
    return None


def _fronts(hall: Hall, aisles: np.ndarray) -> np.ndarray:
    """For each fixed entity, the longest stretch of aisle that runs past it."""
    beside = shared(grown(hall.standing, hall.aisle), aisles)
    lengths = sides(beside).max(axis=2) * (sides(beside).min(axis=2) > NARROWEST * hall.aisle)
    longest = beside[np.arange(len(beside)), lengths.argmax(axis=1)][lengths.any(axis=1)]
    return np.concatenate([longest, fronts_of(hall, aisles)])


def _skeleton(
    hall: Hall, aisles: np.ndarray, is_whole: bool, rng: np.random.Generator
) -> np.ndarray:
    """The longest aisles, at the least width. Once all stands fit, one may be run right through."""
    lengths = sides(aisles).max(axis=1)
    is_across = np.arange(2) == sides(aisles).argmin(axis=1)[:, None]
    spare = np.maximum(sides(aisles) - hall.aisle, 0) * is_across
    before = spare * rng.integers(2, size=(len(aisles), 1))
    aisles = aisles + np.column_stack([before, before - spare])
    if not is_whole:
        order = np.argsort(-lengths * rng.uniform(0.6, 1, len(lengths)))
        share = rng.random() * max(_MOST_KEPT, _FEW_AISLES / len(aisles))
        return aisles[order[lengths[order].cumsum() <= share * lengths.sum()]]
    chosen = rng.choice(len(aisles), p=lengths**2 / (lengths**2).sum())
    common = shared(aisles[[chosen]] + FAR * np.kron([-1, 1], ~is_across[chosen]), hall.rooms)[0]
    holds = sides(shared(aisles[[chosen]], hall.rooms))[0].min(axis=1) > NARROWEST * hall.aisle
    longest_first = common[holds][np.argsort(-sides(common[holds]).max(axis=1))]
    longer = longest_first[: int(rng.random() < _STRAIGHTENED)]
    is_kept = lengths * rng.uniform(0.6, 1.4, len(lengths)) > _THROUGH * lengths.max()
    return np.concatenate([aisles[is_kept], longer])


def _checked(hall: Hall, blocks: Blocks, aisles: Aisles) -> Squeezed | None:
    """The floor before a narrow stand may be clear, and yet too small for a walker to get to."""
    in_use = hall.walkable.within(np.concatenate([aisles.reached, blocks.bodies]))
    if (in_use.cover(blocks.halos) < 1).any():
        return None
    strips = blocks.strips
    strips["through"] = through(hall, strips, aisles.reached)
    return Squeezed(aisles, strips, blocks.stalls, len(blocks.slits()))
