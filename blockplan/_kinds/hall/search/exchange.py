"""The one move: two strips exchange a few stands, of which either may give none."""

from typing import NamedTuple

import numpy as np

from blockplan._kinds.hall.search.stands import BOTH, JOINED, NEW_SEGMENT, Rows
from blockplan._model.tolerances import HAIR
from blockplan._search.compiled import Record, inlined, kernel
from blockplan._search.records import record
from blockplan._search.references import copy_record
from blockplan._search.rng import below, between

# What one strip gives: its members from `start` to `stop`, in `row` alone unless that is -1. It had
# `count`, of which those before `base` are not touched.
SHARE = record("", "strip base count start stop row kind")
_ONE, _ROW, _RUN, _SEGMENTS, _NOTHING = range(5)  # kinds of share
_WORST_FIT = 2.0


class Undo(NamedTuple):
    shares: np.ndarray
    members: np.ndarray  # [which share, position]
    stalls: np.ndarray  # for each stand, valid for those members


@kernel
def propose(
    strips: np.ndarray,
    stands: np.ndarray,
    by_size: np.ndarray,
    rows: Rows,
    undo: Undo,
    swaps: int,
    rng: Record,
) -> None:
    """Changes the members of up to two strips, whose rows are yet to be set. Of 16 moves, `swaps`
    swap two stands of like size, 3 rearrange a strip, and the rest exchange more."""
    nowhere, kind = len(strips), below(rng, 16)
    one = below(rng, len(stands))
    if rows.counts[nowhere] and not below(rng, 3):
        one = rows.members[nowhere, below(rng, rows.counts[nowhere])]
    other = by_size[_like_rank(stands[one], len(stands), rng)]
    here, there = rows.stalls[one].strip, rows.stalls[other].strip
    if kind >= 13 and here != nowhere:
        there, other = here, rows.members[here, below(rng, rows.counts[here])]
    elif there == nowhere or (kind >= swaps and below(rng, 2)):
        there = _suitable(strips, stands[one], rng)
        other = rows.members[there, below(rng, rows.counts[there])] if rows.counts[there] else -1
    given, taken = undo.shares[0], undo.shares[1]
    _remember(rows, undo, 0, here, one, here == nowhere)
    _remember(rows, undo, 1, there, other, False)
    if here == there:
        taken.count = 0
        _rearrange(rows, here, given.start, taken.start, kind < swaps, rng)
        return
    if kind >= swaps:
        if here != nowhere:
            _choose(rows, given, below(rng, _NOTHING), rng)
        _choose(rows, taken, given.kind if below(rng, 3) == 0 else below(rng, _NOTHING + 1), rng)
    _splice(strips, stands, rows, undo, 0, rng)
    _splice(strips, stands, rows, undo, 1, rng)


@inlined
def _like_rank(stand: Record, count: int, rng: Record) -> int:
    if below(rng, 2) and stand.last_twin > stand.first_twin:
        return between(rng, stand.first_twin, stand.last_twin)
    reach = count // 12 + 2 if below(rng, 4) else count
    return between(rng, max(0, stand.first_twin - reach), min(count - 1, stand.last_twin + reach))


@kernel
def _suitable(strips: np.ndarray, stand: Record, rng: Record) -> int:
    """The best of a few, and of more while none holds it."""
    best, least, tries = 0, 2 * _WORST_FIT, between(rng, 1, 3)
    for turn in range(len(strips) + 3):
        strip = below(rng, len(strips))
        misfit = min(_misfit(strips[strip], stand, False), _misfit(strips[strip], stand, True))
        if misfit < least:
            best, least = strip, misfit
        if turn + 1 >= tries and least < _WORST_FIT:
            break
    return best


@inlined
def _misfit(strip: Record, stand: Record, is_turned: bool) -> float:
    """The share of the depth that it leaves unused. A room is turned if it goes right through."""
    whole, is_double = strip.far - strip.near, strip.rows == BOTH
    if not stand.long:
        depth = whole / 2 if is_double and not is_turned else whole
        return 1 - min(depth * depth / stand.area, stand.area / (depth * depth))
    depth, width = (stand.long, stand.short) if is_turned else (stand.short, stand.long)
    is_too_large = depth > whole + HAIR or width > strip.end - strip.start + HAIR
    if is_too_large or (stand.sides == 4 and not is_double):
        return _WORST_FIT
    is_half = is_double and stand.sides < 4 and depth <= whole / 2 + HAIR
    return 1 - depth / (whole / 2 if is_half else whole)


@kernel
def _remember(
    rows: Rows, undo: Undo, which: int, strip: int, entity: int, is_waiting: bool
) -> None:
    """The share starts as this one stand. One that is waiting is first made the last to wait."""
    share, members, count = undo.shares[which], rows.members[strip], rows.counts[strip]
    start = 0
    while start < count and members[start] != entity:
        start += 1
    if is_waiting:
        members[start], members[count - 1], start = members[count - 1], entity, count - 1
    share.strip, share.count, share.base = strip, count, start if is_waiting else 0
    share.start, share.stop, share.row, share.kind = start, min(start + 1, count), -1, _ONE
    for position in range(share.base, count):
        member = undo.members[which, position] = members[position]
        copy_record(rows.stalls[member], undo.stalls[member])


@kernel
def take_back(rows: Rows, undo: Undo) -> None:
    for which in (1, 0):
        share = undo.shares[which]
        rows.counts[share.strip] = share.count
        for position in range(share.base, share.count):
            entity = rows.members[share.strip, position] = undo.members[which, position]
            copy_record(undo.stalls[entity], rows.stalls[entity])


@kernel
def _choose(rows: Rows, share: Record, kind: int, rng: Record) -> None:
    members = rows.members[share.strip, : share.count]
    share.kind = kind if share.count else _NOTHING
    if share.kind == _NOTHING:
        share.start = share.stop = min(share.start + below(rng, 2), share.count)
    elif kind == _SEGMENTS:
        share.start = _segment_start(rows.stalls, members, share.start)
        for _ in range(1 if below(rng, 2) else between(rng, 2, 4)):
            share.stop = _segment_stop(rows.stalls, members, share.stop)
            share.stop += 1
        share.stop = min(share.stop - 1, share.count)
        if not below(rng, 8):
            share.start, share.stop = 0, share.count
    elif kind != _ONE:
        share.stop = min(share.start + between(rng, 2, 6 if kind == _ROW else 4), share.count)
        share.row = rows.stalls[members[share.start]].row if kind == _ROW else -1


@inlined
def _segment_start(stalls: np.ndarray, members: np.ndarray, position: int) -> int:
    while 0 < position < len(members) and _is_joined(stalls, members, position):
        position -= 1
    return position


@inlined
def _segment_stop(stalls: np.ndarray, members: np.ndarray, position: int) -> int:
    while position < len(members) and _is_joined(stalls, members, position):
        position += 1
    return position


@inlined
def _is_joined(stalls: np.ndarray, members: np.ndarray, position: int) -> bool:
    return bool(stalls[members[position]].segment == stalls[members[position - 1]].segment)


@inlined
def _is_given(undo: Undo, which: int, position: int) -> bool:
    share = undo.shares[which]
    is_in_row = share.row < 0 or undo.stalls[undo.members[which, position]].row == share.row
    return bool(share.start <= position < share.stop and is_in_row)


@kernel
def _splice(
    strips: np.ndarray, stands: np.ndarray, rows: Rows, undo: Undo, which: int, rng: Record
) -> None:
    """Whole segments arrive between segments, and other stands in the place of those that leave."""
    own, other = undo.shares[which], undo.shares[1 - which]
    members, former, at = rows.members[own.strip], undo.members[which, : own.count], own.start
    is_waiting, is_whole = own.strip == len(strips), other.kind == _SEGMENTS
    if not is_waiting and is_whole:
        at = _segment_start(undo.stalls, former, at)
    elif not is_waiting and own.kind == _SEGMENTS:
        at = below(rng, own.count + 1) if below(rng, 2) else at
    count = first = after = own.base
    for position in range(own.base, own.count + 1):
        if position == at:
            first = count
            for source in range(other.start, other.stop):
                if _is_given(undo, 1 - which, source):
                    members[count], count = undo.members[1 - which, source], count + 1
            after = count
        if position < own.count and not _is_given(undo, which, position):
            members[count], count = former[position], count + 1
    rows.counts[own.strip] = count
    for entity in members[first:after]:
        rows.stalls[entity].strip, rows.stalls[entity].fault = own.strip, 0.0
    if is_waiting or first == after:
        return
    depth = strips[own.strip].far - strips[own.strip].near
    origin = strips[min(other.strip, len(strips) - 1)]
    is_alike = other.strip < len(strips) and abs(origin.far - origin.near - depth) < HAIR
    replaced = former[at] if at < own.count else members[first]
    for entity in members[first:after]:
        stall, model = rows.stalls[entity], undo.stalls[replaced]
        if not is_alike:
            _turn_to_fit(strips[own.strip], stands[entity], stall, rng)
        if not is_whole:
            stall.cut = JOINED
        if other.kind < _RUN:
            stall.row = model.row if own.kind < _RUN else below(rng, 2)
        if other.kind == own.kind == _ONE:
            _take_over(stands[entity], stall, stands[replaced], model)
    if at < own.count and _is_given(undo, which, at):
        rows.stalls[members[first]].cut = undo.stalls[replaced].cut
    for position in (first, after):
        if is_whole and 0 < position < count and below(rng, 4):
            stall = rows.stalls[members[position]]
            stall.cut = max(stall.cut, NEW_SEGMENT)


@inlined
def _turn_to_fit(strip: Record, stand: Record, stall: Record, rng: Record) -> None:
    is_better = _misfit(strip, stand, True) < _misfit(strip, stand, False) - HAIR
    stall.is_turned = is_better != (below(rng, 8) == 0) and stand.long > stand.short
    stall.is_alone = not stand.long and is_better != (below(rng, 8) == 0)


@inlined
def _take_over(stand: Record, stall: Record, former: Record, model: Record) -> None:
    """A stand takes the place of another as like it as it can."""
    stall.row, stall.cut, stall.is_alone = model.row, model.cut, model.is_alone
    stall.corner = model.ends - 1 if 0 < model.ends < BOTH else model.corner
    if stand.long and former.long:
        if abs(stand.short - model.depth) < HAIR:
            stall.is_turned = False
        elif abs(stand.long - model.depth) < HAIR:
            stall.is_turned = True


@kernel
def _rearrange(rows: Rows, strip: int, start: int, end: int, is_swap: bool, rng: Record) -> None:
    """Within one strip: swaps two stands, moves one or its segment, or changes how one stands."""
    members, kind = rows.members[strip, : rows.counts[strip]], below(rng, 10)
    one, other = rows.stalls[members[start]], rows.stalls[members[end]]
    if start != end and (is_swap or kind == 0):
        members[start], members[end] = members[end], members[start]
        one.row, other.row, one.cut, other.cut = other.row, one.row, other.cut, one.cut
        one.corner, other.corner = other.corner, one.corner
    elif start != end and kind == 1:
        one.cut, one.row = JOINED, other.row
        _rotate(members, min(start, end), start + (start < end), max(start, end) + 1)
    elif one.segment != other.segment and kind < 4:
        low, high = min(start, end), max(start, end)
        middle = _segment_stop(rows.stalls, members, low + 1)
        stop = _segment_stop(rows.stalls, members, high + 1)
        _rotate(members, _segment_start(rows.stalls, members, low), middle, stop)
    elif kind < 6:
        one.cut = JOINED if one.cut and below(rng, 4) else between(rng, 1, 2)
    elif kind == 6 and below(rng, 2):
        for entity in members:
            rows.stalls[entity].row ^= rows.stalls[entity].segment == one.segment
    else:
        change = between(rng, 1, 15) if below(rng, 3) == 0 else 1 << below(rng, 4)
        one.row, one.corner = one.row ^ (change & 1), one.corner ^ (change >> 1 & 1)
        one.is_turned ^= change >> 2 & 1
        one.is_alone ^= change >> 3


@kernel
def _rotate(members: np.ndarray, start: int, middle: int, stop: int) -> None:
    """Those from the middle on come first."""
    _reverse(members[start:middle])
    _reverse(members[middle:stop])
    _reverse(members[start:stop])


@kernel
def _reverse(members: np.ndarray) -> None:
    for low in range(len(members) // 2):
        members[low], members[-1 - low] = members[-1 - low], members[low]
