"""A stand that no bay holds gets a place of its own, with aisles round it."""

from itertools import product

import numpy as np

from blockplan._kinds.hall.problem import Bays, Hall
from blockplan._kinds.hall.rectangles import NONE, grown, overlaps, sides
from blockplan._model.pillars import MOST_SHARE
from blockplan._model.tolerances import HAIR

_OFFCUT = 0.3  # the share of a strip's remainder that is taken to be lost
_NOISE = 0.15  # of the stand's floor: places that differ by less may be taken in either order
_MOST_PLACES = 40


def carved_places(hall: Hall, stands: np.ndarray, bays: Bays) -> np.ndarray:
    rng, taken = np.random.default_rng(bays.seed), NONE
    for number in sorted({*bays.carved, *_too_large(hall, stands, bays)}):
        stand, options = stands[number], []
        size = [stand[side] or np.sqrt(stand["area"]) for side in ("long", "short")]
        for (piece, lines), turned in product(
            zip(hall.pieces, bays.lines, strict=True), (size, size[::-1])
        ):
            x, y = (
                _spans(aisles, ends, length, bays, stand["sides"] < 4, stands["short"].min())
                for aisles, ends, length in zip(lines.aisles, piece.extent(), turned, strict=True)
            )
            x, y = np.repeat(x, len(y), axis=0), np.tile(y, (len(x), 1))
            waste = x[:, 2] * y[:, 2] + rng.random(len(x)) * _NOISE * stand["floor"]
            places = np.column_stack([x[:, 0], y[:, 0], x[:, 1], y[:, 1], waste])
            options.append(places[x[:, 3] + y[:, 3] <= 4 - stand["sides"]])
        if bays.holds_pillars:
            options.append(_over_pillars(hall, stand, size[:: rng.choice([-1, 1])], rng))
        places = np.concatenate(options)
        places = places[np.argsort(places[:, 4]), :4]
        barred = np.concatenate([grown(taken, bays.aisle), hall.doorways, hall.given_aisles])
        places = places[~overlaps(places, barred)]
        floor = hall.with_pillars if bays.holds_pillars else hall.buildable
        taken = np.concatenate([taken, places[floor.cover(places) == 1][:1]])
    return taken


def _over_pillars(
    hall: Hall, stand: np.void, size: list[float], rng: np.random.Generator
) -> np.ndarray:
    """A place round each pillar that it can hold. Some will seem to waste less than any other."""
    pillars = hall.pillars[sides(hall.pillars).prod(axis=1) <= MOST_SHARE * stand["area"]]
    places = grown(grown(pillars, -np.inf), np.divide(size, 2))
    return np.column_stack(
        [places, stand["floor"] * rng.uniform(0.5, 0.5 + len(places), len(places))]
    )


def _too_large(hall: Hall, stands: np.ndarray, bays: Bays) -> list[int]:
    """For any cell between two aisles each way."""
    fits = stands["long"] == 0
    for piece, lines in zip(hall.pieces, bays.lines, strict=True):
        x, y = (
            np.diff([ends[0], *aisles.ravel(), ends[1]])[::2].max() + HAIR
            for aisles, ends in zip(lines.aisles, piece.extent(), strict=True)
        )
        fits = fits | ((stands["long"] <= max(x, y)) & (stands["short"] <= min(x, y)))
    return list(np.flatnonzero(~fits)[:_MOST_PLACES])


def _spans(
    aisles: np.ndarray,
    ends: tuple[float, float],
    length: float,
    bays: Bays,
    may_be_at_wall: bool,
    shallowest: float,
) -> np.ndarray:
    """Along one axis, from each aisle or wall: low, high, the length that is used up, and whether
    it is at a wall. It takes in a remainder that is too small for a stand."""
    found, length = [], np.ceil(length / bays.step - 1e-3) * bays.step
    for sign in (1, -1):
        lines, walls = np.sort(sign * aisles.ravel()).reshape(-1, 2), np.sort(sign * np.array(ends))
        for start in [*lines[:, 1], *walls[:1][: int(may_be_at_wall)]]:
            end = start + length
            if not len(ahead := lines[lines[:, 1] >= end + bays.aisle - HAIR]):
                continue
            rest = ahead[0, 0] - end - bays.aisle
            lost = max(0.0, ahead[0, 0] - end) if rest < shallowest - HAIR else _OFFCUT * rest
            end = max(end, ahead[0, 0]) if rest < shallowest - HAIR else end
            span = sorted([sign * start, sign * end])
            found.append([*span, length + lost + bays.aisle, start == walls[0]])
    return np.reshape(found, (-1, 4))


def round_them(aisles: np.ndarray, places: np.ndarray, width: float) -> np.ndarray:
    """The aisles, without the places and with a way round each."""
    aisles = np.concatenate([aisles, grown(places, width)])
    for place in places:
        is_cut = overlaps(aisles, place[None])
        parts = np.tile(aisles[is_cut], (4, 1, 1))
        for side in range(4):
            parts[side, :, side] = place[side - 2]
        parts = parts.reshape(-1, 4)
        aisles = np.concatenate([aisles[~is_cut], parts[(sides(parts) > HAIR).all(axis=1)]])
    return aisles
