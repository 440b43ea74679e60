"""Straight aisles as centre lines, with the ways from those to each door. All in blocks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._kinds.hall.floor import floor_of, in_blocks
from blockplan._kinds.hall.joins import Joins
from blockplan._kinds.hall.problem import NARROWEST
from blockplan._kinds.hall.rectangles import NONE, grown, nearest_point, shared, sides
from blockplan._model.brief import Entrance
from blockplan._model.graph import Graph, Place, place_of
from blockplan._model.grid import Grid
from blockplan._model.stand_types import frontage_of
from blockplan._model.tolerances import CLEAR_HALF, HAIR, NOISE, PAVED_HALF, WOBBLE
from blockplan._walkways.reach import Reachable, way_in

_DIGITS = 6  # to which lines are rounded, so that those that should meet do
_ALONG_A_WALL = (0.5, 0.3, 0.7, 0.12, 0.88)  # where a door may be, the best first
_LONG_WALL = 0.2  # a door is worth this much further from an aisle, for each metre of its wall
_MAIN_AISLE = 0.003  # the same for each metre of its aisle: just enough to settle a tie
_ON_AN_AISLE = 1.25  # aisle widths from a door, within which a centre line passes it
_BESIDE = 0.3  # two rectangles that share this much of the narrower one's width are one aisle
_COVERED = 0.7  # of its length: so much of a rectangle in longer ones, and it is part of those
_HEADINGS = np.array([(1.0, 0), (-1, 0), (0, 1), (0, -1)])


class Aisles:
    """`rectangles` may overlap. One that lies mostly in longer ones gets no line of its own."""

    def __init__(self, reach: Reachable, grid: Grid, rectangles: np.ndarray) -> None:
        self._reach, self._grid, self.rectangles = reach, grid, rectangles
        self.width, self._floor = reach.width / grid.cell_size, in_blocks(reach.ground, grid)
        self._space = self._floor.buffer(-CLEAR_HALF * self.width, join_style="mitre")
        shapely.prepare(self._space)
        self.longest = longest_of(rectangles)
        is_across = np.arange(2) != sides(self.longest).argmax(axis=1)[:, None]
        self._lines = grown(self.longest, -1e9 * is_across).reshape(-1, 2, 2)

    @classmethod
    def between(cls, reach: Reachable, grid: Grid) -> Aisles:
        """For a layout that came without its aisles: wherever one fits."""
        least = 2 * CLEAR_HALF * reach.width / grid.cell_size
        rectangles = floor_of(reach.ground, grid).rectangles(least)
        # Floor that stands shut in on all sides is no aisle.
        middles = shapely.points(rectangles.reshape(-1, 2, 2).mean(axis=1))
        shapely.prepare(space := grid.to_blocks(reach.space))
        return cls(reach, grid, rectangles[shapely.dwithin(space, middles, least / 4)])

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
        frontage = frontage_of(self._reach.brief.entities[index])
        for start, wall in zip(corners[:-1], np.diff(corners, axis=0), strict=True):
            outwards = wall[::-1] * [1, -1] / max(np.hypot(*wall), HAIR)
            if np.abs(outwards).max() < 0.999:  # a slanting wall
                continue
            hinted = [] if hint is None else [np.clip((hint - start) @ wall / (wall @ wall), 0, 1)]
            for rank, share in enumerate([*hinted, *_ALONG_A_WALL]):
                door, heading = start + share * wall, outwards.round()
                front = door + heading * self.width / 2
                if (foot := self._on_a_line(front, [heading], _HEADINGS)) is not None:
                    is_straight = abs((foot - door) @ heading[::-1]) < HAIR
                    way = np.array([foot, door] if is_straight else [foot, front, door])
                    if hint is None:
                        cost = self._cost_of_door(way, np.abs(wall).sum(), rank, frontage)
                    else:
                        cost = (np.abs(door - hint).sum(),)
                    options.append((cost, front, way))
                    break
        if not options:
            return self._front_of_any_shape(outline)
        return list(min(options, key=lambda option: option[0])[1:])

    def _cost_of_door(
        self, way: np.ndarray, wall: float, rank: int, frontage: float | None
    ) -> tuple[float, ...]:
        """A stand that was sold by its frontage opens there, and on the longest aisle."""
        aisle = np.ptp(self._line_at(way[0]), axis=0).sum()
        cost = np.abs(way[0] - way[-1]).sum() + rank * self.width - _LONG_WALL * wall
        if frontage is None:
            return (cost - _MAIN_AISLE * aisle,)
        is_a_side = abs(wall * self._grid.cell_size - frontage) > WOBBLE
        is_far = np.abs(way[0] - way[-1]).sum() > _ON_AN_AISLE * self.width
        return is_a_side, is_far, -round(aisle, 3), cost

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
        if not shapely.intersects_xy(self._space, *point):
            return None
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
        """On the map. None if it does not join all that a walker could."""
        fronts = (self.front_of(index, hints.get(index)) for index in self._reach.reached)
        exits = [self._way_out(*gate) for gate in self._reach.gates.items()]
        ways = [*(front[1] if front else None for front in fronts), *exits]
        ends = [None if way is None else way[-1].round(_DIGITS) for way in ways]
        # A gate that is on a centre line needs a node there.
        to_gates = [[self._line_at(way[0])[0], way[0]] for way in exits if way is not None]
        lines = self._with_room(np.concatenate([self._lines, np.reshape(to_gates, (-1, 2, 2))]))
        lines += [*self._jogs(), *(way for way in ways if way is not None)]
        lines = [line.round(_DIGITS) for line in lines]
        inner = None if any(end is None for end in ends) else self._graph_of(lines, ends)
        if not (inner := inner or self._graph_of(*self._joined(lines, ends))):
            return None
        stops = shapely.get_coordinates(
            self._grid.to_map(shapely.multipoints(inner.points[[*inner.doors, *inner.gates]]))
        )
        on_map = self._grid.to_map(shapely.multilinestrings(inner.lines))
        return self._with_stops(shapely.get_parts(on_map), stops)

    def _with_room(self, lines: np.ndarray) -> list[np.ndarray]:
        """Less their ends at the walls, where two may cross although nobody fits through."""
        parts = shapely.get_parts(shapely.multilinestrings(lines.round(_DIGITS)) & self._room)
        return [shapely.get_coordinates(part) for part in parts if part.length]

    def _graph_of(self, lines: list[np.ndarray], ends: Sequence) -> Graph | None:
        graph = self._with_stops(map(shapely.LineString, lines), ends)
        return graph if graph.joins(self._reach.pieces) else None

    def _with_stops(self, lines: Iterable[shapely.LineString], stops: Iterable) -> Graph:
        """`stops` are the doors, and then the gates."""
        places = list(map(place_of, stops))
        doors = dict(zip(self._reach.reached, places, strict=False))
        return Graph(lines, places[len(doors) :], doors)

    def _joined(self, lines: list[np.ndarray], ends: list) -> tuple[list[np.ndarray], list]:
        """With a way to each door and gate that has no end yet, and between loose pieces."""
        reach, grid = self._reach, self._grid
        known = shapely.points(np.reshape([end for end in ends if end is not None], (-1, 2)))
        joins = Joins(grid.to_blocks(reach.space), self.width, lines, known)
        strays = [number for number, end in enumerate(ends) if end is None]
        gates, groups, targets = list(reach.gates.items()), [], []
        for number in strays:
            if number < len(reach.reached):
                targets.append(grid.to_blocks(reach.shapes[reach.reached[number]]).boundary)
                groups.append(joins.landings(targets[-1], PAVED_HALF * self.width))
            else:
                entrance, start = gates[number - len(reach.reached)]
                gate, near = grid.to_blocks(entrance.point), grid.to_blocks(start)
                targets.append(gate if self._up_to_walls.covers(way_in(gate, near)) else near)
                groups.append(joins.start(np.array(near.coords[0])))
        ends, last_steps = list(ends), []
        for number, target, landing in zip(strays, targets, joins.join(groups), strict=True):
            ends[number] = np.array(shapely.shortest_line(target, shapely.Point(landing)).coords[0])
            last_steps.append(np.array([landing, ends[number]]))
        return [*joins.lines, *last_steps], ends

    @cached_property
    def _room(self) -> BaseGeometry:
        """Where the judge lets a centre line run."""
        return self._grid.to_blocks(self._reach.space.buffer(NOISE, quad_segs=1))

    @cached_property
    def _up_to_walls(self) -> BaseGeometry:
        """The floor, with the doors in its walls."""
        return self._floor.buffer(2 * NOISE / self._grid.cell_size)

    def _way_out(self, entrance: Entrance, start: shapely.Point) -> np.ndarray | None:
        """From a centre line to the gate itself, if the way there is on the floor."""
        if not len(self._lines):
            return None
        gate, near = (self._grid.points_in_blocks(point)[0] for point in (entrance.point, start))
        middle = nearest_point(grown(self.rectangles, -self.width / 2), near)
        axis = np.arange(2) == np.abs(gate - middle).argmax()
        inwards = [axis * np.where(middle >= gate, 1.0, -1.0)]
        if (foot := self._on_a_line(middle, inwards, _HEADINGS)) is None:
            return None
        square = np.where(axis, gate, middle)  # is passed over for a door in a corner
        ends = (
            (square, gate, middle)
            if math.dist(square, gate) < self.width / 4
            else (gate, square, middle)
        )
        floor = self._up_to_walls
        end = next(e for e in ends if e is middle or floor.covers(shapely.LineString([middle, e])))
        way = shapely.LineString([foot, middle, end])
        # Only the last steps may come nearer to a wall than half a width.
        last_steps = way_in(*shapely.points([gate, near])).buffer(self.width, quad_segs=2)
        is_clear = (way - last_steps - self._room).is_empty
        is_at_hand = way.distance(shapely.Point(near)) <= self.width
        return shapely.get_coordinates(way) if is_clear and is_at_hand else None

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


def longest_of(rectangles: np.ndarray) -> np.ndarray:
    sizes, kept = sides(rectangles), [NONE, NONE]  # by the axis that they run along
    for number in np.lexsort((-sizes.min(axis=1), -sizes.max(axis=1).round(3))):
        own, axis = rectangles[[number]], int(sizes[number].argmax())
        common = shared(own, kept[axis])[0]
        narrower = np.minimum(sizes[number].min(), sides(kept[axis])[:, 1 - axis])
        is_beside = sides(common)[:, 1 - axis] > _BESIDE * narrower
        spans = common[is_beside & (sides(common)[:, axis] > 0), axis::2]
        if np.diff(spans).sum() < _COVERED * sizes[number].max() or _has_gap(spans):
            kept[axis] = np.concatenate([kept[axis], own])
    return np.concatenate(kept)


def _has_gap(spans: np.ndarray) -> bool:
    """As a short cross aisle has, between those of the bays on either side."""
    starts, ends = np.sort(spans, axis=0).T
    return bool((starts[1:] > ends[:-1] + HAIR).any())
