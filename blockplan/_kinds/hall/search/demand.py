"""What a programme asks of a hall: its module, and the depths and lengths of strip that suit it."""

from typing import NamedTuple

import numpy as np

from blockplan._kinds.hall.search.stands import ANY_SIDE, LONG_SIDE, SHORT_SIDE
from blockplan._model.tolerances import HAIR

_MODULAR = 0.9  # of all sides must be multiples of a module
_LEAST_MODULE, _FINE_STEP = 0.45, 0.25  # metres
_OFF_MODULE = 0.005  # metres by which a size may miss it, as feet rounded to centimetres do
_MOST_ROUNDING = 1.26  # times its width that an aisle is widened to, to keep to the module
_COMMON_DEPTHS, _ROOM_DEPTHS = 5, (0.8, 1, 1.25)  # the second in sides of a square room
_CHOOSINESS = (12, 40)  # the power of its fill by which a depth of bay is favoured
_LARGE_FIRST = 0.25  # the greatest power of their depth by which deep stands are served first
# Stands to a block's length, by their open sides; the first is for those that ordered none.
_IN_A_BLOCK = ((2, 3, 3, 4, 5), (3, 4, 5, 6, 8), (2,), (1,), (1,))


class Grain(NamedTuple):
    """Aisles are set out in whole steps, and are at least so wide."""

    step: float
    aisle: float


def grains(stands: np.ndarray, aisle: float, metre: float) -> list[Grain]:
    """The one that keeps to the sizes' module, if there is one, and then one that saves floor."""
    sized = stands[stands["long"] > 0]
    sides, found = np.concatenate([sized["long"], sized["short"]]), []
    commonest = _by_count(sides)[:_COMMON_DEPTHS, None]
    modules = np.unique(commonest / np.arange(1, 21))[::-1]
    for module in modules[modules >= _LEAST_MODULE * metre]:
        misses = np.abs(sides - np.round(sides / module) * module)
        wider = np.ceil(aisle / module - HAIR) * module
        if (misses < _OFF_MODULE * metre).mean() >= _MODULAR and wider <= _MOST_ROUNDING * aisle:
            found.append(Grain(float(module), float(wider)))
            break
    steps = aisle / np.arange(max(1, round(aisle / _FINE_STEP / metre)), 0, -1)
    misses = np.abs(sides - np.round(sides / steps[:, None]) * steps[:, None])
    is_kept = (misses < _OFF_MODULE * metre).sum(axis=1) >= max(1, _MODULAR * len(sides))
    step = float(steps[is_kept.argmax()])  # the finest that the sizes keep to, if any
    return [*found, Grain(step, aisle)]


def _by_count(values: np.ndarray) -> np.ndarray:
    kinds, counts = np.unique(values.round(7), return_counts=True)
    return np.asarray(kinds[np.argsort(-counts, kind="stable")])


class Demand:
    """Stands of one size and type are one kind."""

    def __init__(self, stands: np.ndarray, grain: Grain, rng: np.random.Generator) -> None:
        self._rng, self._grain, self.stands = rng, grain, stands
        _, firsts, self._counts = np.unique(
            stands["first_twin"], return_index=True, return_counts=True
        )
        self._kinds = kinds = stands[firsts]
        self._is_room = kinds["long"] == 0
        self.is_of_rooms = self._counts @ (kinds["area"] * (self._is_room - 0.5)) > 0
        self._long, self._short = (
            np.where(self._is_room, np.sqrt(kinds["area"]), kinds[side])
            for side in ("long", "short")
        )
        self.shallowest = float(self._short.min())
        self._common = _by_count(np.repeat(self._short, self._counts))[:_COMMON_DEPTHS]
        self.depths = self._candidates()
        self._lengths = self._lengths_taken()  # [depth, kind]
        floors = self._lengths * (self.depths[:, None] + grain.aisle)
        self._floors = floors.min(axis=0)
        # For each depth, the kinds that waste the least in it come first, and of those the deepest.
        waste = (floors / self._floors).round(2)
        self._order = np.lexsort((np.broadcast_to(-self._short, waste.shape), waste))
        self.begin()

    def _candidates(self) -> np.ndarray:
        short, is_room = self._short, self._is_room
        of_rooms = np.quantile(short[is_room], [0.2, 0.5, 0.8, 1]) if is_room.any() else short[:0]
        rows = np.concatenate([short[~is_room], np.outer(of_rooms, _ROOM_DEPTHS).ravel()])
        pairs = np.add.outer(self._common, self._common).ravel()
        return np.unique(self.rounded(np.concatenate([rows, 2 * rows, pairs, self._long])))

    def rounded(self, lengths: np.ndarray | float) -> np.ndarray:
        """Up, to whole steps."""
        return np.asarray(np.ceil(lengths / self._grain.step - 1e-3) * self._grain.step)

    def _lengths_taken(self) -> np.ndarray:
        """How much of a bay's length a stand takes, with its share of the cross aisles."""
        aisle, whole, sides = self._grain.aisle, self.depths[:, None], self._kinds["sides"]
        area, rows = self._kinds["area"], self._counts * self._long * (sides < 4)
        least = np.full((len(whole), len(area)), np.inf)
        for along, deep, frontage in [
            (self._long, self._short, LONG_SIDE),
            (self._short, self._long, SHORT_SIDE),
        ]:
            faces_an_end = ~np.isin(self._kinds["frontage"], [ANY_SIDE, frontage])
            for is_alone in (True, False):
                depth = np.where(self._is_room, whole if is_alone else whole / 2, deep)
                # A room is charged for being out of square.
                width = np.where(self._is_room, (area / depth + depth) ** 2 / (4 * depth), along)
                ends = np.maximum(sides - 1 - (is_alone & (sides > 2)), faces_an_end)
                length = width + ends * aisle / 2
                if not is_alone:
                    # It shares the depth well as far as there are stands to go at its back.
                    own, behind = (
                        (np.abs(each[..., None] - self._short) < HAIR) @ rows
                        for each in (deep, whole - depth)
                    )
                    met = np.minimum(1, behind / np.maximum(own, rows + HAIR))
                    met *= deep == self._short
                    unmet = np.where(depth <= whole / 2 + HAIR, 0.5, 1)
                    share = met * (depth + aisle / 2) / (whole + aisle) + (1 - met) * unmet
                    length = np.where(sides < 4, length * share, np.inf)
                least = np.minimum(least, np.where(depth <= whole + HAIR, length, np.inf))
        return np.asarray(least)

    def begin(self) -> None:
        """Forgets the bays that were drawn so far."""
        self.left = self._counts.astype(float)
        self._choosiness = self._rng.uniform(*_CHOOSINESS)
        self._bonus = (self._short / self._short.mean()) ** self._rng.uniform(0, _LARGE_FIRST)

    def bay(self, room: float, length: float) -> float:
        """A depth up to `room` for a bay of this length, to suit the stands that earlier bays have
        left. 0 if none fits."""
        if not (count := int(self.depths.searchsorted(room + HAIR))):
            return 0.0
        if self.left @ self._floors < length * self._grain.aisle:
            self.left = self.left + self._counts
        order = self._order[:count]
        lengths = np.minimum(np.take_along_axis(self._lengths[:count], order, 1), 1e6 * length)
        wanted = self.left[order] * lengths
        taken = np.clip(length - (wanted.cumsum(axis=1) - wanted), 0, wanted) / lengths
        fills = (taken * (self._floors * self._bonus)[order]).sum(axis=1)
        fills /= self.depths[:count] + self._grain.aisle
        # What is left beside the last bay is lost.
        rest = room - self.depths[:count]
        is_last = rest < self._grain.aisle + self.shallowest
        fills *= np.where(is_last, 1 - rest / (2 * room + 2 * self._grain.aisle), 1)
        odds = (fills / max(fills.max(), 1e-300)) ** self._choosiness + 1e-300
        choice = self._rng.choice(count, p=odds / odds.sum())
        self.left[order[choice]] -= taken[choice]
        return float(self.depths[choice])

    def _kind(self, weights: np.ndarray) -> int:
        odds = self._counts * weights + 1e-300
        return int(self._rng.choice(len(odds), p=odds / odds.sum()))

    def wall_row(self) -> float:
        kind = self._kind(self._long * (self._kinds["sides"] < 3))
        factor = self._rng.uniform(0.7, 1.4) if self._is_room[kind] else 1
        return float(self.rounded(factor * self._short[kind]))

    def strip_length(self, blocks: int) -> float:
        """Of so many blocks, each of stands of one kind, with the cross aisles between them."""
        length = (blocks - 1) * self._grain.aisle
        for _ in range(blocks):
            kind = self._kind(self._long ** (self._kinds["sides"] < 2))
            count = self._rng.choice(_IN_A_BLOCK[self._kinds["sides"][kind]])
            usual = np.median(self._long)  # few stands are as long as the longest
            length += self._long[kind] + (count - 1) * min(usual, self._long[kind])
        return float(self.rounded(length))

    def size_for(self, stand: np.void) -> float:
        """A depth or a length of strip that would suit it."""
        long, short = (stand[side] or np.sqrt(stand["area"]) for side in ("long", "short"))
        other = self._kind(self._long)
        sizes = [short, long, 2 * short, short + self._short[other], long + self._long[other]]
        return float(self.rounded(self._rng.choice(sizes)))
