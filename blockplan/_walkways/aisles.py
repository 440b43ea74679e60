"""The straight aisles of an indoor layout, found in its free floor. All in block coordinates."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import combinations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entrance
from blockplan._model.floor import floor_of
from blockplan._model.grid import Grid
from blockplan._model.outlines import NOISE
from blockplan._walkways.graph import Graph, Place, place_of
from blockplan._walkways.ground import open_gates, open_ground, width_of

_DIGITS = 6
_ALONG_A_WALL = (0.5, 0.3, 0.7, 0.12, 0.88)  # where a door may be, the best first


class Aisles:
    def __init__(self, brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry | None]) -> None:
        self._brief, self._grid, self._shapes = brief, grid, shapes
        self.width = width_of(brief) / grid.cell_size
        self._slack = 2 * NOISE / grid.cell_size
        self._floor = grid.to_blocks(open_ground(brief, shapes))
        # Where the middle of a square of the aisles' width can be.
        self.space = self._floor.buffer(self._slack - self.width / 2, join_style="mitre")
        shapely.prepare(self.space)
        self.rectangles = self._longest(
            floor_of(self._floor, grid).rectangles(self.width - self._slack)
        )
        self._lines = np.array([_centre_line(each) for each in self.rectangles]).reshape(-1, 2, 2)

    @staticmethod
    def _longest(rectangles: np.ndarray) -> np.ndarray:
        """One is left out if most of its centre line lies in longer ones that run the same way."""
        sides, kept = rectangles[:, 2:] - rectangles[:, :2], np.zeros((0, 5))
        for number in np.lexsort((-sides.min(axis=1), -sides.max(axis=1).round(3))):
            own, axis = rectangles[number], int(sides[number].argmax())
            alike = kept[kept[:, 4] == axis]
            shared = np.minimum(alike[:, 2:4], own[2:]) - np.maximum(alike[:, :2], own[:2])
            is_beside = shared[:, 1 - axis] > 0.3 * np.minimum(
                sides[number].min(), alike[:, 3 - axis] - alike[:, 1 - axis]
            )
            if np.maximum(shared[is_beside, axis], 0).sum() < 0.7 * sides[number].max():
                kept = np.vstack([kept, [*own, axis]])
        return kept[:, :4]

    def drop_niches(self) -> None:
        """A gap in a row is floor to let, and no aisle, unless some entity is reached only by
        it."""
        low, high = self.rectangles[:, :2], self.rectangles[:, 2:]
        meet = (np.minimum(high[:, None], high) - np.maximum(low[:, None], low)).min(
            axis=2
        ) > self._slack
        is_aisle = meet.sum(axis=1) > 2  # itself, and one to come by and one to leave by
        lines, self._lines = self._lines, self._lines[is_aisle]
        placed = (index for index, shape in enumerate(self._shapes) if shape)
        if is_aisle.any() and all(self.way_in(index) is not None for index in placed):
            self.rectangles = self.rectangles[is_aisle]
        else:
            self._lines = lines

    @cached_property
    def gates(self) -> dict[Entrance, np.ndarray]:
        """For each entrance that is not blocked, the middle of the first square of floor inside."""
        space = self._floor.buffer(1e-7 - self.width / 2, join_style="mitre")
        space = self.space if space.is_empty else space
        shapes = [shape or shapely.Polygon() for shape in self._shapes]
        starts = open_gates(self._brief, shapes, self._grid.to_map(space))
        return {e: np.array(self._grid.to_blocks(p).coords[0]) for e, p in starts.items()}

    def way_in(self, index: int, hint: Place | None = None) -> np.ndarray | None:
        """From the centre line of an aisle straight to the entity's door."""
        outline = shapely.orient_polygons(self._grid.to_blocks(self._shapes[index])).simplify(
            self._slack
        )
        corners = shapely.get_coordinates(shapely.get_exterior_ring(shapely.get_parts(outline)[0]))
        starts, walls = corners[:-1], np.diff(corners, axis=0)
        outwards = walls[:, ::-1] * [1, -1] / np.maximum(np.hypot(*walls.T), 1e-9)[:, None]
        options = []
        for start, wall, normal in zip(starts, walls, outwards, strict=True):
            if np.abs(normal).max() < 0.999:
                continue
            shares = list(_ALONG_A_WALL)
            if hint is not None:
                shares.insert(0, np.clip((hint - start) @ wall / (wall @ wall), 0, 1))
            for rank, share in enumerate(shares):
                door = start + share * wall
                if (way := self._to_a_line(door, normal.round(), self.width / 2)) is not None:
                    cost = (
                        np.abs(way[0] - door).sum() + rank * self.width - 0.2 * np.abs(wall).sum()
                    )
                    options.append((cost if hint is None else np.abs(door - hint).sum(), way))
                    break
        return min(options, key=lambda option: option[0])[1] if options else None

    def _to_a_line(
        self, point: np.ndarray, heading: np.ndarray, margin: float
    ) -> np.ndarray | None:
        """To the first centre line that runs across this heading, if a walker can get there."""
        axis, lines = int(abs(heading[1])), self._lines
        ahead = (lines[:, 0, axis] - point[axis]) * heading[axis]
        is_met = (lines[:, 0, axis] == lines[:, 1, axis]) & (ahead > margin - 2 * self._slack)
        is_met &= (lines[:, 0, 1 - axis] <= point[1 - axis]) & (
            point[1 - axis] <= lines[:, 1, 1 - axis]
        )
        if not is_met.any():
            return None
        foot = point.copy()
        foot[axis] = lines[is_met, 0, axis][ahead[is_met].argmin()]
        walk = shapely.MultiPoint([point + heading * margin, foot]).convex_hull
        return np.array([foot, point]) if self.space.covers(walk) else None

    def graph(self, hints: Mapping[int, Place]) -> tuple[Graph, list[Entrance]] | None:
        """On the map. None if some entity or open gate is on no straight aisle."""
        doors = {index: self.way_in(index, hints.get(index)) for index in range(len(self._shapes))}
        gates = {entrance: self._way_out(entrance, start) for entrance, start in self.gates.items()}
        ways = [way for way in (*doors.values(), *gates.values()) if way is not None]
        if not gates or len(ways) < len(doors) + len(gates):
            return None
        drawn = (
            shapely.LineString(way.round(_DIGITS)) for way in (*self._lines, *self._jogs(), *ways)
        )
        ends = [place_of(way[-1].round(_DIGITS)) for way in ways]
        inner = Graph(drawn, ends[len(doors) :], dict(enumerate(ends[: len(doors)])))
        if not inner.reaches_all:
            return None
        stops = shapely.get_coordinates(self._grid.to_map(shapely.multipoints(ends)))
        places = list(map(place_of, stops))
        lines = map(self._grid.to_map, inner.lines)
        return Graph(lines, places[len(doors) :], dict(enumerate(places[: len(doors)]))), list(
            gates
        )

    def _way_out(self, entrance: Entrance, start: np.ndarray) -> np.ndarray | None:
        """From a centre line to the gate itself, if that is on the floor."""
        gate = np.array(self._grid.to_blocks(entrance.point).coords[0])
        headings = np.array([(1.0, 0), (-1, 0), (0, 1), (0, -1)])
        ways = [way for each in headings if (way := self._to_a_line(start, each, 0)) is not None]
        if not ways:
            return None
        way = min(ways, key=lambda way: np.abs(way[0] - start).sum())
        axis = int(np.abs(gate - start).argmax())
        end = np.where(np.arange(2) == axis, gate, start)
        is_on_floor = self._floor.buffer(self._slack).covers(
            shapely.MultiPoint([start, end]).convex_hull
        )
        return np.vstack([way, end]) if is_on_floor else way

    def _jogs(self) -> list[np.ndarray]:
        """Where two aisles open into each other, but their centre lines do not meet."""
        jogs, lines = [], shapely.linestrings(self._lines)
        for one, other in combinations(range(len(lines)), 2):
            both = self.rectangles[[one, other]]
            low, high = both[:, :2].max(axis=0), both[:, 2:].min(axis=0)
            if (high - low).min() >= self.width - self._slack and not lines[one].intersects(
                lines[other]
            ):
                middle = (low + high) / 2
                feet = [np.clip(middle, *self._lines[each]) for each in (one, other)]
                jogs.append(np.array([feet[0], middle, feet[1]]))
        return jogs

    def paving(self) -> BaseGeometry:
        """On the map: all floor that the aisles' width can reach from a gate."""
        parts = shapely.get_parts(self.space)
        starts = shapely.multipoints(np.reshape(list(self.gates.values()), (-1, 2)))
        reached = shapely.multipolygons(parts[shapely.dwithin(parts, starts, self._slack)])
        swept = reached.buffer(self.width / 2, join_style="mitre").intersection(self._floor)
        opened = swept.buffer(-self._slack, join_style="mitre").buffer(
            self._slack, join_style="mitre"
        )
        return self._grid.to_map(opened.intersection(swept))


def _centre_line(rectangle: np.ndarray) -> np.ndarray:
    ends, axis = (
        rectangle.reshape(2, 2).copy(),
        int(np.diff(rectangle.reshape(2, 2), axis=0).argmax()),
    )
    ends[:, 1 - axis] = ends[:, 1 - axis].mean()
    return ends
