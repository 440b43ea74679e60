"""Proposes structures for a hall: bays between main aisles, cut by cross aisles."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from blockplan._kinds.hall.problem import Bays, Hall
from blockplan._kinds.hall.rectangles import NONE, sides
from blockplan._model.problem import Problem
from blockplan._model.tolerances import HAIR

_WIDEST_AISLE = 2.2  # in least widths. Further spare floor becomes an open area
_PILLAR_TRIES = 12  # sets of aisles, of which the one that meets the fewest pillars is taken
_LONG_WALL = (3, 0.2)  # in aisle widths, and as a share of the hall: such a wall starts new bays
# Proposals are drawn at random from these ranges, which were tuned on real fairs and a museum.
_STANDS_FILL, _ROOMS_FILL = (0.8, 1.02), (0.78, 0.97)  # how full the islands are meant to be
_ISLAND_LENGTH = (3, 6.5)  # in usual sides of a stand
_ROOM_DEPTH, _WING_LENGTH = (0.7, 1.25), (2, 5)  # in usual sides of a room, and in its depths
_NO_WALL_ROW, _USUAL_DEPTH = 0.08, 0.75  # chances: of an aisle along a wall, of a bay like the rest
_TIGHT_ISLAND, _ROW_TRIES = 8, 10  # in a tight hall: a row's length in stands, and draws of depths
_SHIFTS = (-2, -1, -0.5, -0.25, 0.25, 0.5, 1, 2)  # metres
_OPENING = 1.5  # aisle widths: a gap that is narrower leaves an aisle no choice
_CHOOSINESS = 12  # the power of its fill by which a depth of bay is favoured


def stretches(hall: Hall, axis: int) -> list[tuple[float, float]]:
    """Between the long walls that cross this axis, as the arms of an L do."""
    floor = hall.outline
    lines, others = (floor.xs, floor.ys) if axis == 0 else (floor.ys, floor.xs)
    is_open = np.pad(floor.is_open if axis == 0 else floor.is_open.T, ((0, 0), (1, 1)))
    walls = np.diff(others) @ (is_open[:, 1:] != is_open[:, :-1])
    is_wall = walls >= np.multiply(_LONG_WALL, [hall.aisle, others[-1] - others[0]]).max()
    is_wall[np.flatnonzero(walls)[[0, -1]]] = True
    return [(low, high) for low, high in pairwise(lines[is_wall]) if high - low >= hall.aisle]


class BayMaker:
    def __init__(self, problem: Problem, hall: Hall, rng: np.random.Generator) -> None:
        self._hall, self._rng = hall, rng
        self._stretches = [stretches(hall, axis) for axis in (0, 1)]
        self._areas = np.array([entity.area for entity in problem.movable])
        sizes = [entity.size for entity in problem.movable if entity.size]
        self._sizes = np.array(sizes).reshape(-1, 2)
        self.is_of_rooms = self._sizes.prod(axis=1).sum() < self._areas.sum() / 2
        self._fill = self._areas.sum() / hall.buildable.area
        self._depths, self._fits = self._good_depths()
        # Where an aisle starts that runs straight to a door, or through a gap between walls.
        is_gap = sides(hall.rooms) < _OPENING * hall.aisle
        gaps = [hall.rooms[is_gap[:, axis], axis] for axis in (0, 1)]
        self._openings = [[*(hall.doors[:, axis] - hall.aisle / 2), *gaps[axis]] for axis in (0, 1)]
        inside = hall.outline.with_lines_of(NONE, hall.walkable)
        blocked = inside.is_open & ~hall.walkable.with_lines_of(NONE, hall.outline).is_open
        self._blocked = [(inside.xs, blocked.sum(axis=0)), (inside.ys, blocked.sum(axis=1))]

    def propose(self) -> Bays:
        """With aisles that take about as much floor as the stands leave."""
        rng = self._rng
        share = self._fill / rng.uniform(*(_ROOMS_FILL if self.is_of_rooms else _STANDS_FILL))
        across = int(rng.integers(2))  # the axis that the main aisles cross
        if self.is_of_rooms:
            aisles, has_dead_ends = self._for_rooms(across, share)
        else:
            main = self._clear_of_pillars(across, lambda: self._main_aisles(across, share))
            left = 1 - np.diff(main).sum() / self._span(across)
            along, spare = 1 - across, 1 - share / max(left, 1e-9)
            cross = self._clear_of_pillars(along, lambda: self._cross_aisles(along, spare))
            aisles = (main, cross) if across == 0 else (cross, main)
            has_dead_ends = min(len(main), len(cross)) < 2
        return Bays(aisles, bool(has_dead_ends), int(rng.integers(2**31)))

    def propose_tight(self) -> Bays:
        """For a hall that is too small or too full for loops: as few aisles as give each row a
        front, at the least width and running on to the walls."""
        rng, least, across = self._rng, self._hall.aisle, int(self._rng.integers(2))
        sizes = np.concatenate([*self._sizes.T, np.sqrt(self._areas)])
        main, cross, walls = list[float](), list[float](), np.unique(self._stretches[across])
        walls = np.array([w for w in walls if w in walls[[0, -1]] or rng.random() < 2 / 3])
        for low, high in ((a, b) for a, b in pairwise(walls) if b - a >= least):
            count = int((high - low) / (2 * rng.choice(sizes) + least) + rng.random())
            if not count or (room := high - low - count * least) < 0:
                continue
            # The deepest rows that fit, or else the nearest to fitting, squeezed.
            rows = rng.choice(sizes, (_ROW_TRIES, 2 * count))
            rows[:, [0, -1]] *= rng.random(2) > _NO_WALL_ROW
            spare = room - rows.sum(axis=1)
            depths = rows[np.where(spare < -HAIR, high - low - spare, spare).argmin()]
            depths *= min(1, room / max(depths.sum(), HAIR))
            depths[rng.integers(len(depths))] += room - depths.sum()
            main += list(low + np.cumsum(depths)[::2] + least * np.arange(count))
        for number, at in enumerate(main):
            nearest = min(self._openings[across], key=lambda opening: abs(opening - at))
            main[number] = nearest if abs(nearest - at) < least and rng.random() < 2 / 3 else at
        for low, high in self._stretches[1 - across]:
            count = rng.poisson((high - low) / np.median(sizes) / _TIGHT_ISLAND)
            places = [*self._openings[1 - across], *rng.uniform(low, high, 2)]
            for at in np.sort(np.clip(rng.choice(places, count), low, high - least)):
                cross += [at] if not cross or at > cross[-1] + 2 * least else []
        starts = (cross, main) if across else (main, cross)
        x, y = (np.add.outer(lows, [0, least]) for lows in starts)
        return Bays((x, y), True, int(rng.integers(2**31)), is_tight=True)

    def varied(self, bays: Bays) -> Bays:
        """With one aisle moved a little, moved to an opening, added there, or left out."""
        rng, aisles, axis = self._rng, list(bays.aisles), int(self._rng.integers(2))
        own, change = list(rng.permutation(aisles[axis])), rng.integers(8)
        taken = [own.pop()] if own and change else []
        if change < 4:
            own.append(rng.choice(self._openings[axis]) + np.array([0, self._hall.aisle]))
        elif change < 7 and taken:
            own.append(taken[0] + rng.choice(_SHIFTS) * self._hall.metre)
        aisles[axis] = np.sort(np.reshape(own, (-1, 2)), axis=0)
        is_apart = (np.diff(aisles[axis].ravel()) > 0).all()
        return bays._replace(aisles=(aisles[0], aisles[1])) if is_apart else self.propose_tight()

    def _span(self, axis: int) -> float:
        return sum(high - low for low, high in self._stretches[axis]) or 1.0

    def _good_depths(self) -> tuple[np.ndarray, np.ndarray]:
        """Depths of a bay, and how well stands fill each: back to back, or from aisle to aisle."""
        if not len(sizes := np.unique(self._sizes)):
            return np.ones(1), np.ones(1)
        depths = np.unique(np.concatenate([sizes, 2 * sizes]))
        rows = np.stack([depths / 2, depths])[..., None, None]
        filled = np.where(self._sizes <= rows + 1e-9, self._sizes / rows, 0).max(axis=(0, 3))
        fits = filled @ self._sizes.prod(axis=1) / self._sizes.prod(axis=1).sum()
        fits *= depths / (depths + self._hall.aisle)  # a shallow bay needs more aisle
        return depths, (fits / fits.max()) ** _CHOOSINESS

    def _depth(self) -> float:
        return float(self._rng.choice(self._depths, p=self._fits / self._fits.sum()))

    def _wall_row(self) -> float:
        rng, sizes = self._rng, self._sizes
        side = sizes[rng.integers(len(sizes)), int(rng.random() < 0.5)]
        if rng.random() < _NO_WALL_ROW:
            return 0.0
        return min(side, self._depth() * rng.choice([0.5, 0.5, 1]))

    def _main_aisles(self, axis: int, share: float) -> np.ndarray:
        rng, least, aisles = self._rng, self._hall.aisle, []
        for low, high in self._stretches[axis]:
            usual = self._depth()
            gap = np.clip(usual * (share**-0.6 - 1), least, _WIDEST_AISLE * least)
            gap = max(least, gap * rng.uniform(0.8, 1.1))
            ends, bays = [self._wall_row(), self._wall_row()], list[float]()
            for _ in range(200):
                depth = usual if rng.random() < _USUAL_DEPTH else self._depth()
                if sum(ends) + sum(bays) + depth + (len(bays) + 2) * gap <= high - low:
                    bays.append(depth)
                elif rng.random() < 0.3:
                    break
            aisles += self._between(low, high, [ends[0], *rng.permutation(bays), ends[1]])
        return np.array(aisles).reshape(-1, 2)

    def _cross_aisles(self, axis: int, aisle_share: float) -> np.ndarray:
        """Islands are a few stands long, and some as long as the longest stands."""
        rng, least, aisles = self._rng, self._hall.aisle, []
        usual = np.median(self._sizes) * rng.uniform(*_ISLAND_LENGTH)
        longest = [side for side in np.unique(self._sizes[:, 0])[::-1] if side > 1.1 * usual]
        unit = self._hall.metre
        for low, high in sorted(self._stretches[axis], key=lambda ends: ends[0] - ends[1]):
            ends = [self._wall_row(), self._wall_row()]
            count = max(1, round((high - low - sum(ends)) * (1 - aisle_share) / usual))
            gap = np.clip(aisle_share * (high - low) / (count + 1), least, _WIDEST_AISLE * least)
            room, lengths = high - low - sum(ends) - (count + 1) * gap, list[float]()
            while longest and len(lengths) < count / 3 and longest[0] < room / 2:
                lengths.append(longest.pop(0))
                room -= lengths[-1]
                if rng.random() < 0.6:
                    break
            if room > 0:
                shares = rng.uniform(0.85, 1.15, count - len(lengths))
                lengths += list(np.floor(room * shares / shares.sum() / unit) * unit)
            strips = [ends[0], *rng.permutation([n for n in lengths if n > 0]), ends[1]]
            aisles += self._between(low, high, strips)
        return np.array(sorted(aisles)).reshape(-1, 2)

    def _between(self, low: float, high: float, strips: list[float]) -> list[tuple[float, float]]:
        """The aisles between these strips, which share the spare width. Each starts on a round
        figure where the strips allow."""
        least, step = self._hall.aisle, self._hall.metre / 2
        while (
            len(strips) > 1
            and (spare := high - low - sum(strips) - (len(strips) - 1) * least) < -1e-9
        ):
            strips = strips[:-2] + strips[-1:] if len(strips) > 2 else strips[:1]
        if len(strips) < 2:
            return []
        extra = np.floor(np.linspace(0, spare, len(strips)) / step + 1e-9) * step
        extra[-1] = spare
        widths = least + np.diff(extra)
        ends = low + np.cumsum(strips[:-1] + widths)
        return list(zip(ends - widths, ends, strict=True))

    def _clear_of_pillars(self, axis: int, make: Callable[[], np.ndarray]) -> np.ndarray:
        lines, blocked = self._blocked[axis]

        def hits(aisles: np.ndarray) -> int:
            is_hit = (aisles[:, :1] < lines[1:] - HAIR) & (aisles[:, 1:] > lines[:-1] + HAIR)
            return int((is_hit * blocked).max(axis=1, initial=0).sum())

        return min((make() for _ in range(_PILLAR_TRIES if blocked.any() else 1)), key=hits)

    def _for_rooms(self, across: int, share: float) -> tuple[tuple[np.ndarray, np.ndarray], bool]:
        """For entities with only an area. They take whatever depth the corridors leave them."""
        rng, least = self._rng, self._hall.aisle
        depth = np.sqrt(rng.choice(self._areas, p=self._areas / self._areas.sum()))
        depth = (depth + np.sqrt(np.median(self._areas))) / 2 * rng.uniform(*_ROOM_DEPTH)
        has_dead_ends = rng.random() < 0.5
        pitches = {across: 2 * depth + least, 1 - across: depth * rng.uniform(*_WING_LENGTH)}
        middles: list[list[float]] = [[], []]
        for axis, pitch in pitches.items():
            for low, high in self._stretches[axis]:
                count = int((high - low) / pitch + rng.uniform(0, 1.2))
                if count == 1 or (count and high - low < 2 * depth + 2 * count * least):
                    middles[axis].append(low + (high - low) * rng.uniform(0.4, 0.6))
                elif count:
                    wall = min(depth, (high - low) / (2 * count)) + least / 2
                    middles[axis] += list(np.linspace(low + wall, high - wall, count))
        crossing = sum(len(own) / self._span(axis) for axis, own in enumerate(middles))
        width = np.clip((1 - share) / (crossing or 1), least, _WIDEST_AISLE * least)
        x, y = (self._corridors(axis, own, width) for axis, own in enumerate(middles))
        return (x, y), has_dead_ends or min(len(x), len(y)) < 2

    def _corridors(self, axis: int, middles: list[float], width: float) -> np.ndarray:
        """Corridors at about these places. One that is close to a door is lined up with it."""
        step, doors, lows = self._hall.metre / 2, self._hall.doors[:, axis], [-np.inf]
        width = max(self._hall.aisle, np.floor(width / step) * step)
        for middle in middles:
            door = doors[np.abs(doors - middle).argmin()]
            low = round((middle - width / 2) / step) * step
            low = door - width / 2 if abs(door - middle) < width else low
            if low > lows[-1] + 2 * width:
                lows.append(low)
        return np.array([(low, low + width) for low in lows[1:]]).reshape(-1, 2)


def widened(hall: Hall, bays: Bays, needs: list[np.ndarray]) -> Bays:
    """The same strips, with the spare width given first to the aisles that need more."""
    changed = []
    for axis, (aisles, needed) in enumerate(zip(bays.aisles, needs, strict=True)):
        aisles = aisles.copy()
        for low, high in stretches(hall, axis):
            own = np.flatnonzero((aisles[:, 0] >= low - HAIR) & (aisles[:, 1] <= high + HAIR))
            if not len(own):
                continue
            widths, lacking = np.diff(aisles[own])[:, 0], np.maximum(needed[own] - hall.aisle, 0)
            spare = (widths - hall.aisle).sum()
            extra = lacking * min(1, spare / (lacking.sum() or 1))
            wanted = hall.aisle + extra + (spare - extra.sum()) / len(own)
            shifts = np.cumsum(wanted - widths)
            aisles[own] += np.column_stack([shifts - (wanted - widths), shifts])
        changed.append(aisles)
    return bays._replace(aisles=(changed[0], changed[1]))
