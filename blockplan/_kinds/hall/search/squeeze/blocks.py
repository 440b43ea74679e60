"""The blocks of a layout as pieces to be moved, and as a strip each where they come to rest.

A block is one segment of a strip, or a stand that was left out.
"""

import numpy as np

from blockplan._kinds.hall.floor import Floor, maximal_windows
from blockplan._kinds.hall.problem import Hall
from blockplan._kinds.hall.rectangles import grown, overlaps, shared, sides
from blockplan._kinds.hall.search.chain import boxes_of
from blockplan._kinds.hall.search.limits import Places
from blockplan._kinds.hall.search.rows import CRACK
from blockplan._kinds.hall.search.squeeze.separate import (
    ALONG_Y,
    FLIPPED,
    MIRRORED,
    PIECE,
    new_pieces,
    separate,
)
from blockplan._kinds.hall.search.stands import BOTH, END, JOINED, SHORT_SIDE, STRIP
from blockplan._kinds.hall.search.state import HallChain, HallData
from blockplan._kinds.hall.search.strips import by_axis
from blockplan._search.limits import WITHIN
from blockplan._search.rng import new_rng

_ROUNDS = 400  # after which pieces that still overlap are given up
_PULL = 0.02  # what it costs a piece to be a block from its place, against a block of overlap
_HELD = 0.8  # the chance that a block with a rule on distance stays where it is
FAR = 1e6  # blocks: beyond any hall. Floor that has no body has it there


class Blocks:
    def __init__(
        self, hall: Hall, data: HallData, chain: HallChain, rng: np.random.Generator
    ) -> None:
        self._hall, self._aisle, self._rng = hall, hall.aisle, rng
        self._stalls = chain.rows.stalls.copy()
        self._pieces, self.bodies = _taken_apart(data.stands, chain, self._stalls)
        self._bounds = self._allowed(data.rules, chain)

    def _allowed(self, rules: Places, chain: HallChain) -> np.ndarray:
        """The rectangle that each must keep to: round its zones, or else the hall. Distances are
        not weighed here, so a block that keeps one mostly stays where it is."""
        bounds = np.tile(np.transpose(self._hall.walkable.extent()).ravel(), (len(self.bodies), 1))
        stalls, is_held = chain.rows.stalls, self._rng.random(len(bounds)) < _HELD
        within = rules.limits.rules["subject"][rules.limits.rules["kind"] == WITHIN]
        zones = {zone: _round_zone(rules.barred[zone]) for zone in set(within)}
        for rule in rules.limits.rules:
            block, stall = self._stalls["strip"][rule["entity"]], stalls[rule["entity"]]
            if rule["kind"] == WITHIN:
                bounds[block] = shared(bounds[[block]], zones[rule["subject"]])[0, 0]
            elif is_held[block] and stall["strip"] < len(chain.strips) and not stall["fault"]:
                bounds[block] = self.bodies[block]
        return bounds

    def came_apart(self, kept_clear: np.ndarray) -> bool:
        """Moves them, until each has its aisles and none is on floor that is to be kept clear."""
        hall, pieces = self._hall, self._pieces
        walls, unlet = _shut(hall.walkable), np.concatenate([_shut(hall.buildable), kept_clear])
        bodies = np.concatenate([self.bodies, walls, np.full_like(unlet, FAR)])
        halos = np.concatenate([self.halos, np.full_like(walls, FAR), unlet])
        state = new_pieces(pieces, bodies, halos, self._bounds, self._aisle)
        self.bodies = state.bodies[: len(pieces)]
        return bool(separate(state, _ROUNDS, new_rng(int(self._rng.integers(2**31)))))

    def slits(self) -> np.ndarray:
        """The pairs that face each other across a gap that is too narrow for an aisle."""
        common, crack = shared(self.bodies, self.bodies), CRACK * self._hall.metre
        gap, length = -sides(common).min(axis=2), sides(common).max(axis=2)
        pairs = np.argwhere(np.triu((crack < gap) & (gap < self._aisle - crack) & (length > crack)))
        between = np.sort(common[*pairs.T].reshape(-1, 2, 2), axis=1).reshape(-1, 4)
        return pairs[~overlaps(between, self.bodies)]

    def close(self, slits: np.ndarray) -> None:
        """The smaller of each pair moves up to the other, whatever that then overlaps."""
        for pair in slits:
            mover, other = pair[sides(self.bodies[pair]).prod(axis=1).argsort()]
            gaps = np.maximum(-sides(shared(self.bodies[[mover]], self.bodies[[other]]))[0, 0], 0)
            step = gaps * np.sign(self.bodies[other, :2] - self.bodies[mover, :2])
            self.bodies[mover] += np.tile(step, 2)
            self._pieces["home"][mover] += step

    @property
    def halos(self) -> np.ndarray:
        """The bodies with their aisles."""
        strips = self.strips
        rows, ends = strips["rows"], strips["open_ends"]
        along_x = np.column_stack([-(ends & 1), -(rows & 1), ends >> 1, rows >> 1])
        return self.bodies + self._aisle * by_axis(strips, along_x)

    @property
    def strips(self) -> np.ndarray:
        pieces, strips = self._pieces, np.zeros(len(self._pieces), STRIP)
        pose, exchanged = pieces["pose"], np.array([0, 2, 1, 3])
        strips["axis"] = pose & ALONG_Y
        along_x = by_axis(strips, self.bodies)
        strips["start"], strips["near"], strips["end"], strips["far"] = along_x.T
        strips["front_start"], strips["front_end"] = strips["start"], strips["end"]
        strips["rows"] = np.where(pose & FLIPPED, exchanged[pieces["rows"]], pieces["rows"])
        strips["open_ends"] = np.where(pose & MIRRORED, exchanged[pieces["ends"]], pieces["ends"])
        return strips

    @property
    def stalls(self) -> np.ndarray:
        """Each in its block's strip."""
        stalls = self._stalls.copy()
        pose = self._pieces["pose"][stalls["strip"]]
        stalls["row"] ^= pose & FLIPPED > 0
        stalls["corner"], stalls["cut"] = (stalls["ends"] == END) ^ (pose & MIRRORED > 0), JOINED
        return stalls


def _taken_apart(
    stands: np.ndarray, chain: HallChain, stalls: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The pieces and their bodies. Each stall's `strip` becomes its piece."""
    is_out = stalls["strip"] == len(chain.strips)
    stalls["segment"][is_out] = np.arange(is_out.sum())
    keys, blocks = np.unique(stalls[["strip", "segment"]], return_inverse=True)
    _give_shapes(stands, stalls, is_out)
    stalls["is_alone"] = stalls["is_through"] & (stands["sides"] > 2)
    pieces, boxes = np.zeros(len(keys), PIECE), boxes_of(stalls)
    for number, (piece, strip) in enumerate(zip(pieces, keys["strip"], strict=True)):
        own = stalls[blocks == number]
        rows = [own[own["row"] == row] for row in (0, 1)]
        piece["length"] = max(row["least_width"].sum() for row in rows)
        piece["depth"] = sum(row["depth"].max(initial=0) for row in rows)
        piece["ends"] = np.bitwise_or.reduce(own["ends"])
        piece["rows"] = BOTH if own["is_alone"].any() else np.bitwise_or.reduce(own["row"] + 1)
        if strip < len(chain.strips):
            corners = boxes[blocks == number].reshape(-1, 2)
            piece["home"] = (corners.min(axis=0) + corners.max(axis=0)) / 2
            piece["pose"], piece["pull"] = chain.strips["axis"][strip] * ALONG_Y, _PULL
    stalls["strip"] = blocks
    size = np.column_stack([pieces["length"], pieces["depth"]])
    size = np.where(pieces["pose"][:, None] & ALONG_Y, size[:, ::-1], size)
    return pieces, grown(np.tile(pieces["home"], 2), size / 2)


def _give_shapes(stands: np.ndarray, stalls: np.ndarray, is_out: np.ndarray) -> None:
    """A stand that was left out has its long side on the aisle, unless it needs the other there."""
    for number in np.flatnonzero(is_out):
        stand, stall = stands[number], stalls[number]
        side = max(np.sqrt(stand["area"]), stand["narrowest"])
        size = [stand["long"] or side, stand["short"] or side]
        stall["is_turned"] = stand["frontage"] == SHORT_SIDE and stand["sides"] < 2
        stall["least_width"], stall["depth"] = size[:: -1 if stall["is_turned"] else 1]
        stall["row"], stall["is_through"] = 0, stand["sides"] == 4
        stall["ends"] = (0, 0, END, BOTH, BOTH)[stand["sides"]]


def _round_zone(barred: np.ndarray) -> np.ndarray:
    rows, columns = np.nonzero(np.diff(np.diff(barred, axis=0), axis=1) == 0)
    return np.array([[columns.min(), rows.min(), columns.max() + 1, rows.max() + 1]])


def _shut(floor: Floor) -> np.ndarray:
    """Rectangles that cover all that is not this floor. Those at its edge go on outwards."""
    xs, ys = (np.concatenate([[-FAR / 2], lines, [FAR / 2]]) for lines in (floor.xs, floor.ys))
    left, top, right, bottom = maximal_windows(~np.pad(floor.is_open, 1)).T
    return np.column_stack([xs[left], ys[top], xs[right], ys[bottom]])
