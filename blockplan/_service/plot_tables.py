"""Plots and what joins them, as layers to edit. A building need not be whole to be stored, since
the planner may have yet to draw its entrance or a doorway."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import pandas as pd
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Site
from blockplan._model.kind import kind_of
from blockplan._model.plan import Plan
from blockplan._model.plots import Plot
from blockplan._read.log import Log
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.reader import MapReader, names_in, widths_in
from blockplan._read.maps.shapes import POINTS, outline, parts
from blockplan._read.names import Names
from blockplan._read.plots.allocation import read_allocation, warn_of_the_rest
from blockplan._read.plots.levels import Levels, level_cells, way_levels
from blockplan._read.plots.site import plots_and_passages
from blockplan._read.source import parse_source
from blockplan._service.plan_tables import map_table

# The columns of each layer that is copied as it is drawn.
_AS_DRAWN = {
    "doorways": ("level", "width"),
    "stairs": ("level", "to_level", "width"),
    "entrances": ("name", "level", "width"),
    "zones": ("name", "level"),
}
_OF_A_BUILDING = ("passages", "doorways", "stairs")
ROLES = ("plots", "passages", "start", *_AS_DRAWN)


class PlotTables:
    def __init__(self, plan: Plan, given: Site | None, log: Log) -> None:
        self._plan, self._log, self._has_rooms = plan, log, kind_of(plan).has_rooms
        self.site, self._passages = plots_and_passages(replace(plan, zones=None), given, log)
        self._maps, self._levels = MapReader(self.site, plan.crs, log), Levels(self.site.levels)

    def all(self, names: Sequence[str]) -> dict[str, pd.DataFrame]:
        """`names` are those of the programme."""
        roles = (role for role in ROLES if self._has_rooms or role not in _OF_A_BUILDING)
        return {role: self.table(role, names) for role in roles}

    def table(self, role: str, names: Sequence[str]) -> pd.DataFrame:
        if role == "plots":
            zones = [next(iter(plot.zones), None) for plot in self.site.plots]
            return self.outlines(self.site.plots, zone=zones)
        if role == "passages":
            return self.outlines(self._passages)
        return self._start(names) if role == "start" else self._as_drawn(role)

    def outlines(self, plots: Sequence[Plot], **more: list[Any]) -> pd.DataFrame:
        columns: dict[str, list[Any]] = {"name": [plot.name for plot in plots]}
        if self.site.has_levels:
            columns["level"] = [self.site.levels[plot.level] for plot in plots]
        return self._layer([plot.shape for plot in plots], "MultiPolygon", columns | more)

    def _start(self, names: Sequence[str]) -> pd.DataFrame:
        rows = []
        if self._plan.start is not None and not names:
            self._log.warn("Today's allocation was left out. Take it once there is a programme.")
        elif self._plan.start is not None:
            source, known = parse_source("start", self._plan.start), Names(names)
            found = read_allocation(source, known, self._maps)
            warn_of_the_rest(found, source.label, known, self._log)
            rows = [(names[n], self.site.plots[p].name) for n, p in sorted(found.plots.items())]
        return pd.DataFrame(rows, columns=["name", "plot"], dtype=object)

    def _as_drawn(self, role: str) -> pd.DataFrame:
        shapes: list[BaseGeometry] = []
        columns: dict[str, list[Any]] = {name: [] for name in _AS_DRAWN[role]}
        if (value := getattr(self._plan, role)) is not None:
            layer = self._maps.features(parse_source(role, value))
            names = names_in(layer, required=role == "zones")
            widths = widths_in(layer) if "width" in columns else [None] * len(names)
            for n, floors in enumerate(self._floors(role, layer)):
                shape = layer.shapes[n]
                own = [outline(layer, n, self._log)] if role == "zones" else parts(shape, POINTS)
                for (level, top), part in product(floors, own or [shape.centroid]):
                    shapes.append(part)
                    row: dict[str, Any] = {"name": names[n] or None, "width": widths[n]}
                    row |= {"level": self._spelt(level), "to_level": self._spelt(top)}
                    for name, column in columns.items():
                        column.append(row[name])
        return self._layer(shapes, "MultiPolygon" if role == "zones" else "Point", columns)

    def _floors(self, role: str, layer: Layer) -> list[list[tuple[str, str]]]:
        """A way on several floors gets a row on each, since the panel shows one at a time."""
        cells = level_cells(layer)
        if role == "zones":
            return [[(cell, "")] for cell in cells]
        found = way_levels(layer, self._levels, role == "stairs")
        if not self._has_rooms:  # booths have one floor, so a gate needs only that row
            return [[min(ways, key=lambda w: self._levels.find(w[0]) is None)] for ways in found]
        if any(cells):
            return found
        ground = self._levels.of_features(layer, cells, self._log)
        return [
            [(floor or self.site.levels[level or 0], top) for floor, top in ways]
            for ways, level in zip(found, ground, strict=True)
        ]

    def _spelt(self, level: str) -> str | None:
        """As the rooms spell it, which is how the panel tells the floors apart."""
        found = self._levels.find(level) if level else None
        return level or None if found is None else self.site.levels[found]

    def _layer(
        self, shapes: Sequence[BaseGeometry], kind: str, columns: dict[str, list[Any]]
    ) -> pd.DataFrame:
        typed = {
            name: pd.Series(cells, dtype=float if name == "width" else object)
            for name, cells in columns.items()
            if name != "level" or self.site.has_levels or any(cells)
        }
        return map_table(self.site, shapes, kind, **typed)
