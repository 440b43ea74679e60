"""Sets the stands of one strip in their rows, and counts what is untidy about them."""

import math

import numpy as np

from blockplan._kinds.hall.search.segments import faces_an_end, gather, stretch_rooms
from blockplan._kinds.hall.search.stands import (
    BOTH,
    CROSS_AISLE,
    END,
    JOINED,
    OPEN_SHARE,
    START,
    Rows,
)
from blockplan._kinds.hall.search.tally import gap_cost
from blockplan._model.tolerances import HAIR
from blockplan._search.compiled import Record, inlined, kernel

CRACK = 0.15  # metres: a gap that is no wider is neither a slit nor worth setting a stand back for
_CROSS_AISLE = 0.7  # how much one that no stand needs counts as spare floor
_ROUND_THE_CORNER = 0.2  # how awkward a stand is whose long side is on a cross aisle alone
_SLIM = 2.5  # times its width: a longer room is ever more awkward
_AMONG_ROOMS = 4.0  # how much more spare floor counts there, where walls may shut it in
# How awkward a stand is that has an aisle behind it, if it is shallower than so many aisle widths.
_BACK_ON_SHOW, _SHALLOW = 1.6, 1.5
# How awkward a stand is between deeper ones, unless its row is even and so many aisles long.
_IN_A_RECESS, _RECESS = 5.0, 2.0
_ALONE, _SMALL = 1.0, 2.5  # how awkward one is that touches no other, if under so many aisles long
_SET_BACK = 0.5  # how much floor in front of a whole row, or behind one at a wall, counts as ragged


@kernel
def set_rows(
    measures: Record,
    strip: Record,
    stands: np.ndarray,
    rows: Rows,
    members: np.ndarray,
    tally: Record,
    usual: float,
) -> bool:
    """False if they do not fit. Adds to the tally, in which gaps are measured by a `usual` area."""
    count = gather(measures, strip, stands, rows, members)
    if count <= 0:
        return count == 0
    segments, whole = rows.segments[:count], strip.far - strip.near
    low, high = _span(measures, strip, stands, rows, members, segments)
    length = _length(measures, segments)
    if length > high - low + HAIR:
        return False
    rest = max(0.0, strip.front_end - strip.front_start - high + low)  # aisles at closed ends
    tally.waste += (length + rest) * (whole + measures.aisle * (1 if strip.rows == BOTH else 0.5))
    for _ in range(3 if strip.front_end - strip.front_start < strip.end - strip.start else 1):
        stretch_rooms(measures, stands, rows, members, count, high - low - length)
        low, high = _span(measures, strip, stands, rows, members, segments)
        length = _length(measures, segments)
    cut = rows.stalls[members[0]].cut
    tally.awkward += _spread(measures, strip, segments, low, high - low - length, cut)
    spare = gap_cost((strip.end - strip.start - length) * whole, usual)
    tally.spare += spare if stands[members[0]].long else _AMONG_ROOMS * spare
    for number in range(count):
        is_needed = not number or segments[number - 1].ends & END or segments[number].ends & START
        if segments[number].has_aisle and not is_needed:
            share = _CROSS_AISLE if strip.rows == BOTH else 1.0
            tally.spare += share * gap_cost(measures.aisle * whole, usual)
        _align_rows(measures, strip, segments, number, tally, usual)
    to_wall = _to_wall(measures, strip, segments)
    for entity in members:
        stall = rows.stalls[entity]
        set_back = to_wall + _set_back(measures, strip, segments[stall.segment], stall, tally)
        if not _place(measures, strip, segments, stands[entity], stall, set_back, tally):
            return False
    return True


@inlined
def _length(measures: Record, segments: np.ndarray) -> float:
    length = segments[0].length
    for segment in segments[1:]:
        length += segment.length + (measures.aisle if segment.has_aisle else 0.0)
    return length


@inlined
def _span(
    measures: Record,
    strip: Record,
    stands: np.ndarray,
    rows: Rows,
    members: np.ndarray,
    segments: np.ndarray,
) -> tuple[float, float]:
    """The outermost stands may reach into a corner, or need an aisle between them and a wall."""
    low, high, first, last = strip.front_start, strip.front_end, members[0], members[-1]
    if segments[0].ends & START:
        low += 0.0 if strip.open_ends & START else measures.aisle
    elif low > strip.start:
        low = max(strip.start, low - _overhang(measures, stands[first], rows.stalls[first]))
    if segments[-1].ends & END:
        high -= 0.0 if strip.open_ends & END else measures.aisle
    elif high < strip.end:
        high = min(strip.end, high + _overhang(measures, stands[last], rows.stalls[last]))
    return low, high


@inlined
def _least_front(stand: Record, stall: Record) -> float:
    return max(min(stand.front, stall.width), OPEN_SHARE * stall.width if stand.sides else 0.0)


@inlined
def _overhang(measures: Record, stand: Record, stall: Record) -> float:
    most = stall.width - _least_front(stand, stall)
    return math.floor(most / measures.step + HAIR) * measures.step if stand.long else most


@kernel
def _spread(
    measures: Record, strip: Record, segments: np.ndarray, low: float, slack: float, cut: int
) -> bool:
    """Spare length goes to a wall if it is enough to let, or else widens the cross aisles or makes
    one. Failing all of these it lies at an end, which the first stand's `cut` may choose. Says if
    that is not the end that looks best."""
    aisles, is_wide = 0, slack > measures.aisle - HAIR
    for segment in segments[1:]:
        aisles += 1 if segment.has_aisle else 0
    is_in_corner = strip.front_end - strip.front_start < strip.end - strip.start
    is_at_wall = strip.open_ends != BOTH and (is_wide or is_in_corner)
    if is_at_wall:
        aisles = 0
    elif not aisles and strip.rows == BOTH and len(segments) > 1 and is_wide:
        segments[len(segments) // 2].has_aisle, aisles, slack = 1, 1, slack - measures.aisle
    is_first, is_unusual = cut != JOINED, False
    if 0 < strip.open_ends < BOTH:
        is_unusual = cut == CROSS_AISLE and slack > HAIR and not aisles
        is_first = ((strip.open_ends == END) == is_at_wall) != is_unusual
    low += slack if is_first and not aisles else 0.0
    for number in range(len(segments)):
        if number and segments[number].has_aisle:
            low += measures.aisle
            if aisles:
                more = math.floor(slack / aisles / measures.step + HAIR) * measures.step
                more = slack if aisles == 1 else more
                low, slack, aisles = low + more, slack - more, aisles - 1
        segments[number].start = low
        low += segments[number].length
    return is_unusual


@inlined
def _aisles_at(strip: Record, segments: np.ndarray, number: int) -> int:
    """A bit for each end of the segment that is on an aisle."""
    before = segments[number].has_aisle if number else strip.open_ends & START
    after = segments[number + 1].has_aisle if number + 1 < len(segments) else strip.open_ends & END
    return (START if before else 0) | (END if after else 0) | segments[number].ends


@inlined
def _align_rows(
    measures: Record, strip: Record, segments: np.ndarray, number: int, tally: Record, usual: float
) -> None:
    """The shorter row leaves its gap at an aisle. Sets `head` to where each row starts, and
    `cursor` to where its stands that need no end do."""
    segment, aisles = segments[number], _aisles_at(strip, segments, number)
    depth = segment.depth[0] + segment.depth[1]
    ragged = segment.length * depth - segment.filled[0] - segment.filled[1]
    ragged += _SET_BACK * segment.length * (strip.far - strip.near - depth)
    tally.ragged += gap_cost(ragged, usual)
    for row in range(2):
        gap, is_last = segment.length - segment.used[row], number == len(segments) - 1
        at_end = aisles == START or (aisles == BOTH and number > 0 and is_last)
        if not aisles and segment.used[row] and CRACK * measures.metre < gap < measures.aisle:
            tally.slits += 1
        start = segment.start + (gap if at_end else 0.0)
        segment.cursor[row], segment.head[row] = start + segment.head[row], start


@inlined
def _place(
    measures: Record,
    strip: Record,
    segments: np.ndarray,
    stand: Record,
    stall: Record,
    set_back: float,
    tally: Record,
) -> bool:
    segment, row = segments[stall.segment], stall.row
    if stall.ends:
        start = segment.head[row] + (segment.used[row] - stall.width if stall.ends == END else 0.0)
    else:
        start = segment.cursor[row]
        segment.cursor[row] += stall.width
    end = start + stall.width
    low, high = max(start, strip.front_start), min(end, strip.front_end)
    if high - low < _least_front(stand, stall) - HAIR:
        return False
    near = strip.far - set_back - stall.depth if row else strip.near + set_back
    far = near + stall.depth
    along, across = (low + high) / 2, far if row else near
    at_an_end = stall.ends if faces_an_end(stand, stall) else 0
    if stall.is_turned and not stand.sides and stand.long > stand.short:
        at_an_end = START if start < segment.head[row] + HAIR else 0
        at_an_end |= END if end > segment.head[row] + segment.used[row] - HAIR else 0
        at_an_end &= _aisles_at(strip, segments, stall.segment)
        tally.awkward += _ROUND_THE_CORNER if at_an_end else 1
    if at_an_end:
        along, across = end if at_an_end == END else start, (near + far) / 2
    is_exposed = strip.rows == BOTH and not segment.used[1 - row] and stand.sides < 3
    tally.awkward += _BACK_ON_SHOW if is_exposed and stall.depth < _SHALLOW * measures.aisle else 0
    is_small = stand.long and stand.sides < 3 and stall.width < _SMALL * measures.aisle
    tally.awkward += _ALONE if is_small and _stands_alone(segments, stall) else 0
    if strip.axis:
        stall.left, stall.top, stall.right, stall.bottom = near, start, far, end
        stall.door_x, stall.door_y = across, along
    else:
        stall.left, stall.top, stall.right, stall.bottom = start, near, end, far
        stall.door_x, stall.door_y = along, across
    through = strip.through[0] if start < strip.start + HAIR else 0.0
    tally.inner += 1 - max(through, strip.through[1] if end > strip.end - HAIR else 0.0)
    if not stand.long:
        tally.awkward += max(0.0, max(stall.width / stall.depth, stall.depth / stall.width) - _SLIM)
    tally.waste -= stand.floor
    stall.cost = max(0.0, math.log((stall.width + stall.depth) / (2 * math.sqrt(stand.need))))
    return True


@inlined
def _stands_alone(segments: np.ndarray, stall: Record) -> bool:
    number, segment = stall.segment, segments[stall.segment]
    is_first = number == 0 or segment.has_aisle
    is_last = number == len(segments) - 1 or segments[number + 1].has_aisle
    return bool(is_first and is_last and segment.used[0] + segment.used[1] < stall.width + HAIR)


@inlined
def _to_wall(measures: Record, strip: Record, segments: np.ndarray) -> float:
    """A lone row goes back as far as its deepest stand can, and leaves the rest to the aisle."""
    if strip.rows == BOTH or strip.front_end - strip.front_start < measures.aisle - HAIR:
        return 0.0
    deepest = 0.0
    for segment in segments:
        deepest = max(deepest, segment.depth[strip.rows - 1])
    return strip.far - strip.near - deepest


@inlined
def _set_back(
    measures: Record, strip: Record, segment: Record, stall: Record, tally: Record
) -> float:
    """From the aisle, so that its back meets the other row's. A stand stays at the aisle if nobody
    could walk into the recess, and then leaves a slit."""
    row, crack = stall.row, CRACK * measures.metre
    is_narrow = stall.width < measures.aisle - HAIR
    if not segment.used[1 - row]:
        tally.slits += 1 if is_narrow and stall.depth < segment.depth[row] - crack else 0
        return 0.0
    is_flush = row == (1 if segment.used[1] > segment.used[0] + HAIR else 0)
    back = segment.depth[row] if is_flush else strip.far - strip.near - segment.depth[1 - row]
    if back - stall.depth <= crack:
        return 0.0
    is_even = segment.filled[row] > segment.used[row] * segment.depth[row] - HAIR
    if is_narrow and not (is_even and segment.used[row] > measures.aisle - HAIR):
        tally.slits += 1
        return 0.0
    is_in_view = stall.ends or (is_even and segment.used[row] > _RECESS * measures.aisle)
    tally.awkward += 0.0 if is_in_view else _IN_A_RECESS
    return back - stall.depth
