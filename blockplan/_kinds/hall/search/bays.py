"""Draws the structure of a hall at random: main aisles between bays, and through cross aisles."""

from itertools import pairwise

import numpy as np

from blockplan._kinds.hall.problem import Bays, Hall, Lines
from blockplan._kinds.hall.search.demand import Demand, Grain
from blockplan._kinds.hall.search.frames import Frame
from blockplan._model.tolerances import HAIR

Span = tuple[float, float]
_WIDEST_AISLE = 2.5  # in least widths. With still more floor, some strips stay empty
_PILLAR_TRIES = 6  # sets of aisles, of which the one that meets the fewest pillars is taken
# Proposals are drawn at random from these ranges, which were tuned on real fairs and a museum.
_STANDS_MARGIN, _ROOMS_MARGIN = (1.15, 1.55), (1.0, 1.3)  # floor, over the least that is needed
_NO_WALL_ROW = 0.08  # the least chance of an aisle along a wall
_SURE_WALL = 0.35  # of the hall's breadth: a shorter wall is ever less likely to get its own aisle
_FEW_STANDS = 40  # in a hall: with fewer, aisles are ever more likely to run on to the walls


class BayMaker:
    def __init__(
        self, hall: Hall, stands: np.ndarray, grain: Grain, rng: np.random.Generator
    ) -> None:
        self.hall, self.grain, self.rng = hall, grain, rng
        self.demand = Demand(stands, grain, rng)
        self.frames = [[Frame(hall, piece, axis) for axis in (0, 1)] for piece in hall.pieces]
        self.origins = [[frame.origin(grain.step) for frame in own] for own in self.frames]
        # Islands and peninsulas have little use for a wall.
        open_share = np.average(stands["sides"] > 2, weights=stands["floor"])
        self._no_wall_row = max(_NO_WALL_ROW, 0.9 * open_share**3)
        self._fill = stands["floor"].sum() / hall.buildable.area

    def propose(self, holds_pillars: bool = False) -> Bays:
        """With aisles that take about as much floor as the stands leave."""
        rng, lines = self.rng, []
        self.demand.begin()
        is_open_ended = rng.random() > len(self.demand.stands) / _FEW_STANDS / len(self.frames)
        for piece in range(len(self.frames)):
            across = int(rng.integers(2))  # the axis that the main aisles cross
            main = self.aisles(piece, across, True)
            cross = self.aisles(piece, 1 - across, False, is_open_ended)
            x, y = (cross, main) if across else (main, cross)
            lines.append(Lines((x, y), (self.origins[piece][0], self.origins[piece][1]), across))
        choices = is_open_ended, bool(rng.integers(2)), holds_pillars
        return Bays(tuple(lines), *self.grain, int(rng.integers(2**31)), *choices)

    def aisles(
        self, piece: int, axis: int, is_main: bool, is_open_ended: bool = False
    ) -> np.ndarray:
        frame, demand = self.frames[piece][axis], self.demand
        share = self._fill * self.rng.uniform(
            *(_ROOMS_MARGIN if demand.is_of_rooms else _STANDS_MARGIN)
        )
        follows_pillars = len(frame.colonnades) and self.rng.random() < 0.4
        left, tries = demand.left.copy(), list[tuple[int, int, np.ndarray, np.ndarray]]()
        for _ in range(_PILLAR_TRIES):
            demand.left = left.copy()
            at_pillars = self._at_pillars(piece, axis) if follows_pillars else []
            ends, aisles = self._anchors(piece, axis, is_open_ended, at_pillars), []
            for (_, low), (high, _) in pairwise(ends):
                strips = (self._bays if is_main else self._lengths)(frame, low, high, share)
                aisles += self._between(low, high, strips, is_main)
            aisles += [end for end in ends if end[1] > end[0]]
            found = self.on_lattice(piece, axis, np.reshape(sorted(aisles), (-1, 2)))
            tries.append((frame.hits(found, self.hall.aisle), len(tries), found, demand.left))
            if not tries[-1][0]:
                break
        *_, found, demand.left = min(tries)
        return found

    def on_lattice(self, piece: int, axis: int, aisles: np.ndarray) -> np.ndarray:
        """Without any that then touch the one before."""
        origin, (step, least) = self.origins[piece][axis], self.grain
        aisles = origin + np.floor((aisles - origin) / step + 0.5) * step
        aisles[:, 1] = np.maximum(aisles[:, 1], aisles[:, 0] + least)
        return aisles[np.append(True, aisles[1:, 0] > aisles[:-1, 1] + HAIR)[: len(aisles)]]

    def along_wall(self, piece: int, axis: int, at: float, facing: int) -> Span:
        """The aisle in front of a row at this wall."""
        origin, (step, least) = self.origins[piece][axis], self.grain
        row = 0.0 if self.rng.random() < self._no_wall_row else self.demand.wall_row()
        front = origin + facing * np.ceil((facing * (at - origin) + row) / step - 1e-3) * step
        return (front, front + least) if facing > 0 else (front - least, front)

    def _at_pillars(self, piece: int, axis: int) -> list[Span]:
        """For each row of pillars, an aisle that has it along one edge or just beyond that."""
        origin, (step, least) = self.origins[piece][axis], self.grain
        steps = (self.frames[piece][axis].colonnades - origin) / step
        lows, highs = origin + step * np.array([np.floor(steps[:, 0]), np.ceil(steps[:, 1])])
        choices = [(lows, highs + least), (lows - least, highs)] * 2
        choices += [(highs, highs + least), (lows - least, lows)]
        return list(zip(*choices[self.rng.integers(len(choices))], strict=True))

    def _anchors(self, piece: int, axis: int, is_open_ended: bool, more: list[Span]) -> list[Span]:
        """In order, the aisles that are given or serve a wall, and those of `more` that have room.
        An end of the hall that has no aisle is one of no width."""
        frame, rng = self.frames[piece][axis], self.rng
        anchors, served = [tuple(each) for each in frame.given], list[int]()

        def add(low: float, high: float) -> None:
            if all(max(low - b, a - high) >= self.demand.shallowest - HAIR for a, b in anchors):
                anchors.append((low, high))

        # A gap between inner walls is worth an aisle before anything else.
        for middle in rng.permutation(frame.gaps) if rng.random() < 0.6 else ():
            if rng.random() < 0.8:
                add(middle - self.grain.aisle / 2, middle + self.grain.aisle / 2)
        for at, facing, length in frame.walls:
            chance = length / frame.breadth / _SURE_WALL
            is_outer = abs(at - (frame.low if facing > 0 else frame.high)) < 2 * self.grain.aisle
            if rng.random() > (0.5 if is_open_ended else 1 if is_outer else min(chance, 0.8)):
                continue
            if (np.abs(frame.given[:, int(facing > 0)] - at) < HAIR).any():
                served.append(facing)
                continue
            low, high = self.along_wall(piece, axis, at, facing)
            if frame.low - HAIR <= low and high <= frame.high + HAIR:
                served += [facing] * is_outer
                add(low, high)
        for low, high in more:
            if frame.low <= low and high <= frame.high:
                add(low, high)
        ends = [(at, at) for at, side in [(frame.low, 1), (frame.high, -1)] if side not in served]
        return sorted(anchors + ends)

    def _gap(self, depth: float, share: float) -> float:
        least = self.grain.aisle
        return float(np.clip((depth + least) / share - depth, least, _WIDEST_AISLE * least))

    def _bays(self, frame: Frame, low: float, high: float, share: float) -> list[float]:
        bays, at = list[float](), low
        while depth := self.demand.bay(high - at, frame.breadth_at(at + self.grain.aisle) or 1.0):
            bays.append(depth)
            at += depth + self._gap(depth, share)
        return list(self.rng.permutation(bays))

    def _lengths(self, frame: Frame, low: float, high: float, share: float) -> list[float]:
        """Each strip holds a block or a few, which then share any that is left."""
        rng, lengths, least = self.rng, list[float](), self.grain.aisle
        more = rng.uniform(0, 0.6) * (self.demand.stands["sides"] > 1).mean()
        gap = rng.uniform(least, self._gap(2 * self.demand.shallowest, share))
        room = high - low + gap
        while room > 0 or not lengths:
            length = self.demand.strip_length(rng.geometric(1 - more))
            if lengths and length + gap > 2 * room:
                break
            lengths.append(length)
            room -= length + gap
        odds = np.power(lengths, -2 * np.sign(room))  # the long give most, and the short take most
        steps = rng.multinomial(round(abs(room) / self.grain.step), odds / odds.sum())
        return [n for n in lengths + np.sign(room) * self.grain.step * steps if n > 0]

    def _between(self, low: float, high: float, strips: list[float], is_main: bool) -> list[Span]:
        """The aisles between these strips. They share the spare width, unless rooms can take it."""
        least, sizes = self.grain.aisle, np.array(strips)
        if len(strips) < 2:
            return []
        spare = max(0.0, high - low - sizes.sum() - (len(strips) - 1) * least)
        if self.demand.is_of_rooms and is_main:
            taken = spare * self.rng.choice([1, self.rng.random()])
            sizes, spare = sizes * (1 + taken / sizes.sum()), spare - taken
        steps = np.linspace(0, spare, len(strips)) / self.grain.step
        widths = least + np.diff(np.floor(steps + 1e-6)) * self.grain.step
        ends = low + np.cumsum(sizes[:-1] + widths)
        return list(zip(ends - widths, ends, strict=True))
