"""The one move: two islands exchange a few stands in a row, of which either may give none."""

from typing import NamedTuple

import numpy as np

from blockplan._kinds.hall.search.rows import Rows, depth_of
from blockplan._model.tolerances import HAIR
from blockplan._search.compiled import Record, kernel
from blockplan._search.references import copy_record
from blockplan._search.rng import below, between

EXCHANGE = np.dtype([(name, np.int64, 2) for name in ("island", "count")], align=True)


class Undo(NamedTuple):
    exchange: np.ndarray
    members: np.ndarray  # [which island, position]
    stalls: np.ndarray  # for each stand, valid for those members


@kernel
def propose(islands: np.ndarray, stands: np.ndarray, rows: Rows, undo: Undo, rng: Record) -> None:
    """Changes the members of up to two islands. Their rows are yet to be set.

    Of 16 moves, 7 swap two stands of like size, 5 exchange up to three with such a stand's island,
    2 do so with any island, and 2 rearrange one island.
    """
    nowhere, count = len(islands), len(stands)
    one = below(rng, count)
    if rows.counts[nowhere] and below(rng, 4):
        waiting = rows.counts[nowhere]
        one = rows.members[nowhere, below(rng, waiting)]
        for _ in range(2):  # stands are numbered by size, and the large ones are hardest to place
            one = min(one, rows.members[nowhere, below(rng, waiting)])
    kind, reach = below(rng, 16), (count // 12 + 1 if below(rng, 4) else count)
    other = between(rng, max(0, one - reach), min(count - 1, one + reach))
    here, there = rows.stalls[one].island, rows.stalls[other].island
    if kind >= 12 or there == nowhere:
        there = here if kind >= 14 and here != nowhere else below(rng, nowhere)
        other = rows.members[there, below(rng, rows.counts[there])] if rows.counts[there] else -1
    _remember(rows, undo, here, there)
    start, other_start = _position(rows, here, one), max(0, _position(rows, there, other))
    if here == there:
        _rearrange(rows, here, start, other_start, rng)
        return
    given, taken = 1, 1
    if kind >= 7:
        given = 1 if here == nowhere else min(between(rng, 1, 3), rows.counts[here] - start)
        taken = below(rng, 4)
        other_start += below(rng, 2) if taken == 0 and other >= 0 else 0
    if kind == 11 and here != nowhere and below(rng, 4) == 0:
        start, given, other_start, taken = 0, rows.counts[here], 0, rows.counts[there]
    taken = min(taken, rows.counts[there] - other_start)
    _splice(islands, stands, rows, undo, 0, start, given, other_start, taken, rng)
    _splice(islands, stands, rows, undo, 1, other_start, taken, start, given, rng)


@kernel
def _position(rows: Rows, island: int, entity: int) -> int:
    for position in range(rows.counts[island]):
        if rows.members[island, position] == entity:
            return position
    return -1


@kernel
def _remember(rows: Rows, undo: Undo, here: int, there: int) -> None:
    exchange = undo.exchange[0]
    exchange.island[0], exchange.island[1] = here, there
    for which in range(2):
        island = exchange.island[which]
        exchange.count[which] = rows.counts[island] if which == 0 or here != there else 0
        for position in range(exchange.count[which]):
            entity = undo.members[which, position] = rows.members[island, position]
            copy_record(rows.stalls[entity], undo.stalls[entity])


@kernel
def take_back(rows: Rows, undo: Undo) -> None:
    exchange = undo.exchange[0]
    for which in (1, 0):
        island = exchange.island[which]
        rows.counts[island] = exchange.count[which]
        for position in range(exchange.count[which]):
            entity = rows.members[island, position] = undo.members[which, position]
            copy_record(undo.stalls[entity], rows.stalls[entity])


@kernel
def _rearrange(rows: Rows, island: int, start: int, end: int, rng: Record) -> None:
    """Within one island: turns a stand, sends it to the other row, or swaps or moves it."""
    members, kind = rows.members[island], below(rng, 4)
    one, other = rows.stalls[members[start]], rows.stalls[members[end]]
    if start == end or kind == 0:
        change = between(rng, 1, 3)
        one.row, one.is_turned = one.row ^ (change & 1), one.is_turned != (change > 1)
    elif kind == 1:
        step = 1 if end > start else -1
        for at in range(start, end, step):
            members[at], members[at + step] = members[at + step], members[at]
    else:
        members[start], members[end] = members[end], members[start]
        one.row, other.row = other.row, one.row


@kernel
def _splice(
    islands: np.ndarray,
    stands: np.ndarray,
    rows: Rows,
    undo: Undo,
    which: int,
    start: int,
    leaving: int,
    other_start: int,
    arriving: int,
    rng: Record,
) -> None:
    exchange = undo.exchange[0]
    island, members = exchange.island[which], rows.members[exchange.island[which]]
    for position in range(start + leaving, exchange.count[which]):
        members[position - leaving + arriving] = undo.members[which, position]
    rows.counts[island] = exchange.count[which] - leaving + arriving
    for turn in range(arriving):
        entity = members[start + turn] = undo.members[1 - which, other_start + turn]
        stall = rows.stalls[entity]
        stall.island, stall.fault = island, 0.0
        if island == len(islands):
            continue
        stall.row = below(rng, 2)
        stall.is_turned = _fits_turned(islands[island], stands[entity]) != (below(rng, 6) == 0)
        if leaving and (arriving == 1 or below(rng, 2)):
            former = undo.members[which, start + min(turn, leaving - 1)]
            stall.row = undo.stalls[former].row
            if (
                stands[former].long == stands[entity].long
                and stands[former].short == stands[entity].short
            ):
                stall.is_turned = undo.stalls[former].is_turned


@kernel
def _fits_turned(island: Record, stand: Record) -> bool:
    return _misfit(island, stand, True) < _misfit(island, stand, False) + 1e-9


@kernel
def _misfit(island: Record, stand: Record, is_turned: bool) -> float:
    depth, whole = depth_of(island, stand, is_turned), island.far - island.near
    if not stand.long:
        return abs(depth - stand.area / depth)
    is_half = island.has_row[0] and island.has_row[1] and depth <= whole / 2 + HAIR
    return 2.0 if depth > whole + HAIR else 1 - depth / (whole / 2 if is_half else whole)
