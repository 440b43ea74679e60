"""Layouts, and what is known of them. Geometry is in the site's metric CRS."""

from __future__ import annotations

from dataclasses import dataclass, replace

from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.detours import Detours
from blockplan._model.grid import Grid
from blockplan._model.walkways import Network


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
