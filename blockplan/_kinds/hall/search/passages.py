"""Joins aisles to the doors and to each other, by ways of the full width."""

from heapq import heappop, heappush

import numpy as np

from blockplan._kinds.hall.problem import NARROWEST, Hall
from blockplan._kinds.hall.rectangles import NONE, grown, nearest_point, pieces, shared, sides
from blockplan._model.tolerances import HAIR


def from_doors(hall: Hall, aisles: np.ndarray) -> list[np.ndarray | None]:
    """A straight one is as wide as its door. None for a door that leads to no aisle."""
    ways = [_way(hall, door[:2], aisles) for door in hall.doors]
    for way, width in zip(ways, hall.doors[:, 2], strict=True):
        if way is not None and len(way) == 1:
            way[:] = grown(way, (width - hall.aisle) / 2 * (np.arange(2) == sides(way).argmin()))
    return ways


def joined(hall: Hall, planned: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The planned aisles with the passages that join them up, and the rectangles of it all that a
    walker can get to from a door. This is the search's quick test of what is reachable."""
    passable, piece, at_doors = _pieces(hall, planned)
    hub, links = passable[piece == at_doors[0]], [NONE]
    for number in dict.fromkeys([*at_doors, *piece]):
        if number != at_doors[0]:
            own = grown(passable[piece == number], -hall.aisle / 2)
            gaps = np.maximum(-sides(shared(own, hub)), 0).sum(axis=2)
            nearest = hub[gaps.min(axis=0).argmin()].reshape(2, 2)
            towards = np.clip(own[gaps.min(axis=1).argmin()].reshape(2, 2).mean(axis=0), *nearest)
            way = _way(hall, nearest_point(own, towards), hub)
            if way is not None or number in at_doors:  # a separate hall has its own doors
                links.append(NONE if way is None else way)
                hub = np.concatenate([hub, passable[piece == number]])
    if any(map(len, links)):
        planned = np.concatenate([planned, *links])
        passable, piece, at_doors = _pieces(hall, planned)
    return planned, passable[np.isin(piece, at_doors)]


def _pieces(hall: Hall, planned: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rectangles that are wide enough, the piece that each is in, and that of each door."""
    passable = hall.walkable.within(planned).rectangles(NARROWEST * hall.aisle)
    piece = pieces(passable, NARROWEST * hall.aisle)
    depth = sides(shared(grown(np.tile(hall.doors[:, :2], 2), hall.aisle), passable)).min(axis=2)
    return passable, piece, piece[depth.argmax(axis=1)]


def _way(hall: Hall, start: np.ndarray, goals: np.ndarray) -> np.ndarray | None:
    """The legs of the shortest way to any of the goals, where each leg costs an aisle's width.
    It is the A* search from room to room: inside one, any point is at most two legs away."""
    rooms, goals = (grown(each, -hall.aisle / 2) for each in (hall.rooms, goals))
    slack = (1 - NARROWEST) * hall.aisle / 2  # for rooms and aisles that rounding has narrowed

    def costs(steps: np.ndarray) -> np.ndarray:
        return np.asarray((np.abs(steps) + hall.aisle * (np.abs(steps) > HAIR)).sum(axis=-1))

    is_seen, waiting = np.zeros(len(rooms), bool), [(0.0, True, 0.0, [tuple(start.tolist())])]
    while waiting and len(goals):
        _, is_on_the_way, cost, path = heappop(waiting)
        if not is_on_the_way:
            legs = np.concatenate(np.sort([path[:-1], path[1:]], axis=0), axis=1)
            return grown(legs[sides(legs).max(axis=1) > HAIR], hall.aisle / 2)
        at = np.array(path[-1])
        own = ~is_seen & (
            np.abs(np.clip(at, rooms[:, :2], rooms[:, 2:]) - at).max(axis=1) < slack + HAIR
        )
        is_seen |= own
        for is_on_the_way, targets in (
            [(False, goals), (True, rooms[~is_seen])] if own.any() else ()
        ):
            common = shared(rooms[own], targets).reshape(-1, 4)
            common = common[sides(common).min(axis=1) > -slack]
            points = np.clip(at, common[:, :2], common[:, 2:])
            further = np.clip(points[:, None], goals[:, :2], goals[:, 2:]) - points[:, None]
            spent = cost + costs(points - at)
            hoped = (spent + is_on_the_way * costs(further).min(axis=1)).round(6)
            for hope, total, x, y in set(
                map(tuple, np.column_stack([hoped, spent, points]).tolist())
            ):
                heappush(waiting, (hope, is_on_the_way, total, [*path, (x, path[-1][1]), (x, y)]))
    return None
