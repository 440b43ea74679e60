"""Who has which plot: a table of name and plot, or a map of named outlines or points."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.wording import listed
from blockplan._read.log import Log
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.reader import MapReader
from blockplan._read.maps.shapes import POINTS, merged, outline, parts
from blockplan._read.maps.wkt_table import is_wkt
from blockplan._read.names import Names, as_text, suggestion
from blockplan._read.plots.levels import HEADINGS, Levels, floors_in
from blockplan._read.plots.naming import PLOT_HEADINGS, PlotNames
from blockplan._read.source import Source
from blockplan._read.tables.programme_columns import MAIN_HEADINGS
from blockplan._read.tables.sheets import Row, Sheet, map_as_sheet, read_sheet
from blockplan._read.tables.table import Table, find_headings, is_blank, stems

_MOSTLY = 0.8  # share of an outline that must lie in a plot
_AS_GOOD = 0.02  # share of their joint area, within which two plots fit an outline equally well


@dataclass
class Allocated:
    """By position in the programme."""

    plots: dict[int, int] = field(default_factory=dict)
    strays: dict[int, BaseGeometry] = field(default_factory=dict)  # outlines that are on no plot
    strangers: list[str] = field(default_factory=list)  # names that the programme lacks
    layer: Layer | None = None  # if it is a map


def read_allocation(source: Source, names: Names, maps: MapReader) -> Allocated:
    """By the field `plot`, and failing that by the outline. Problems of rows are noted."""
    reader, found, log = _Reader(_table(source, maps.log), names, maps), Allocated(), maps.log
    rows: dict[int, Row] = {}
    for row, entity in reader.rows(found.strangers):
        with log.carrying_on():
            if (plot := reader.plot_of(row)) is None:
                if (shape := reader.shape_of(row)) is not None:
                    found.strays[entity] = merged([found.strays.get(entity), shape])
            elif found.plots.setdefault(entity, plot) != plot:
                log.problem(
                    f"{reader.place(row)}: '{names.names[entity]}' has another plot in row "
                    f"{rows[entity].number}. An entity takes one plot: remove one of the two."
                )
            else:
                rows[entity] = row
    found.strays = {entity: s for entity, s in found.strays.items() if entity not in found.plots}
    return replace(found, layer=reader.layer)


def warn_of_the_rest(found: Allocated, label: str, names: Names, log: Log) -> None:
    """Of what a layout or a start has, but cannot use."""
    absent = [name for n, name in enumerate(names.names) if n not in found.plots]
    for name in found.strangers:
        hint = suggestion(name, absent)
        log.warn(f"{label}: ignored '{name}', which is not in the programme.{hint}")
    if strays := [names.names[entity] for entity in found.strays]:
        log.warn(
            f"{label}: what is drawn for {listed(strays)} lies on no one plot, and is ignored."
        )
    if not found.plots:
        raise InputError(
            f"{label} gives no plot to any name from the programme, such as "
            f"{listed(names.names, 3)}. It needs the columns 'name' and 'plot', or named outlines."
        )


def _table(source: Source, log: Log) -> Table:
    def headings_in(sheet: Sheet) -> int | None:
        own = stems(Row(0, [source.options.get("name_column", "name")]))
        return find_headings(sheet, [(*own, *MAIN_HEADINGS["name"]), PLOT_HEADINGS], 2)

    sheet = read_sheet(source, lambda sheet: headings_in(sheet) is not None, log)
    if sheet.delimiter and any(is_wkt(cell) for row in sheet.rows[1:2] for cell in row.cells):
        sheet = map_as_sheet(source, log)
    return Table.below(sheet, 0 if sheet.layer else headings_in(sheet), log)


class _Reader:
    def __init__(self, table: Table, names: Names, maps: MapReader) -> None:
        self._table, self._names, self._maps, site = table, names, maps, maps.site
        self._plot_names, self._levels = PlotNames(site.plots), Levels(site.levels)
        self._tree, self._stems = shapely.STRtree(site.plot_shapes), stems(Row(0, table.headings))
        layer = table.sheet.layer
        self.layer = layer if layer and shapely.get_num_coordinates(layer.shapes).any() else None
        self._plot, self._placed = self._plot_column(), None
        self._level = next((self._stems.index(h) for h in HEADINGS if h in self._stems), None)
        if self.layer is None and self._plot is None:
            raise InputError(
                f"{table.label} has no column 'plot'.{suggestion('plot', table.headings)} "
                f"{table.contents()} Give each entity's name and plot."
            )
        if self.layer and self._plot is None:
            self._placed = maps.placed(self.layer)
        elif self.layer:
            with suppress(InputError):  # the field decides, so the outlines need not be sound
                self._placed = replace(maps, log=Log()).placed(self.layer)

    def place(self, row: Row) -> str:
        return self.layer.feature(row.number - 1) if self.layer else self._table.sheet.place(row)

    def rows(self, strangers: list[str]) -> Iterator[tuple[Row, int]]:
        """With their entities. A row without a name is a spare plot."""
        column = self._name_column()
        for row in self._table.rows:
            if (entity := self._entity(row[column])) is not None:
                yield row, entity
            elif not is_blank(row[column]):
                strangers.append(as_text(row[column]))

    def plot_of(self, row: Row) -> int | None:
        cell = row[self._plot]
        if (plot := self._plot_names.find(cell)) is not None:
            if (drawn := self._plots_under(row)) and plot not in drawn:
                plots = self._maps.site.plots
                self._maps.log.warn(
                    f"{self.place(row)} is drawn on '{plots[drawn[0]].name}', but its field says "
                    f"'{plots[plot].name}', which counts. To go by the outline, empty the field."
                )
            return plot
        if len(drawn := self._plots_under(row)) > 1:
            raise InputError(
                f"{self.place(row)} could be on any of "
                f"{listed(self._maps.site.plots[n].name for n in drawn)}. Give its plot or level."
            )
        if not drawn and not is_blank(cell):
            raise InputError(f"{self.place(row)}: {self._plot_names.unknown(cell)}")
        if self.layer and not self._floors_of(row):
            self._maps.log.warn(
                f"{self.place(row)} is ignored, for it is on level {as_text(row[self._level])}. "
                f"The plots are on {listed(self._levels.names)}."
            )
        return drawn[0] if drawn else None

    def shape_of(self, row: Row) -> BaseGeometry | None:
        if self._placed is None or not self._floors_of(row):
            return None
        shape = outline(self._placed, row.number - 1, Log())
        points = parts(self._placed.shapes[row.number - 1], POINTS)
        return shape if shape.area else next(iter(points), None)

    def _plots_under(self, row: Row) -> list[int]:
        """The one that fits its outline best, and any on other floors that fit as well."""
        if (shape := self.shape_of(row)) is None:
            return []
        floors, fits = self._floors_of(row), {}
        for n in sorted(self._tree.query(shape, "intersects").tolist()):
            plot = self._maps.site.plots[n]
            shared = plot.shape.intersection(shape).area
            if plot.level in floors and shared >= _MOSTLY * shape.area:
                fits[n] = shared / (plot.shape.area + shape.area - shared)
        return [n for n, fit in fits.items() if fit >= max(fits.values()) - _AS_GOOD]

    def _floors_of(self, row: Row) -> set[int]:
        """Those with plots that the row names, or all if it names none."""
        if not (self._maps.site.has_levels and (named := floors_in(as_text(row[self._level])))):
            return set(range(len(self._levels.names)))
        return {level for level in map(self._levels.find, named) if level is not None}

    def _entity(self, cell: object) -> int | None:
        position = self._names.find_cut(name := as_text(cell))
        # A schedule in CSV has an apostrophe before a name that looks like a formula.
        return self._names.find(name.removeprefix("'")) if position is None else position

    def _plot_column(self) -> int | None:
        """In a map, a field of another heading counts only if it holds nothing but plots."""
        if "plot" in self._stems:
            return self._stems.index("plot")
        unknown = {}
        for column in (n for n, stem in enumerate(self._stems) if stem in PLOT_HEADINGS):
            if cells := [row[column] for row in self._table.rows if not is_blank(row[column])]:
                unknown[column] = sum(self._plot_names.find(c) is None for c in cells) / len(cells)
        best = min(unknown, key=unknown.__getitem__, default=None)
        return None if best is None or (self.layer and unknown[best]) else best

    def _name_column(self) -> int | None:
        """The one that was chosen, or else the one with most names from the programme."""
        table = self._table
        if heading := table.sheet.source.options.get("name_column"):
            return table.named_column(heading, "name_column")

        def rank(column: int) -> tuple[int, bool]:
            known = sum(self._entity(row[column]) is not None for row in table.rows)
            return known, self._stems[column] == "name"

        if "name" in self._stems and rank(self._stems.index("name"))[0]:
            return self._stems.index("name")
        others = (column for column in range(len(table.headings)) if column != self._plot)
        return max(others, key=rank, default=None)
