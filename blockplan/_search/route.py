"""The parts of the objective that concern gates: the visit's order, and wishes to be near one."""

import math
from typing import NamedTuple

import numpy as np

from blockplan._model.problem import Problem
from blockplan._search.board import BORDER
from blockplan._search.compiled import inlined, kernel

# What a walk costs the objective for doubling back and for its length, tuned on a museum floor.
_BACKTRACKING, _LENGTH = 4.0, 0.25
_ALL_THE_WAY_BACK = 2.5  # how much more a saving counts that takes a wholly other order
_MOST_GREEDY = 24  # stops, beyond which the walk to the nearest each time is too slow to work out
_WINDOW = 8  # stops over which a better order is looked for


class Route(NamedTuple):
    stops: np.ndarray
    gates: np.ndarray  # (x, y)
    wishing: np.ndarray  # (entity, gate)
    wishes: np.ndarray
    # On plots, distances are looked up in these, and an entity's x is its plot. Otherwise empty.
    walks: np.ndarray
    gate_walks: np.ndarray


def new_route(problem: Problem) -> Route:
    number = {index: place for place, index in enumerate(problem.order)}
    wishing = [(number[entity], gate) for entity, gate, _ in problem.gate_wishes]
    return Route(
        np.array([number[index] for index in problem.stops], np.int64),
        np.ascontiguousarray(problem.gates + BORDER, dtype=float),
        np.array(wishing, np.int64).reshape(-1, 2),
        np.array([wish for _, _, wish in problem.gate_wishes], float),
        np.zeros((0, 0)),
        np.zeros((0, 0)),
    )


@kernel
def gate_bonus(route: Route, x: np.ndarray, y: np.ndarray, far: float, count: int) -> float:
    """For being near the gates wished for. One such wish counts like all of an entity's pairs."""
    bonus = 0.0
    for tie in range(len(route.wishes)):
        entity, gate = route.wishing[tie, 0], route.wishing[tie, 1]
        bonus += route.wishes[tie] * (1 - _from_gate(route, x, y, gate, entity) / far)
    return bonus / count


@inlined
def _from_gate(route: Route, x: np.ndarray, y: np.ndarray, gate: int, entity: int) -> float:
    if len(route.walks):
        return route.gate_walks[gate, int(x[entity])]
    return abs(x[entity] - route.gates[gate, 0]) + abs(y[entity] - route.gates[gate, 1])


@kernel
def _leg(route: Route, x: np.ndarray, y: np.ndarray, one: int, other: int) -> float:
    """Between two stops by their place in the order. Before the first and after the last is the
    nearest gate."""
    count, one, other = len(route.stops), min(one, other), max(one, other)
    if one >= 0 and other < count:
        a, b = route.stops[one], route.stops[other]
        if len(route.walks):
            return route.walks[int(x[a]), int(x[b])]
        return abs(x[a] - x[b]) + abs(y[a] - y[b])
    if (one < 0 and other >= count) or not len(route.gates):
        return 0.0
    stop, least = route.stops[other if one < 0 else one], 1e18
    for gate in range(len(route.gates)):
        least = min(least, _from_gate(route, x, y, gate, stop))
    return least


@kernel
def _greedy_walk(route: Route, x: np.ndarray, y: np.ndarray) -> float:
    """From the first stop always on to the nearest. It shows up an order that leads to a far door
    and all the way back, which no small change would shorten."""
    count, at, seen = len(route.stops), 0, 1
    length = _leg(route, x, y, at - 1, at)
    for _ in range(count - 1):
        least, nearest = 1e18, at
        for stop in range(count):
            leg = 1e18 if (seen >> stop) & 1 else _leg(route, x, y, at, stop)
            if leg < least:
                least, nearest = leg, stop
        at = nearest
        seen |= 1 << nearest
        length += least
    return length + _leg(route, x, y, at, count)


@kernel
def route_cost(route: Route, x: np.ndarray, y: np.ndarray) -> float:
    """Grows with the walk's length, and steeply with what a visitor could save by taking some
    stops in reverse, one of them elsewhere, or always the nearest."""
    count, length, saving = len(route.stops), 1e-9, 0.0
    for stop in range(count + 1):
        length += _leg(route, x, y, stop - 1, stop)
    for first in range(count):
        arrive, leave = _leg(route, x, y, first - 1, first), _leg(route, x, y, first, first + 1)
        skipped, best = arrive + leave - _leg(route, x, y, first - 1, first + 1), 0.0
        for other in range(max(-1, first - _WINDOW), min(count, first + _WINDOW)):
            if other != first and other != first - 1:
                cut = _leg(route, x, y, other, other + 1)
                onward = _leg(route, x, y, first, other + 1)
                best = max(best, skipped + cut - onward - _leg(route, x, y, other, first))
                if other > first:
                    best = max(best, arrive + cut - onward - _leg(route, x, y, first - 1, other))
        saving += best
    if count <= _MOST_GREEDY:
        saving += _ALL_THE_WAY_BACK * max(0.0, length - _greedy_walk(route, x, y))
    return _BACKTRACKING * saving / length / math.sqrt(count) + _LENGTH * math.log(length)
