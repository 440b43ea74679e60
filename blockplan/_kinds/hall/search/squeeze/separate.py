"""Moves rectangles apart until none stands on another or on its aisles.

It is a guided local search: each piece that overlaps goes where it overlaps least, and overlaps
that persist count ever more, so that in time the neighbours give way.
"""

from typing import NamedTuple

import numpy as np

from blockplan._model.tolerances import HAIR
from blockplan._search.compiled import Record, entry, inlined, kernel
from blockplan._search.records import record
from blockplan._search.rng import below, uniform

# `ends` and `rows` have a bit for each side that needs an aisle, as in a strip. `home` is where its
# middle was, and `pull` what it costs to be a block further from there.
PIECE = record("length depth pull", "ends rows pose", "home")
ALONG_Y, FLIPPED, MIRRORED = 1, 2, 4  # the bits of a pose. The last two exchange rows, and ends

Four = tuple[float, float, float, float]  # left, top, right and bottom
_JUMPS = 4  # places that are tried at random, each time that a piece is moved
_TOUCH = 0.15  # aisle widths that are added to any overlap, so that few are better than many
_RISE, _DECAY = 1.4, 0.99  # of an overlap's weight, in each round that it is there or not


class Pieces(NamedTuple):
    """A halo is a body with its aisles. Halos may overlap each other, but no other's body. After
    those of the pieces come walls and floor that is kept clear, which has no body."""

    pieces: np.ndarray
    bodies: np.ndarray
    halos: np.ndarray
    bounds: np.ndarray  # within which each piece's body stays
    aisle: float
    weights: np.ndarray  # [piece, another or a wall]
    spans: np.ndarray  # scratch: from, to, the greatest depth and the weight of each overlap


def new_pieces(
    pieces: np.ndarray, bodies: np.ndarray, halos: np.ndarray, bounds: np.ndarray, aisle: float
) -> Pieces:
    weights, spans = np.ones((len(pieces), len(bodies))), np.zeros((2 * len(bodies), 4))
    bodies, halos, bounds = (np.array(each, float, order="C") for each in (bodies, halos, bounds))
    return Pieces(pieces, bodies, halos, bounds, float(aisle), weights, spans)


@entry
def separate(state: Pieces, rounds: int, rng: np.ndarray) -> bool:
    """Whether they came apart."""
    count = len(state.pieces)
    for _ in range(rounds):
        first = below(rng[0], count)
        for turn in range(count):
            if _is_pressed(state, (first + turn) % count):
                _move(state, (first + turn) % count, rng[0])
        if not _reweigh(state):
            return True
    return False


@inlined
def _meet(one: np.ndarray, other: np.ndarray) -> bool:
    across = min(one[2] - other[0], other[2] - one[0])
    return bool(min(across, one[3] - other[1], other[3] - one[1]) > HAIR)


@inlined
def _clash(state: Pieces, one: int, other: int) -> bool:
    bodies, halos = state.bodies, state.halos
    return one != other and (_meet(bodies[one], halos[other]) or _meet(halos[one], bodies[other]))


@kernel
def _is_pressed(state: Pieces, piece: int) -> bool:
    count = 0
    for other in range(len(state.bodies)):
        count += _clash(state, piece, other)
    return count > 0


@kernel
def _reweigh(state: Pieces) -> int:
    """Returns the number of overlaps."""
    count = 0
    for piece in range(len(state.pieces)):
        for other in range(len(state.bodies)):
            is_met = _clash(state, piece, other)
            weight = state.weights[piece, other] * (_RISE if is_met else _DECAY)
            state.weights[piece, other], count = min(max(1.0, weight), 1e100), count + is_met
    return count


@kernel
def _move(state: Pieces, number: int, rng: Record) -> None:
    """To the best of where it is, there in another pose, and a few other places, each after it has
    slid along both axes."""
    piece, body, bounds = state.pieces[number], state.bodies[number], state.bounds[number]
    least, best, best_pose = 1e300, (body[0], body[1], body[2], body[3]), piece.pose
    for turn in range(_JUMPS + 3):
        pose = piece.pose if turn < 2 else below(rng, 8)
        x, y = (body[0] + body[2]) / 2, (body[1] + body[3]) / 2
        if turn > 2:
            x = bounds[0] + uniform(rng) * (bounds[2] - bounds[0])
            y = bounds[1] + uniform(rng) * (bounds[3] - bounds[1])
        across, down = (
            (piece.depth, piece.length) if pose & ALONG_Y else (piece.length, piece.depth)
        )
        if across > bounds[2] - bounds[0] + HAIR or down > bounds[3] - bounds[1] + HAIR:
            continue
        box, cost = (x - across / 2, y - down / 2, x + across / 2, y + down / 2), 0.0
        margins = _margins(piece, pose, state.aisle)
        for slide in range(2 if turn < 2 else 3):
            box, cost = _slid(state, number, box, margins, (turn + slide) % 2, turn < 2)
        if cost < least - HAIR:
            least, best, best_pose = cost, box, pose
    piece.pose, margins = best_pose, _margins(piece, best_pose, state.aisle)
    for side in range(4):
        body[side] = best[side]
        state.halos[number, side] = best[side] + (margins[side] if side > 1 else -margins[side])


@inlined
def _margins(piece: Record, pose: int, aisle: float) -> Four:
    start, end = aisle * (piece.ends & 1), aisle * (piece.ends >> 1)
    near, far = aisle * (piece.rows & 1), aisle * (piece.rows >> 1)
    start, end = (end, start) if pose & MIRRORED else (start, end)
    near, far = (far, near) if pose & FLIPPED else (near, far)
    return (near, start, far, end) if pose & ALONG_Y else (start, near, end, far)


@kernel
def _slid(
    state: Pieces, number: int, box: Four, margins: Four, axis: int, may_stay: bool
) -> tuple[Four, float]:
    """The best place along one axis, with its cost. That is always where it just touches something,
    so pieces keep to whatever module their sizes and the walls share."""
    piece, size = state.pieces[number], box[axis + 2] - box[axis]
    count, spans = _gather_spans(state, number, box, margins, axis), state.spans
    first, last = state.bounds[number, axis], state.bounds[number, axis + 2] - size
    aside = abs((box[1 - axis] + box[3 - axis]) / 2 - piece.home[1 - axis])
    least, best, touch = 1e299, first, _TOUCH * state.aisle
    for option in range(-3 if may_stay else -2, 2 * count):
        low = (
            spans[option // 2, option % 2] if option >= 0 else (box[axis], first, last)[option + 3]
        )
        if not first - HAIR <= low <= last + HAIR:
            continue
        cost = piece.pull * (aside + abs(low + size / 2 - piece.home[axis]))
        for span in range(count):
            depth = min(low - spans[span, 0], spans[span, 1] - low)
            if depth > HAIR:
                cost += spans[span, 3] * (touch + min(depth, spans[span, 2]))
                if cost >= least:
                    break
        if cost < least - HAIR:
            least, best = cost, low
    moved = (box[0], best, box[2], best + size) if axis else (best, box[1], best + size, box[3])
    return moved, least


@kernel
def _gather_spans(state: Pieces, number: int, box: Four, margins: Four, axis: int) -> int:
    """Where along the axis its low side would be, for each overlap. Returns their number."""
    count, size = 0, box[axis + 2] - box[axis]
    for other in range(len(state.bodies)):
        for is_halo in range(0 if other == number else 2):
            met = state.bodies[other] if is_halo else state.halos[other]
            low = box[1 - axis] - is_halo * margins[1 - axis]
            high = box[3 - axis] + is_halo * margins[3 - axis]
            depth = min(high - met[1 - axis], met[3 - axis] - low)
            if depth > HAIR:
                span, count = state.spans[count], count + 1
                span[0] = met[axis] - size - is_halo * margins[axis + 2]
                span[1] = met[axis + 2] + is_halo * margins[axis]
                span[2], span[3] = depth, state.weights[number, other]
    return count
