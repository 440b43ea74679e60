"""Gathers the stands of a strip into segments, so that each gets the open sides that it ordered."""

import numpy as np

from blockplan._kinds.hall.search.stands import (
    BOTH,
    CROSS_AISLE,
    END,
    LONG_SIDE,
    SHORT_SIDE,
    START,
    Rows,
)
from blockplan._model.tolerances import HAIR
from blockplan._search.compiled import Record, inlined, kernel

_FULL = 7  # in a row's `taken`: one stand has both its ends, so no other can join it
_MOST_STRETCH = 1.4  # times its area that a room may grow to, to fill its row
_USELESS_GAP = 1.5  # aisles: a room takes in a smaller gap beside it, however it must stretch


@kernel
def gather(
    measures: Record, strip: Record, stands: np.ndarray, rows: Rows, members: np.ndarray
) -> int:
    """Returns the number of segments, or -1 if a stand does not suit the strip."""
    count = 0
    for entity in members:
        stand, stall = stands[entity], rows.stalls[entity]
        if not _measure(strip, stand, stall):
            return -1
        room_behind = strip.far - strip.near - stall.depth
        is_alone = strip.rows == BOTH and (
            stall.is_alone or stand.sides == 4 or room_behind < measures.shallowest - HAIR
        )
        ends, stall.is_through = _ends_needed(stand, stall, is_alone), is_alone
        if ends > 2:
            return -1
        if not count or is_alone or not _joins(strip, rows.segments[count - 1], stall, ends):
            _begin(rows.segments[count], is_alone)
            # Between rooms along a wall, a cross aisle would be a corridor that leads nowhere.
            is_allowed = strip.rows == BOTH or stand.long
            rows.segments[count].has_aisle = stall.cut == CROSS_AISLE and is_allowed
            count += 1
        _add(rows.segments[count - 1], stand, stall, ends)
        stall.segment = count - 1
    for number in range(1, count):
        before, segment = rows.segments[number - 1], rows.segments[number]
        segment.has_aisle = segment.has_aisle or before.ends & END or segment.ends & START
    return count


@inlined
def _measure(strip: Record, stand: Record, stall: Record) -> bool:
    whole = strip.far - strip.near
    if strip.rows != BOTH:
        stall.row = strip.rows - 1
    if stand.long:
        stall.is_turned = stall.is_turned and stand.long <= whole + HAIR
        stall.depth = stand.long if stall.is_turned else stand.short
        stall.width = stall.least_width = stand.short if stall.is_turned else stand.long
        return bool(stall.depth <= whole + HAIR)
    is_half = strip.rows == BOTH and not stall.is_alone and stand.sides < 4
    stall.depth = depth = whole / 2 if is_half else whole
    stall.width = max(stand.area / depth, depth / stand.max_aspect, stand.narrowest)
    stall.least_width = stall.width
    return bool(depth >= stand.narrowest - HAIR and stall.width <= stand.max_aspect * depth + HAIR)


@inlined
def _ends_needed(stand: Record, stall: Record, is_alone: bool) -> int:
    """A corner's two open sides meet, so an open back does not count for it."""
    ends = stand.sides - 1 - (is_alone and stand.sides > 2)
    return max(ends, 1 if faces_an_end(stand, stall) else 0)


@inlined
def faces_an_end(stand: Record, stall: Record) -> bool:
    """Whether its frontage is on a cross aisle."""
    return bool(stand.frontage == (LONG_SIDE if stall.is_turned else SHORT_SIDE))


@inlined
def _joins(strip: Record, segment: Record, stall: Record, ends: int) -> bool:
    """In its own row or, failing that, in the other."""
    if stall.cut or segment.is_alone:
        return False
    for turn in range(2 if strip.rows == BOTH else 1):
        row = stall.row ^ turn
        taken = int(segment.taken[row])
        has_end = taken != _FULL if ends == 0 else taken < BOTH
        has_end = has_end and (ends < 2 or not segment.used[row])
        if has_end and stall.depth + segment.depth[1 - row] <= strip.far - strip.near + HAIR:
            stall.row = row
            return True
    return False


@inlined
def _begin(segment: Record, is_alone: bool) -> None:
    segment.length, segment.ends, segment.is_alone = 0.0, 0, is_alone
    for row in range(2):
        segment.used[row] = segment.depth[row] = segment.filled[row] = 0.0
        segment.pliable[row] = segment.head[row] = segment.taken[row] = 0.0


@inlined
def _add(segment: Record, stand: Record, stall: Record, ends: int) -> None:
    row = stall.row
    taken = int(segment.taken[row])
    if ends == 1:
        stall.ends = BOTH ^ taken if taken else START + stall.corner
    else:
        stall.ends = BOTH if ends else 0
    segment.taken[row] = _FULL if ends == 2 else taken | stall.ends
    segment.ends |= stall.ends
    segment.depth[row] = max(segment.depth[row], stall.depth)
    segment.pliable[row] += 0.0 if stand.long else stall.width
    _widen(segment, stall, stall.width)


@inlined
def _widen(segment: Record, stall: Record, more: float) -> None:
    segment.used[stall.row] += more
    segment.filled[stall.row] += more * stall.depth
    segment.head[stall.row] += more if stall.ends & START else 0.0
    segment.length = max(segment.length, segment.used[stall.row])


@kernel
def stretch_rooms(
    measures: Record, stands: np.ndarray, rows: Rows, members: np.ndarray, count: int, slack: float
) -> None:
    """Rooms take up the strip's spare length, and make both rows of a segment equally long."""
    pliable = 0.0
    for segment in rows.segments[:count]:
        pliable += max(segment.pliable[0], segment.pliable[1])
    if not pliable:
        return
    for segment in rows.segments[:count]:
        share = slack * max(segment.pliable[0], segment.pliable[1]) / pliable
        for row in range(2):  # until the stands are placed, `cursor` holds the row's gap
            segment.cursor[row] = segment.length + share - segment.used[row]
    for entity in members:
        stand, stall = stands[entity], rows.stalls[entity]
        if not stand.long:
            segment = rows.segments[stall.segment]
            gap, rooms = segment.cursor[stall.row], segment.pliable[stall.row]
            width = stall.width + stall.least_width * gap / rooms
            if gap > (_MOST_STRETCH - 1) * rooms + _USELESS_GAP * measures.aisle:
                width = max(stall.width, _MOST_STRETCH * stall.least_width)
            width = min(width, stand.max_aspect * stall.depth)
            _widen(segment, stall, width - stall.width)
            stall.width = width
