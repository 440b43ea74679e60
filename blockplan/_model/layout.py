"""Layouts, and what is known of them. Geometry is in the site's metric CRS."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from shapely.geometry.base import BaseGeometry

from blockplan._model.allocation import Allocation, CurvePoint
from blockplan._model.brief import Brief
from blockplan._model.circulation import Circulation, RoomsDay
from blockplan._model.detours import Detours
from blockplan._model.grid import Grid
from blockplan._model.stands import Sign, Stand
from blockplan._model.tracks import Tracks
from blockplan._model.walkways import BusyDay, Network


@dataclass(frozen=True, kw_only=True)
class Scores:
    """A layout's unweighted scores, as docs/scores.md defines them."""

    fitness: float
    morans_i: float
    shape: float
    adjacency: float
    peak_crowding: float


@dataclass(frozen=True, eq=False)
class Layout:
    """One outline an entity, in the programme's order, with its scores."""

    label: str  # "Option 1", "Trade-off 3", or the name of the file that it came from
    shapes: tuple[BaseGeometry, ...]
    scores: Scores
    faults: tuple[str, ...] = ()  # the hard rules that it breaks, a sentence each
    network: Network | None = None
    log_objective: float | None = None  # of what the search maximised; None for a given layout
    lands: Mapping[str, BaseGeometry] = field(default_factory=dict)
    before: Network | None = None  # for an addition: the walkways of what stands, without it
    warnings: tuple[str, ...] = ()
    stands: tuple[Stand, ...] = ()  # on a floor, one for each entity
    signs: tuple[Sign, ...] = ()
    misfits: tuple[str, ...] = ()  # the entities whose outlines are not of the size they need
    allocation: Allocation | None = None  # with plots
    circulation: Circulation | None = None  # in a building, which has no `network`
    tracks: Tracks | None = None  # only where one floor is cut out, and cannot tell them itself

    @property
    def day(self) -> BusyDay | RoomsDay | None:
        walks = self.network or self.circulation
        return walks.day if walks else None

    @property
    def lack_of_room(self) -> float:
        """The share of walking over the limit, and a tenth of that of queues without room."""
        if not (self.network and (day := self.network.day)):
            return 0.0
        needed = sum(visits.room_needed for visits in day.visits)
        lacking = sum(max(0, visits.room_needed - visits.room.area) for visits in day.visits)
        return day.over_limit + 0.1 * lacking / (needed or 1)


@dataclass(frozen=True)
class Candidate:
    """A place for one entity."""

    shape: BaseGeometry
    rating: float  # the objective with the entity here, over that at the best place
    scores: Scores
    reasons: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Siting:
    """How good each place would be for one entity, with the others as in the first layout."""

    name: str
    ratings: np.ndarray  # [row, column] on the grid; NaN where it cannot stand
    candidates: tuple[Candidate, ...]  # distinct ones, the best first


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
    siting: Siting | None = None
    at_start: Mapping[str, float] | None = None  # with plots: `figures_of` the start
    curve: tuple[CurvePoint, ...] = ()  # the gain against the number of moves, the fewest first

    def warned(self, *warnings: str) -> Study:
        return replace(self, warnings=tuple(dict.fromkeys([*self.warnings, *warnings])))
