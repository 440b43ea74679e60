"""The way to the steps of a plan's own kind of job."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError, NoLayoutError
from blockplan._feasibility.contradictions import contradictions
from blockplan._kinds.posed import Posed, Refusal
from blockplan._model.allocation import Shortage
from blockplan._model.brief import Brief
from blockplan._model.circulation import Circulation
from blockplan._model.grid import Grid
from blockplan._model.kind import Kind
from blockplan._model.layout import Study
from blockplan._model.problem import Found
from blockplan._model.stands import Sign, Stand
from blockplan._model.walkways import DrawnWalkways, Network

if TYPE_CHECKING:
    from blockplan._kinds.builder import Builder
    from blockplan._walkways.reach import Reachable


def grid_for(brief: Brief) -> Grid:
    return import_module(f"{brief.kind.home}.pose").grid_for(brief)


def pose(study: Study) -> Posed | Refusal:
    if reasons := contradictions(study.brief, study.grid):
        return Refusal(reasons)
    try:
        return import_module(f"{study.brief.kind.home}.pose").pose(study)
    except (InputError, NoLayoutError) as error:
        return Refusal([str(error)], type(error))


def builder_of(kind: Kind) -> type[Builder]:
    return import_module(f"{kind.home}.builder").BUILDER


def network(
    reach: Reachable, grid: Grid, drawn: DrawnWalkways | None, found: Found | None
) -> tuple[Network, tuple[str, ...]]:
    """The walkways that were `drawn` with a layout, those that it was `found` for, or new ones.
    With them come the names of the entities that the drawn ones fail to reach."""
    home = reach.brief.kind.network_home or reach.brief.kind.home
    return import_module(f"{home}.network").network(reach, grid, drawn, found)


def stands(
    brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry], plots: Sequence[int] = ()
) -> tuple[tuple[Stand, ...], tuple[Sign, ...]]:
    """Booths have their own numbers. Else only a floor has any, and aisles with letters."""
    if brief.kind.has_rooms:
        return (), ()
    if brief.kind.has_plots:
        return import_module(f"{brief.kind.home}.numbering").stands_on(brief, plots), ()
    if not brief.kind.is_floor:
        return (), ()
    return import_module(f"{brief.kind.home}.numbering").stands_of(brief, grid.angle, shapes)


def circulation(brief: Brief, plots: Sequence[int]) -> Circulation | None:
    """What `network` is for a building."""
    if (building := brief.site.building) is None:
        return None
    from blockplan._visitors import in_rooms

    return in_rooms.circulation(brief, building, plots)


def shortages(brief: Brief) -> list[Shortage]:
    """The groups of entities that compete for too few plots."""
    if not (brief.kind.has_plots and brief.entities):
        return []
    return import_module(f"{brief.kind.home}.refusals").shortages(brief)
