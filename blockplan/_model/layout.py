"""Layouts, and what is known of them. Geometry is in the site's metric CRS."""

from __future__ import annotations

from dataclasses import dataclass, replace

from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.detours import Detours
from blockplan._model.grid import Grid


@dataclass(frozen=True, kw_only=True)
class Scores:
    """A layout's unweighted scores, as docs/scores.md defines them."""

    fitness: float
    morans_i: float
    shape: float
    adjacency: float
    peak_crowding: float


@dataclass(frozen=True)
class Segment:
    """A walkway's centre line between two junctions, doors or gates."""

    line: LineString
    flow: float  # the share of all trips that use it, 0 to 1
    near: str  # the nearest entity, by which a reader finds the segment
    is_existing: bool = False


@dataclass(frozen=True)
class Network:
    """The walkways of a layout."""

    paving: BaseGeometry
    segments: tuple[Segment, ...]  # the busiest first
    doors: tuple[Point | None, ...]  # on each entity's wall; None if it cannot be reached
    mean_walk: float  # metres between attractions, weighted by trips
    longest_exit_walk: float  # metres from the remotest door to its nearest entrance
    detour: float  # mean over pairs of doors: the walk over the shortest way across open land

    def busiest(self, count: int) -> list[Segment]:
        """One for each entity that it is near, for a busy street is many segments in a row."""
        first = {segment.near: segment for segment in reversed(self.segments)}
        return sorted(first.values(), key=lambda segment: -segment.flow)[:count]


@dataclass(frozen=True)
class Reach:
    """The entities, by name, that walkways fail to reach."""

    by_any: tuple[str, ...]
    by_drawn: tuple[str, ...] = ()  # by those that were drawn with the layout


@dataclass(frozen=True, eq=False)
class Layout:
    """One outline an entity, in the programme's order, with its scores."""

    label: str  # "Option 1", "Trade-off 3", or the name of the file that it came from
    shapes: tuple[BaseGeometry, ...]
    scores: Scores
    faults: tuple[str, ...] = ()  # the hard rules that it breaks, a sentence each
    network: Network | None = None
    log_objective: float | None = None  # of what the search maximised; None for a given layout


@dataclass(frozen=True)
class SearchRecord:
    """How a search went."""

    seed: int
    method: str
    seconds: float
    evaluations: int
    run_fitness: tuple[float, ...] = ()  # of each independent run that found a layout
    history: tuple[tuple[float, float], ...] = ()  # (seconds, best objective so far)
    was_stopped: bool = False


@dataclass(frozen=True, eq=False)
class Study:
    """Layouts of one brief: all that the writers are given."""

    brief: Brief
    grid: Grid
    layouts: tuple[Layout, ...]  # the best first and then its alternatives, or the given layouts
    trade_off: tuple[Layout, ...] = ()  # the Pareto set, the least crowded first
    existing: Layout | None = None  # what stands today, to set the others against
    search: SearchRecord | None = None  # None where layouts were only scored
    detours: Detours | None = None  # for distance = "walking"
    warnings: tuple[str, ...] = ()  # the brief's too

    def warned(self, *warnings: str) -> Study:
        return replace(self, warnings=tuple(dict.fromkeys([*self.warnings, *warnings])))
