"""What visitors meet on a network in the busiest hour."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Point
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entrance
from blockplan._model.walkways import Bottleneck, BusyDay, Visits
from blockplan._walkways.clearing import Exits
from blockplan._walkways.footfall import SPEED, mean_length
from blockplan._walkways.graph import Graph
from blockplan._walkways.ground import width_of
from blockplan._walkways.paving import Gauge
from blockplan._walkways.queue_room import ROOM_A_PERSON, queue_room
from blockplan._walkways.queues import SteadyState
from blockplan._walkways.traffic import Traffic, width_for

_ROUNDING = 1.005  # a flow this little over the limit is the measurement's doing


@dataclass(frozen=True)
class Stretches:
    """A paved network, with a value for each of its graph's edges."""

    graph: Graph
    entrances: Sequence[Entrance]  # of the graph's gates
    widths: np.ndarray
    pinches: np.ndarray  # where each is narrowest
    gauge: Gauge
    near: Sequence[str]  # the nearest entity's name
    free_ground: BaseGeometry  # on which a queue may stand


def busy_day(
    brief: Brief,
    shapes: Sequence[BaseGeometry],
    stretches: Stretches,
    traffic: Traffic,
    state: SteadyState,
) -> BusyDay:
    graph, visitors = stretches.graph, brief.plan.visitors or 1
    mean_walk = mean_length(state.trips, traffic.footfall.walks)
    walked = traffic.people * graph.lengths
    over = stretches.gauge.share_below(traffic.people / brief.plan.flow_limit / _ROUNDING)
    names = [*_places(brief, stretches), *(entrance.name for entrance in stretches.entrances)]
    gate_widths = np.array(
        [
            entrance.width or _width_at(graph, stretches.widths, gate, width_of(brief))
            for entrance, gate in zip(stretches.entrances, graph.gates, strict=True)
        ]
    )
    at_doors = state.arrivals * (traffic.minutes + state.waits + mean_walk / SPEED)
    doors = [brief.entities[index].name for index in graph.door_places]
    exits = Exits(graph, at_doors, stretches.widths, gate_widths, [*names, *doors])
    at_gates = state.walks_a_minute * state.trips[: len(graph.gates)].sum(axis=1)
    return BusyDay(
        walks_a_minute=state.walks_a_minute,
        mean_walk=mean_walk,
        walking=state.walks_a_minute * mean_walk / SPEED / visitors,
        waiting=float(state.arrivals @ state.waits) / visitors,
        visiting=float(state.arrivals @ traffic.minutes) / visitors,
        over_limit=float(walked @ over / (walked.sum() or 1)),
        visits=tuple(_visits(brief, shapes, stretches, state)),
        bottlenecks=_bottlenecks(
            brief,
            names,
            np.concatenate([stretches.pinches, graph.points[graph.gates]]),
            np.concatenate([traffic.people, at_gates]),
            np.concatenate([stretches.widths, gate_widths]),
        ),
        clearing=exits.with_all_open(),
        clearing_less_a_gate=exits.less_the_widest(),
    )


def _places(brief: Brief, stretches: Stretches) -> Iterator[str]:
    kind = "aisle" if brief.plan.indoor else "walkway"
    on_bridge = shapely.intersects_xy(brief.site.water, *stretches.pinches.T)
    for near, is_bridge in zip(stretches.near, on_bridge, strict=True):
        yield f"the {'bridge' if is_bridge else kind} by {near}"


def _width_at(graph: Graph, widths: np.ndarray, node: int, least: float) -> float:
    return float(widths[(graph.edges == node).any(axis=1)].max(initial=least))


def _bottlenecks(
    brief: Brief, names: Sequence[str], points: np.ndarray, people: np.ndarray, widths: np.ndarray
) -> tuple[Bottleneck, ...]:
    """The worst of those that are close together or by one entity."""
    found: list[Bottleneck] = []
    needed = width_for(brief, people)
    for n in np.argsort(-people / widths):
        place = Bottleneck(
            names[n], Point(points[n]), *map(float, (people[n], widths[n], needed[n]))
        )
        is_new = all(
            other.place != place.place and other.point.distance(place.point) > 5 * width_of(brief)
            for other in found
        )
        if place.people > _ROUNDING * brief.plan.flow_limit * place.width and is_new:
            found.append(place)
    return tuple(found)


def _visits(
    brief: Brief,
    shapes: Sequence[BaseGeometry],
    stretches: Stretches,
    state: SteadyState,
) -> list[Visits]:
    graph, free = stretches.graph, stretches.free_ground
    visits = [Visits(0.0)] * len(brief.entities)
    for door, (index, place) in enumerate(graph.door_places.items()):
        arrivals, wait = float(state.arrivals[door]), float(state.waits[door])
        needed, room = ROOM_A_PERSON * arrivals * wait, shapely.Polygon()
        if needed >= ROOM_A_PERSON:
            least = width_of(brief)
            reach = least + _width_at(graph, stretches.widths, graph.doors[door], least)
            room = queue_room(needed, Point(place), shapes[index], free, reach)
            free = free.difference(room)
        demand = 60 * float(state.demand[door])
        visits[index] = Visits(60 * arrivals, wait, demand, arrivals * wait, needed, room)
    return visits
