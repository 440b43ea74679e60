"""The doorways, stairs and entrances of a building, each with the rooms that it joins."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import shapely
from shapely import Point

from blockplan._errors import InputError
from blockplan._model.building import Way
from blockplan._model.plots import Plot
from blockplan._model.shared_walls import shared_walls
from blockplan._read.maps.reader import MapReader, names_in, widths_in
from blockplan._read.maps.shapes import POINTS, parts
from blockplan._read.plots.levels import Levels, level_cells, way_levels
from blockplan._read.source import Source

_REACH = 0.5  # metres within which a way joins a room
_PORCH = 10.0  # metres within which an entrance that joins none leads to the nearest
_THICK_WALL = 1.5  # metres within which a doorway that joins none takes the two nearest


class _Spot(NamedTuple):
    point: Point
    name: str
    level: int
    to_level: str
    width: float | None
    place: str  # how messages name its feature


class WayReader:
    def __init__(self, rooms: Sequence[Plot], levels: Levels, maps: MapReader) -> None:
        self._rooms, self._levels, self._maps = rooms, levels, maps
        self._tree = shapely.STRtree([room.shape for room in rooms])

    def doorways(self, source: Source) -> list[Way]:
        ways, spots = [], self._spots(source)
        for spot in spots:
            rooms = self._rooms_at(spot.point, spot.level)
            if len(rooms := rooms or tuple(sorted(self._nearest(spot, _THICK_WALL)[:2]))) > 1:
                name = self._between(rooms)
                ways.append(Way("doorway", name, spot.point, rooms, spot.level, width=spot.width))
                continue
            near = f"only '{self._rooms[rooms[0]].name}'" if rooms else "no room"
            self._maps.log.warn(
                f"{spot.place}: the doorway joins nothing, for it has {near} within {_REACH:g} m"
                f"{self._on(spot.level)}. Move it into the wall between two rooms, or remove it."
            )
        return ways

    def assumed_doorways(self, drawn: Sequence[Way]) -> list[Way]:
        """In the shared walls of the rooms that have no doorway drawn."""
        served = {room for way in drawn for room in way.rooms}
        return [
            Way("doorway", self._between((a, b)), at, (a, b), self._rooms[a].level, is_assumed=True)
            for a, b, at in shared_walls(self._rooms)
            if not {a, b} <= served
        ]

    def stairs(self, source: Source) -> list[Way]:
        ways, log = [], self._maps.log
        for spot in self._spots(source, are_stairs=True):
            if (top := self._other_end(spot)) is None:
                continue
            ends = {level: self._rooms_at(spot.point, level) for level in (spot.level, top)}
            if lacking := [level for level, rooms in ends.items() if not rooms]:
                log.warn(
                    f"{spot.place}: the stair joins nothing, for it has no room within "
                    f"{_REACH:g} m{self._on(lacking[0])}. Move it, or add a passage there."
                )
                continue
            foot, head = (self._rooms[rooms[0]].name for rooms in ends.values())
            name, rooms = f"the stair from {foot} to {head}", (*ends[spot.level], *ends[top])
            ways.append(Way("stair", name, spot.point, rooms, spot.level, top, spot.width))
        return ways

    def entrances(self, source: Source) -> list[Way]:
        ways = []
        for number, spot in enumerate(self._spots(source), 1):
            nearest = self._nearest(spot, _PORCH)
            if not (rooms := self._rooms_at(spot.point, spot.level) or tuple(nearest[:1])):
                raise InputError(
                    f"{spot.place}: the entrance has no room within {_PORCH:g} m"
                    f"{self._on(spot.level)}. Move it onto the wall of the room that it leads into."
                )
            name = spot.name or f"Entrance {number}"
            ways.append(Way("entrance", name, spot.point, rooms, spot.level, width=spot.width))
        if not ways:
            raise InputError(f"{source.label} has no entrance on a floor with rooms. Add a point.")
        return ways

    def _other_end(self, spot: _Spot) -> int | None:
        levels, log = self._levels, self._maps.log
        if not spot.to_level and len(levels.names) == 2:
            return 1 - spot.level
        if not spot.to_level:
            log.problem(
                f"{spot.place}: the stair has no to_level. Give the floor that it leads to."
            )
        elif (level := levels.find(spot.to_level)) is None:
            log.warn(f"{spot.place}: the stair is ignored, for {levels.unknown(spot.to_level)}.")
        elif level == spot.level:
            log.problem(f"{spot.place}: the stair's to_level is its own level. Correct one.")
        else:
            return level
        return None

    def _spots(self, source: Source, are_stairs: bool = False) -> list[_Spot]:
        """One for each place, in an order that does not depend on the file's."""
        drawn = self._as_drawn(source, are_stairs)
        found = {(s.point.x, s.point.y, s.level, s.to_level): s for s in drawn}
        return [found[key] for key in sorted(found)]

    def _as_drawn(self, source: Source, are_stairs: bool) -> Iterator[_Spot]:
        layer, log = self._maps.features(source), self._maps.log
        names, widths = names_in(layer, required=False), widths_in(layer)
        usual = self._levels.of_features(layer, level_cells(layer), log)
        for n, ways in enumerate(way_levels(layer, self._levels, are_stairs)):
            for floor, top in ways:
                if (level := self._levels.find(floor) if floor else usual[n]) is None:
                    log.warn(f"{layer.feature(n)} is ignored, for {self._levels.unknown(floor)}.")
                    continue
                for point in parts(layer.shapes[n], POINTS) or [layer.shapes[n].centroid]:
                    yield _Spot(point, names[n], level, top, widths[n], layer.feature(n))

    def _rooms_at(self, point: Point, level: int, reach: float = _REACH) -> tuple[int, ...]:
        near = sorted(self._tree.query(point, "dwithin", reach).tolist())
        return tuple(room for room in near if self._rooms[room].level == level)

    def _nearest(self, spot: _Spot, reach: float) -> list[int]:
        near = self._rooms_at(spot.point, spot.level, reach)
        return sorted(near, key=lambda room: self._rooms[room].shape.distance(spot.point))

    def _between(self, rooms: Sequence[int]) -> str:
        return "the doorway between " + " and ".join(self._rooms[room].name for room in rooms)

    def _on(self, level: int) -> str:
        return f" on level {self._levels.names[level]}" if len(self._levels.names) > 1 else ""
