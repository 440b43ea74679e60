"""A layout's walkways, and what visitors meet on them. Lengths are metres and times minutes."""

from bisect import bisect_left
from dataclasses import dataclass, field

from shapely import LineString, Point, Polygon
from shapely.geometry.base import BaseGeometry

# The upper limits of A to E in people a minute a metre, for people who walk in groups.
LEVELS_OF_SERVICE = {"A": 1.6, "B": 10.0, "C": 20.0, "D": 36.0, "E": 59.0, "F": float("inf")}
NOT_AN_APPROVAL = "This is an estimate for early design, not a fire-code approval."


@dataclass(frozen=True)
class Segment:
    """A walkway's centre line between two junctions, doors or gates, or the ends of a pinch."""

    line: LineString
    flow: float  # the share of all trips that use it, 0 to 1
    near: str  # the nearest entity, by which a reader finds the segment
    is_existing: bool = False
    width: float = 0.0  # at its narrowest
    people: float | None = None  # a minute, on the design day

    @property
    def people_per_metre(self) -> float | None:
        return None if self.people is None else self.people / self.width

    @property
    def level_of_service(self) -> str | None:
        if (load := self.people_per_metre) is None:
            return None
        return list(LEVELS_OF_SERVICE)[bisect_left(list(LEVELS_OF_SERVICE.values()), load - 1e-9)]


@dataclass(frozen=True)
class Visits:
    """One entity in the busiest hour."""

    an_hour: float
    wait: float = 0.0
    demand: float = 0.0  # visits an hour if it had no wait
    in_queue: float = 0.0  # people
    room_needed: float = 0.0  # m², by the queue
    room: BaseGeometry = field(default_factory=Polygon)  # kept clear for it at the door


@dataclass(frozen=True)
class Bottleneck:
    """A place that is too narrow for its flow."""

    place: str
    point: Point
    people: float  # a minute
    width: float
    width_needed: float


@dataclass(frozen=True)
class Clearing:
    minutes: float | None  # None if some people have no way out
    limit: str  # what decides it
    closed_gate: str | None = None


@dataclass(frozen=True, kw_only=True)
class BusyDay:
    """The busiest hour of the design day."""

    walks_a_minute: float
    mean_walk: float  # over all walks, those to and from the gates too
    walking: float  # the shares of visitors' time, which sum to 1
    waiting: float
    visiting: float
    over_limit: float  # the share of all metres walked that is above flow_limit
    visits: tuple[Visits, ...]  # in the programme's order
    bottlenecks: tuple[Bottleneck, ...]  # the worst first
    clearing: Clearing
    clearing_less_a_gate: Clearing


@dataclass(frozen=True)
class Network:
    """The walkways of a layout."""

    paving: BaseGeometry
    segments: tuple[Segment, ...]  # the busiest first
    doors: tuple[Point | None, ...]  # on each entity's wall; None if it cannot be reached
    mean_walk: float  # between attractions, weighted by trips
    longest_exit_walk: float  # from the remotest door to its nearest entrance
    detour: float  # mean over pairs of doors: the walk over the shortest way across open land
    dead_end_doors: float = 0.0  # their share of all doors
    day: BusyDay | None = None
    route: LineString | None = None  # from a gate, by each stop in its order, to a gate
    new_paving: BaseGeometry | None = None  # where there are existing paths
    arrivals: tuple[float, ...] = ()  # each entity's share of all visits
    passing: tuple[float, ...] = ()  # on a floor: the share of all walks that pass each entity

    def busiest(self, count: int) -> list[Segment]:
        """One for each entity that it is near, for a busy street is many segments in a row."""
        first: dict[str, Segment] = {}
        for segment in self.segments:
            first.setdefault(segment.near, segment)
        return list(first.values())[:count]


@dataclass(frozen=True)
class DrawnWalkways:
    """Those that come with a layout. Lines and doors are there if blockplan wrote the file."""

    paving: BaseGeometry
    lines: tuple[LineString, ...] = ()
    doors: tuple[Point | None, ...] = ()
    widths: tuple[float, ...] = ()  # of each line, if they are known
    is_to_mend: bool = False  # what no longer fits is to be laid anew, and is no fault


@dataclass(frozen=True)
class Reach:
    """The entities, by name, that walkways fail to reach."""

    by_any: tuple[str, ...]
    by_drawn: tuple[str, ...] = ()  # by those that were drawn with the layout
    shut: str = ""  # a sentence on any gates that are blocked
