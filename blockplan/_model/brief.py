"""A plan as read: clean geometry in ground metres, and a programme that has been checked."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from shapely import Point, Polygon
from shapely.geometry.base import BaseGeometry

from blockplan._model.kind import Kind, kind_of
from blockplan._model.plan import Plan
from blockplan._model.plots import Plot
from blockplan._model.stands import Earlier

if TYPE_CHECKING:
    from pandas import DataFrame
    from pyproj import CRS

    from blockplan._model.building import Building


@dataclass(frozen=True)
class Entrance:
    name: str
    point: Point
    width: float | None = None  # read only for a design day, or as a door in a wall


@dataclass(frozen=True, eq=False)
class Site:
    """The map. Every geometry is valid, flat and in `crs`, whose unit is the ground metre."""

    boundary: BaseGeometry
    crs: CRS | None = None  # None for a floor plan
    source_crs: CRS | None = None  # the site layer's own, in which results are given
    source_unit: float = 1.0  # metres in a unit of a site drawing that has no CRS
    water: BaseGeometry = field(default_factory=Polygon)  # may reach beyond the boundary
    excluded: BaseGeometry = field(default_factory=Polygon)
    obstacles: BaseGeometry = field(default_factory=Polygon)
    entrances: tuple[Entrance, ...] = ()
    crossings: tuple[BaseGeometry, ...] = ()  # each one line or one polygon
    paths: tuple[BaseGeometry, ...] = ()  # each one line or one polygon
    added: BaseGeometry = field(default_factory=Polygon)  # by extend_site; part of `boundary`
    names: tuple[tuple[str, Point], ...] = ()  # of the site layer's polygons, with a point in each
    plots: tuple[Plot, ...] = ()
    levels: tuple[str, ...] = ()  # the names of the plots' floors, the lowest first
    has_levels: bool = False  # rooms always do, and booths if their layer names its floor
    building: Building | None = None  # where the plots are rooms

    @cached_property
    def plot_shapes(self) -> np.ndarray:
        return np.array([plot.shape for plot in self.plots], object)

    @cached_property
    def land(self) -> BaseGeometry:
        return self.boundary.difference(self.water)


@dataclass(frozen=True, eq=False)
class Entity:
    """One row of the programme, with the plan's defaults filled in."""

    name: str
    area: float
    attraction: float  # on the user's own scale
    fixed: BaseGeometry | None = None  # a fixed entity is exempt from rules on form and ground
    zone: BaseGeometry | None = None  # the polygon that its zone column names
    # A set size or footprint, which is moved and turned. It is centred, its longer side along x.
    outline: BaseGeometry | None = None
    bearing: float | None = None  # a footprint's longer side as drawn, in degrees from east
    cells: Mapping[str, Any] = field(default_factory=dict)  # of the rules' columns, by heading
    plot: int | None = None  # the one of `Site.plots` that it is pinned to, fixed or kept on


@dataclass(frozen=True)
class DistanceRule:
    """Bounds on the straight gap between the walls of two entities, given by their positions."""

    a: int
    b: int
    least: float = 0.0
    greatest: float = math.inf


@dataclass(frozen=True)
class GateTie:
    """What is asked of an entity's distance from an entrance, given by their positions."""

    entity: int
    entrance: int
    least: float = 0.0
    greatest: float = math.inf
    wish: float | None = None


@dataclass(frozen=True, eq=False)
class Brief:
    """All that a layout is asked to satisfy."""

    plan: Plan
    site: Site
    entities: tuple[Entity, ...]
    wishes: np.ndarray  # (N, N), symmetric, 0 to 5, with a zero diagonal
    listed_pairs: tuple[tuple[int, int], ...] = ()  # whose wish the user gave, a < b
    distance_rules: tuple[DistanceRule, ...] = ()
    columns: DataFrame | None = None  # the user's other columns, a row an entity
    start: tuple[BaseGeometry | None, ...] | None = None  # an outline an entity, None if missing
    inputs: tuple[Path, ...] = ()  # every file that was read, which no output may replace
    warnings: tuple[str, ...] = ()
    gate_ties: tuple[GateTie, ...] = ()
    earlier: Mapping[str, Earlier] = field(default_factory=dict)  # numbered stands, by name
    start_plots: tuple[int | None, ...] | None = None  # the start, as positions in `Site.plots`

    @property
    def kind(self) -> Kind:
        return kind_of(self.plan)

    @property
    def names(self) -> list[str]:
        return [entity.name for entity in self.entities]

    @property
    def movable(self) -> list[Entity]:
        return [entity for entity in self.entities if entity.fixed is None]

    @property
    def free_form(self) -> list[Entity]:
        """Those whose shape the search chooses."""
        return [entity for entity in self.movable if entity.outline is None]

    @property
    def is_addition(self) -> bool:
        """Whether most of the park already stands, with its paths."""
        has_paths = bool(self.site.paths) and not self.site.plots
        return has_paths and 0 < len(self.movable) <= len(self.entities) / 2

    @cached_property
    def attraction(self) -> np.ndarray:
        """Scaled by its maximum. If nothing attracts, all attract alike."""
        values = np.array([entity.attraction for entity in self.entities], dtype=float)
        return values / values.max() if values.max() > 0 else np.ones(len(values))

    @property
    def has_walkways(self) -> bool:
        is_asked = self.plan.walkway_width is not None and bool(self.site.entrances)
        return is_asked and self.site.building is None


def cut_down(brief: Brief, kept: list[int]) -> Brief:
    """With only the entities at these positions."""
    place = {old: new for new, old in enumerate(kept)}
    return replace(
        brief,
        entities=tuple(brief.entities[i] for i in kept),
        wishes=brief.wishes[np.ix_(kept, kept)],
        listed_pairs=tuple(
            (place[a], place[b]) for a, b in brief.listed_pairs if a in place and b in place
        ),
        distance_rules=tuple(
            replace(rule, a=place[rule.a], b=place[rule.b])
            for rule in brief.distance_rules
            if rule.a in place and rule.b in place
        ),
        columns=None if brief.columns is None else brief.columns.iloc[kept],
        start=None,
        start_plots=brief.start_plots and tuple(brief.start_plots[i] for i in kept),
        gate_ties=tuple(
            replace(t, entity=place[t.entity]) for t in brief.gate_ties if t.entity in place
        ),
    )
