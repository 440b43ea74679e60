"""The way to the steps of a plan's own kind of job."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError, NoLayoutError
from blockplan._feasibility.contradictions import contradictions
from blockplan._kinds.posed import Posed, Refusal
from blockplan._model.brief import Brief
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
    return import_module(f"{reach.brief.kind.home}.network").network(reach, grid, drawn, found)


def stands(
    brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry]
) -> tuple[tuple[Stand, ...], tuple[Sign, ...]]:
    """Only a floor has numbers, and aisles with letters."""
    if not brief.kind.is_floor:
        return (), ()
    return import_module(f"{brief.kind.home}.numbering").stands_of(brief, grid.angle, shapes)
