"""What visitors meet on a network in the busiest hour."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Point
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entrance
from blockplan._model.graph import Graph
from blockplan._model.land import width_of
from blockplan._model.walkways import BusyDay, Segment, Visits
from blockplan._visitors.bottlenecks import bottlenecks, is_over_limit, name_of, place_at
from blockplan._visitors.clearing import Exits
from blockplan._visitors.footfall import mean_of_trips, minutes_to_walk
from blockplan._visitors.queue_room import ROOM_A_PERSON, queue_room
from blockplan._visitors.queues import SteadyState
from blockplan._visitors.traffic import Traffic


@dataclass(frozen=True)
class Stretches:
    """A paved network."""

    graph: Graph
    entrances: Sequence[Entrance]  # of the graph's gates
    narrowest: Sequence[Segment]  # the narrowest part of each edge
    over_limit: Sequence[Segment]  # all parts that are too narrow for their flow
    free_ground: BaseGeometry  # on which a queue may stand

    def width_at(self, node: int) -> float:
        edges = np.flatnonzero((self.graph.edges == node).any(axis=1)).tolist()
        return max((self.narrowest[edge].width for edge in edges), default=0.0)


def busy_day(
    brief: Brief,
    shapes: Sequence[BaseGeometry],
    stretches: Stretches,
    traffic: Traffic,
    state: SteadyState,
) -> BusyDay:
    graph, visitors, walks = stretches.graph, brief.plan.visitors or 1, traffic.footfall.walks
    walking = mean_of_trips(state.trips, minutes_to_walk(walks))
    # A gate without a width is as wide as its walkway, but a door in a wall cannot grow.
    usual = [0 if brief.kind.is_floor else stretches.width_at(gate) for gate in graph.gates]
    given = zip(stretches.entrances, usual, strict=True)
    widths = np.array([entrance.width or width or width_of(brief) for entrance, width in given])
    gates = [entrance.name for entrance in stretches.entrances]
    at_gates = state.walks_a_minute * state.trips[: len(gates)].sum(axis=1)
    # Where a link begins, those who change halls pass too, and those who take it at once do not.
    for gate in np.flatnonzero(graph.degrees(graph.is_link)[graph.gates]):
        is_inner = (graph.edges == graph.gates[gate]).any(axis=1) & ~graph.is_link
        at_gates[gate] = traffic.people[is_inner].sum()
    narrow_gates = [
        place_at(brief, gates[n], Point(graph.gate_places[n]), at_gates[n], widths[n])
        for n in np.flatnonzero(is_over_limit(brief, at_gates, widths))
    ]
    names = [name_of(brief, part) for part in stretches.narrowest] + gates
    names += [brief.entities[index].name for index in graph.door_places]
    at_doors = state.arrivals * (traffic.minutes + state.waits + walking)
    exits = Exits(graph, at_doors, np.array([s.width for s in stretches.narrowest]), widths, names)
    crowded = sum((part.people or 0) * part.line.length for part in stretches.over_limit)
    return BusyDay(
        walks_a_minute=state.walks_a_minute,
        mean_walk=mean_of_trips(state.trips, walks),
        walking=state.walks_a_minute * walking / visitors,
        waiting=float(state.arrivals @ state.waits) / visitors,
        visiting=float(state.arrivals @ traffic.minutes) / visitors,
        over_limit=float(crowded / (traffic.people @ graph.metres or 1)),
        visits=tuple(_visits(brief, shapes, stretches, state)),
        bottlenecks=bottlenecks(brief, narrow_gates, stretches.over_limit),
        clearing=exits.with_all_open(),
        clearing_less_a_gate=exits.less_the_widest(),
    )


def _visits(
    brief: Brief,
    shapes: Sequence[BaseGeometry],
    stretches: Stretches,
    state: SteadyState,
) -> list[Visits]:
    graph, free = stretches.graph, stretches.free_ground
    visits, at_doors = [Visits(0.0)] * len(brief.entities), state.arrivals
    for door, (index, place) in enumerate(graph.door_places.items()):
        arrivals, wait = float(at_doors[door]), float(state.waits[door])
        needed, room = ROOM_A_PERSON * arrivals * wait, shapely.Polygon()
        if needed >= ROOM_A_PERSON:
            reach = width_of(brief) + stretches.width_at(graph.doors[door])
            room = queue_room(needed, Point(place), shapes[index], free, reach)
            free = free.difference(room)
        demand = 60 * float(state.demand[door])
        visits[index] = Visits(60 * arrivals, wait, demand, arrivals * wait, needed, room)
    return visits
