"""Visitors in a building: the walks of `footfall`, from the middle of one room to another."""

import math
from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from blockplan._model.brief import Brief
from blockplan._model.building import OUTSIDE, Building
from blockplan._model.circulation import QUIET, Circulation, Leg, RoomsDay
from blockplan._model.graph import route_to
from blockplan._model.walkways import Bottleneck, Visits
from blockplan._rules.crowds import CAPACITY, DURATION
from blockplan._rules.order import stops_of
from blockplan._visitors.bottlenecks import is_over_limit
from blockplan._visitors.footfall import mean_of_trips, minutes_to_walk, pulls, shares, trips_of
from blockplan._visitors.queues import SteadyState, steady_state
from blockplan._visitors.routes import Routes

_WIDTH_STEP = 0.1  # metres, up to which the width that a doorway needs is rounded


def circulation(brief: Brief, building: Building, plots: Sequence[int]) -> Circulation:
    at, gates, crossings = np.array(plots), building.gates, building.crossings
    origins = np.concatenate([gates, at])
    routes = Routes(crossings.edges, crossings.metres, len(building.points), origins)
    # Nobody walks between two rooms that no entrance leads to.
    walks = np.where(building.is_reached[at], routes.totals[:, at], np.inf)
    pull = pulls(walks, brief.attraction, math.sqrt(building.areas.sum()) / 2)
    state = _steady_state(brief, pull, walks)
    trips = state.trips if state else trips_of(shares(pull), brief.attraction)
    loads, is_inside = routes.loads(at, trips), crossings.rooms != OUTSIDE
    passing = np.bincount(crossings.rooms[is_inside], loads[is_inside], len(building.rooms))
    flows = _flows(building, loads, trips[: len(gates)].sum(axis=1))
    inner, to_exits = flows[: -len(gates)], walks[: len(gates)].min(axis=0)
    route, length = _route(building, at[stops_of(brief)])
    return Circulation(
        crowding=building.blur(len(at))[:, at] @ shares(brief.attraction),
        passing=passing,
        flows=flows,
        crossing_flows=loads,
        quiet_rooms=float((passing[at] < QUIET).mean()),
        busiest=int(inner.round(9).argmax()) if len(inner) else None,
        mean_walk=mean_of_trips(trips[len(gates) :], walks[len(gates) :]),
        longest_exit_walk=float(to_exits[np.isfinite(to_exits)].max(initial=0)),
        route=route,
        route_length=length,
        day=_day(brief, building, state, walks, flows) if state else None,
    )


def _flows(building: Building, loads: np.ndarray, from_gates: np.ndarray) -> np.ndarray:
    """A walk through a way has two edges there, and one that begins at an entrance has one."""
    ends = np.bincount(building.crossings.edges.ravel(), loads.repeat(2), len(building.points))
    ends[building.gates] += from_gates
    return ends[len(building.rooms) :] / 2


def _minutes(brief: Brief) -> np.ndarray:
    return np.array([DURATION.of(entity) or brief.plan.visit_minutes for entity in brief.entities])


def _steady_state(brief: Brief, pull: np.ndarray, walks: np.ndarray) -> SteadyState | None:
    if not (visitors := brief.plan.visitors) or not pull.any():
        return None
    capacity = np.array([CAPACITY.of(entity) or math.inf for entity in brief.entities]) / 60
    on_foot = minutes_to_walk(np.where(np.isfinite(walks), walks, 0))
    return steady_state(visitors, pull, on_foot, brief.attraction, _minutes(brief), capacity)


def _day(
    brief: Brief, building: Building, state: SteadyState, walks: np.ndarray, flows: np.ndarray
) -> RoomsDay:
    visitors, mean_walk = brief.plan.visitors or 1, mean_of_trips(state.trips, walks)
    rows = np.column_stack([state.arrivals, state.waits, state.demand]).tolist()
    return RoomsDay(
        walks_a_minute=state.walks_a_minute,
        mean_walk=mean_walk,
        walking=float(state.walks_a_minute * minutes_to_walk(np.array(mean_walk))) / visitors,
        waiting=float(state.arrivals @ state.waits) / visitors,
        visiting=float(state.arrivals @ _minutes(brief)) / visitors,
        visits=tuple(Visits(60 * rate, wait, 60 * due, rate * wait) for rate, wait, due in rows),
        bottlenecks=_bottlenecks(brief, building, state.walks_a_minute * flows),
    )


def _bottlenecks(brief: Brief, building: Building, people: np.ndarray) -> tuple[Bottleneck, ...]:
    widths = np.array([way.width or np.inf for way in building.ways])
    needed = (np.ceil(people / brief.plan.flow_limit / _WIDTH_STEP) * _WIDTH_STEP).round(6)
    narrow = np.flatnonzero(is_over_limit(brief, people, widths))
    figures = np.column_stack([people, widths, needed]).tolist()
    return tuple(
        Bottleneck(building.ways[n].name, building.ways[n].point, *figures[n])
        for n in sorted(narrow, key=lambda n: -people[n] / widths[n])
    )


def _route(building: Building, stops: np.ndarray) -> tuple[tuple[Leg, ...], float | None]:
    """From the nearest entrance, and back to one. There is none if a stop cannot be reached."""
    if len(stops) < 2 or not building.is_reached[stops].all():
        return (), None
    previous = dijkstra(building.graph, False, stops, return_predecessors=True)[1]
    first, last = building.gates[building.gate_walks[:, stops[[0, -1]]].argmin(axis=0)]
    nodes = route_to(previous[0], first)[::-1]
    for tree, end in zip(previous, [*stops[1:], last], strict=True):
        nodes += route_to(tree, end)[1:]
    crossings, steps, metres = building.crossings, [], 0.0
    edge_of = {(a, b): edge for edge, (a, b) in enumerate(crossings.edges.tolist())}
    for a, b in pairwise(nodes):
        edge = edge_of[min(a, b), max(a, b)]
        steps.append((building.level_of(edge), crossings.paths[edge][:: 1 if a < b else -1]))
        metres += float(crossings.metres[edge])
    legs = (
        Leg(level, shapely.LineString(np.concatenate([path for _, path in own])))
        for level, own in groupby(steps, key=lambda step: step[0])
    )
    return tuple(Leg(level, shapely.remove_repeated_points(line)) for level, line in legs), metres
