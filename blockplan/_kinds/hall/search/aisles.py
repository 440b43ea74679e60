"""From bays to the aisles that really run: round loops, to the doors, and past obstacles."""

from typing import NamedTuple

import numpy as np

from blockplan._kinds.hall.problem import NARROWEST, Bays, Hall
from blockplan._kinds.hall.rectangles import NONE, grown, overlaps, shared, sides
from blockplan._kinds.hall.search.carving import carved_places, round_them
from blockplan._kinds.hall.search.loops import on_loops, stretches, stubs
from blockplan._kinds.hall.search.passages import from_doors, joined
from blockplan._model.tolerances import HAIR

_NARROWING = (0, 0, 0.2, 0.5, 1)  # chances that a start's aisle is narrowed, one drawn for each try
_FEWER_STUBS = (0, 0.5, 0.5)  # likewise, that one which ends at a wall is left out
_OPEN_AREA = 3  # aisle widths: a start's aisle that is wider is spare floor, and always narrowed


class Aisles(NamedTuple):
    kept_clear: np.ndarray  # rectangles
    reached: np.ndarray  # the rectangles of those that a walker can get to
    interruptions: int  # obstacles that an aisle has to bend round
    unserved: int  # fixed entities that no aisle reaches
    narrowed: int = 0  # of those that were drawn


def lay_aisles(hall: Hall, stands: np.ndarray, bays: Bays) -> Aisles:
    """Aisles that lead only to a wall are left out, unless the bays or a hall's doors need some."""
    kept, rng = [], np.random.default_rng(bays.seed)
    for piece, lines in zip(hall.pieces, bays.lines, strict=True):
        edges, rectangles = stretches(piece, lines)
        is_kept = on_loops(
            edges, piece.cover(grown(rectangles, (NARROWEST - 1) * hall.aisle / 2)) == 1
        )
        if bays.has_dead_ends or not is_kept.any():
            is_dropped = stubs(edges) & (rng.random(len(edges)) < rng.choice(_FEWER_STUBS))
            is_kept |= ~is_dropped | is_dropped.all()
        kept.append(rectangles[is_kept])
    places = carved_places(hall, stands, bays)
    main = _end_to_end(np.concatenate(kept))
    main = np.concatenate([round_them(main, places, bays.aisle), hall.given_aisles])
    fronts = fronts_of(hall, main) if bays.is_tight else grown(hall.standing, hall.aisle)
    fronts = np.concatenate([fronts, grown(hall.typed, hall.aisle)])
    return _completed(hall, main, _passages(hall, main), fronts, len(places))


def _end_to_end(stretches: np.ndarray) -> np.ndarray:
    """Those that follow each other along one aisle become one rectangle."""
    if not len(stretches):
        return stretches
    one, following = stretches[:-1], stretches[1:]
    is_in_line = (one == following).reshape(-1, 2, 2).all(axis=1).any(axis=1)
    is_joined = is_in_line & (following[:, :2] <= one[:, 2:]).all(axis=1)
    is_joined &= (following[:, 2:] >= one[:, 2:]).all(axis=1)
    firsts, lasts = np.append(True, ~is_joined), np.append(~is_joined, True)
    return np.column_stack([stretches[firsts, :2], stretches[lasts, 2:]])


def _passages(hall: Hall, main: np.ndarray) -> np.ndarray:
    return np.concatenate([NONE, *(way for way in from_doors(hall, main) if way is not None)])


def as_drawn(hall: Hall, rng: np.random.Generator) -> Aisles:
    """The aisles of a start. Some may be narrowed to the least width, to make room."""
    aisles, chance = hall.drawn_aisles.copy(), rng.choice(_NARROWING)
    for aisle in aisles:
        axis, width = int(sides(aisle).argmin()), sides(aisle).min()
        if width > hall.aisle and (rng.random() < chance or width > _OPEN_AREA * hall.aisle):
            shift = np.eye(4)[axis::2] * [[-hall.metre], [hall.metre]]
            low, high = (not hall.outline.holds(aisle + step) for step in shift)
            # Along a wall, it is the wall's side that is given up.
            aisle[axis] += (width - hall.aisle) * (low if low != high else rng.choice([0, 0.5, 1]))
            aisle[axis + 2] = aisle[axis] + hall.aisle
    narrowed = int((aisles != hall.drawn_aisles).any(axis=1).sum())
    found = _completed(hall, aisles, _passages(hall, aisles), hall.drawn_fronts)
    return found._replace(narrowed=narrowed)


def _completed(
    hall: Hall, main: np.ndarray, passages: np.ndarray, fronts: np.ndarray, bends: int = 0
) -> Aisles:
    """With `fronts` kept clear at the fixed entities, and ways round the obstacles."""
    planned = np.concatenate([main, passages])
    detours = _detours(hall, planned, hall.obstacles)
    kept_clear, reached = joined(hall, np.concatenate([planned, hall.doorways, detours, fronts]))
    return Aisles(kept_clear, reached, len(detours) + bends, unserved(hall, reached))


def unserved(hall: Hall, reached: np.ndarray) -> int:
    """The number of fixed entities that none of these aisles touches."""
    contact = sides(shared(hall.standing, reached))
    is_served = (contact.min(axis=2) > (NARROWEST - 1) * hall.aisle) & (contact.max(axis=2) > HAIR)
    return int((~is_served.any(axis=1)).sum())


def fronts_of(hall: Hall, aisles: np.ndarray) -> np.ndarray:
    """For each fixed entity, the square of floor against it that is nearest to an aisle."""
    found = [NONE]
    for entity in hall.standing if len(aisles) else ():
        middle, out = entity.reshape(2, 2).mean(axis=0), (sides(entity) + hall.aisle) / 2
        along = np.maximum(sides(entity) - hall.aisle, 0) / 2
        steps = [(side * out[0], n * along[1]) for side in (-1, 1) for n in (0, -1, 1)]
        steps += [(n * along[0], side * out[1]) for side in (-1, 1) for n in (0, -1, 1)]
        squares = grown(np.tile(middle + steps, 2), hall.aisle / 2)
        squares = squares[[hall.walkable.holds(square) for square in squares]]
        lacking = (hall.aisle - sides(shared(squares, aisles))).sum(axis=2).min(axis=1)
        found.append(squares[lacking.argsort()[:1]])
    return np.concatenate(found)


def _detours(hall: Hall, aisles: np.ndarray, obstacles: np.ndarray) -> np.ndarray:
    """Room to walk round each obstacle that leaves an aisle too narrow."""
    found = []
    for obstacle in obstacles:
        for aisle in aisles[overlaps(aisles, obstacle[None])]:
            axis = int(sides(aisle).argmin())
            gaps = obstacle[axis] - aisle[axis], aisle[axis + 2] - obstacle[axis + 2]
            if max(gaps) < NARROWEST * hall.aisle:
                ring = grown(obstacle, hall.aisle)
                end = axis + (2 if gaps[0] > gaps[1] else 0)  # the side that is not needed
                one_way = ring.copy()
                one_way[end] = obstacle[end]
                is_small = sides(obstacle).max() < hall.aisle
                found.append(one_way if is_small and hall.outline.holds(one_way) else ring)
    return np.unique(np.array(found).reshape(-1, 4), axis=0)
