"""Straight aisles as centre lines, with the ways from those to each door. All in blocks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

import numpy as np
import shapely

from blockplan._kinds.hall.floor import floor_of, in_blocks
from blockplan._kinds.hall.problem import NARROWEST
from blockplan._kinds.hall.rectangles import NONE, grown, nearest_point, shared, sides
from blockplan._model.brief import Entrance
from blockplan._model.graph import Graph, Place, place_of
from blockplan._model.grid import Grid
from blockplan._model.tolerances import CLEAR_HALF, HAIR, NOISE
from blockplan._walkways.reach import Reachable

_DIGITS = 6  # to which lines are rounded, so that those that should meet do
_ALONG_A_WALL = (0.5, 0.3, 0.7, 0.12, 0.88)  # where a door may be, the best first
_LONG_WALL = 0.2  # a door is worth this much further from an aisle, for each metre of its wall
_MAIN_AISLE = 0.003  # the same for each metre of its aisle: just enough to settle a tie
_BESIDE = 0.3  # two rectangles that share this much of the narrower one's width are one aisle
_HEADINGS = np.array([(1.0, 0), (-1, 0), (0, 1), (0, -1)])


class Aisles:
    """`rectangles` may overlap. One gets no line of its own if the share `covered` of its length
    lies in longer ones that run the same way."""

    def __init__(
        self, reach: Reachable, grid: Grid, rectangles: np.ndarray, covered: float = 0.7
    ) -> None:
        self._reach, self._grid, self.rectangles = reach, grid, rectangles
        self.width, self._floor = reach.width / grid.cell_size, in_blocks(reach.ground, grid)
        self._space = self._floor.buffer(-CLEAR_HALF * self.width, join_style="mitre")
        shapely.prepare(self._space)
        self.longest = _longest(rectangles, covered)
        is_across = np.arange(2) != sides(self.longest).argmax(axis=1)[:, None]
        self._lines = grown(self.longest, -1e9 * is_across).reshape(-1, 2, 2)

    @classmethod
    def between(cls, reach: Reachable, grid: Grid) -> Aisles:
        """For a layout that came without its aisles: wherever one fits."""
        least = 2 * CLEAR_HALF * reach.width / grid.cell_size
        return cls(reach, grid, floor_of(reach.ground, grid).rectangles(least))

    def without_niches(self) -> Aisles:
        """A gap in a row is floor to let and no aisle, unless an entity is reached only by it."""
        meets = sides(shared(self.longest, self.longest)).min(axis=2) > (1 - NARROWEST) * self.width
        # An aisle meets itself, one to come by and one to leave by.
        fewer = Aisles(self._reach, self._grid, self.longest[meets.sum(axis=1) > 2])
        is_enough = all(fewer.front_of(index) is not None for index in self._reach.reached)
        return fewer if is_enough and len(fewer.longest) else self

    def widths_at(self, points: np.ndarray) -> np.ndarray:
        """In metres, of the widest aisle at each of these points on the map."""
        at = self._grid.points_in_blocks(shapely.multipoints(points))
        point, own = shapely.STRtree(shapely.box(*self.rectangles.T)).query(shapely.points(at))
        widths = np.full(len(at), self.width)
        np.maximum.at(widths, point, sides(self.rectangles)[own].min(axis=1))
        return np.maximum((widths * self._grid.cell_size).round(2), self._reach.width)

    def front_of(self, index: int, hint: Place | None = None) -> list[np.ndarray] | None:
        """Half a width before the entity's door, and the way from a centre line to that door."""
        shape = shapely.orient_polygons(self._grid.to_blocks(self._reach.shapes[index]))
        outline = shapely.get_parts(shape.simplify(2 * NOISE / self._grid.cell_size))[0].exterior
        corners, options = shapely.get_coordinates(outline), []
        for start, wall in zip(corners[:-1], np.diff(corners, axis=0), strict=True):
            outwards = wall[::-1] * [1, -1] / max(np.hypot(*wall), HAIR)
            if np.abs(outwards).max() < 0.999:  # a slanting wall
                continue
            hinted = [] if hint is None else [np.clip((hint - start) @ wall / (wall @ wall), 0, 1)]
            for rank, share in enumerate([*hinted, *_ALONG_A_WALL]):
                door, heading = start + share * wall, outwards.round()
                front = door + heading * self.width / 2
                if (foot := self._on_a_line(front, [heading], _HEADINGS)) is not None:
                    cost = np.abs(foot - door).sum() + rank * self.width
                    cost -= _LONG_WALL * np.abs(wall).sum()
                    cost -= _MAIN_AISLE * np.ptp(self._line_at(foot), axis=0).sum()
                    is_straight = abs((foot - door) @ heading[::-1]) < HAIR
                    way = np.array([foot, door] if is_straight else [foot, front, door])
                    cost = cost if hint is None else np.abs(door - hint).sum()
                    options.append((cost, front, way))
                    break
        if not options:
            return self._front_of_any_shape(outline)
        return list(min(options, key=lambda option: option[0])[1:])

    def _front_of_any_shape(self, outline: shapely.LinearRing) -> list[np.ndarray] | None:
        """For one with no wall along an aisle: the shortest clear way from any centre line."""
        links = shapely.shortest_line(shapely.linestrings(self._lines), outline)
        for link in sorted(links[shapely.length(links) > 0], key=shapely.length):
            way, front = np.array(link.coords), link.interpolate(-self.width / 2)
            if self._space.covers(shapely.MultiPoint([way[0], front]).convex_hull):
                return [np.array(front.coords[0]), way]
        return None

    def _on_a_line(self, point: np.ndarray, *choices: np.ndarray | list) -> np.ndarray | None:
        """The nearest centre line that a walker can go straight to, by the first of these sets of
        headings that has one."""
        lines, slack = self._lines, (1 - NARROWEST) * self.width
        for headings in choices:
            feet = np.clip(point, lines[:, 0], lines[:, 1])
            steps = feet - point
            ahead, aside = steps @ np.transpose(headings), steps[:, ::-1] @ np.transpose(headings)
            is_met = ((ahead > -slack) & (np.abs(aside) < HAIR)).any(axis=1)
            if is_met.any():
                foot = feet[is_met][np.abs(steps[is_met]).sum(axis=1).argmin()]
                if self._space.covers(shapely.MultiPoint([point, foot]).convex_hull):
                    return np.asarray(foot)
        return None

    def graph(self, hints: Mapping[int, Place]) -> Graph | None:
        """On the map. None if straight aisles do not join all that a walker could."""
        fronts = [self.front_of(index, hints.get(index)) for index in self._reach.reached]
        ways = [front[1] for front in fronts if front]
        exits = (self._way_out(*gate) for gate in self._reach.gates.items())
        ways += [way for way in exits if way is not None]
        if len(ways) < len(fronts) + len(self._reach.gates):
            return None
        drawn = [np.round(way, _DIGITS) for way in (*self._lines, *self._jogs(), *ways)]
        ends = np.array([way[-1] for way in drawn[-len(ways) :]])

        def graph_of(lines: Iterable[shapely.LineString], stops: np.ndarray) -> Graph:
            doors = dict(zip(self._reach.reached, map(place_of, stops), strict=False))
            return Graph(lines, map(place_of, stops[len(doors) :]), doors)

        if not (inner := graph_of(map(shapely.LineString, drawn), ends)).joins(self._reach.pieces):
            return None
        stops = shapely.get_coordinates(self._grid.to_map(shapely.multipoints(ends)))
        return graph_of(map(self._grid.to_map, inner.lines), stops)

    def _way_out(self, entrance: Entrance, start: shapely.Point) -> np.ndarray | None:
        """From a centre line to the gate itself, if the way there is on the floor."""
        if not len(self.rectangles):
            return None
        gate, near = (self._grid.points_in_blocks(point)[0] for point in (entrance.point, start))
        middle = nearest_point(grown(self.rectangles, -self.width / 2), near)
        axis = np.arange(2) == np.abs(gate - middle).argmax()
        inwards = [axis * np.where(middle >= gate, 1.0, -1.0)]
        if (foot := self._on_a_line(middle, inwards, _HEADINGS)) is None:
            return None
        floor = self._floor.buffer(2 * NOISE / self._grid.cell_size)
        square = np.where(axis, gate, middle)  # is passed over for a door in a corner
        ends = (
            (square, gate, middle)
            if math.dist(square, gate) < self.width / 4
            else (gate, square, middle)
        )
        end = next(e for e in ends if e is middle or floor.covers(shapely.LineString([middle, e])))
        # It starts along its centre line, so that a gate that is on that line has a node there.
        return np.array([self._line_at(foot)[0], foot, middle, end])

    def _line_at(self, point: np.ndarray) -> np.ndarray:
        gaps = np.abs(np.clip(point, self._lines[:, 0], self._lines[:, 1]) - point).sum(axis=1)
        return np.asarray(self._lines[gaps.argmin()])

    def _jogs(self) -> list[np.ndarray]:
        """Where two aisles open into each other, but their centre lines do not meet."""
        common, lines = shared(self.longest, self.longest), self._lines.reshape(-1, 4)
        is_open = sides(common).min(axis=2) >= 2 * CLEAR_HALF * self.width
        is_apart = sides(shared(lines, lines)).min(axis=2) < 0
        jogs = []
        for pair in np.argwhere(np.triu(is_open & is_apart)):
            middle = common[*pair].reshape(2, 2).mean(axis=0)
            feet = [np.clip(middle, *self._lines[each]) for each in pair]
            jogs.append(np.array([feet[0], middle, feet[1]]))
        return jogs


def _longest(rectangles: np.ndarray, covered: float) -> np.ndarray:
    sizes, kept = sides(rectangles), [NONE, NONE]  # by the axis that they run along
    for number in np.lexsort((-sizes.min(axis=1), -sizes.max(axis=1).round(3))):
        own, axis = rectangles[[number]], int(sizes[number].argmax())
        common = sides(shared(own, kept[axis]))[0]
        narrower = np.minimum(sizes[number].min(), sides(kept[axis])[:, 1 - axis])
        beside = common[common[:, 1 - axis] > _BESIDE * narrower, axis]
        if np.maximum(beside, 0).sum() < covered * sizes[number].max():
            kept[axis] = np.concatenate([kept[axis], own])
    return np.concatenate(kept)
