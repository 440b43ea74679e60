"""The programme: a table with a row for each entity, or a map with a polygon for each."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import pandas as pd
import shapely

from blockplan._errors import InputError
from blockplan._model.brief import Entity
from blockplan._model.kind import kind_of
from blockplan._model.plan import SETTINGS, Plan
from blockplan._model.wording import counted
from blockplan._read.log import Log
from blockplan._read.maps.reader import MapReader
from blockplan._read.maps.shapes import outline
from blockplan._read.names import as_text, folded
from blockplan._read.source import Source
from blockplan._read.tables.cell import TableCell
from blockplan._read.tables.programme_columns import (
    Columns,
    find_columns,
    other_columns,
    read_table,
)
from blockplan._read.tables.sheets import Row
from blockplan._read.tables.table import Table, is_blank
from blockplan._read.tables.totals import without_totals
from blockplan._read.units import AREAS
from blockplan._rules import COLUMNS
from blockplan._rules.outline import DEPTH, WIDTH

MAX_ENTITIES, _MAX_INDOORS = 500, 2000
_FEWEST_IN_A_LOG = 6  # rows. Repeated names in a shorter table are more likely slips
_AREA_ROUNDING = 0.02  # share by which an area may differ from width times depth without a warning


@dataclass(frozen=True, eq=False)
class Programme:
    entities: list[Entity]  # the area is NaN where it was left empty; zones are only named
    places: list[str]  # how messages name each entity's row
    columns: pd.DataFrame


def read_programme(source: Source, plan: Plan, maps: MapReader | None, log: Log) -> Programme:
    """Rows with problems stay in, so that other files can still be checked against the names."""
    table = read_table(source, plan, log)
    table, columns = find_columns(table, plan, log)
    table = _entity_rows(table, columns, plan, log)
    reader = _RowReader(table, columns, plan, log)
    entities = [reader.entity(row) for row in table.rows]
    if maps is not None and any(math.isnan(entity.area) for entity in entities):
        entities = _with_measured_areas(entities, table, maps)
    places = [table.sheet.place(row) for row in table.rows]
    return Programme(entities, places, other_columns(table, columns))


def _entity_rows(table: Table, columns: Columns, plan: Plan, log: Log) -> Table:
    rows = without_totals(table, columns, log)
    names = Counter(filter(None, (as_text(row[columns.name]) for row in rows)))
    if names.total() >= max(2 * len(names), _FEWEST_IN_A_LOG):
        name, count = names.most_common(1)[0]
        raise InputError(
            f"{table.label} has many rows for each name: {counted(len(names), 'name')} in "
            f"{len(rows):,} rows, such as '{name}' {count:,} times. A programme has one row an "
            "entity. Sum a log up first, or set name_column if another column has the names."
        )
    if len(rows) > (MAX_ENTITIES if kind_of(plan).is_on_blocks else _MAX_INDOORS):
        raise InputError(
            f"{table.label} has {len(rows):,} entities, and the limit is {MAX_ENTITIES}, or "
            f"{_MAX_INDOORS:,} with indoor or plots. Group small ones, or plan the site in parts."
        )
    if len(rows) < 2:
        raise InputError(
            f"{table.label} has {'one entity' if rows else 'no entities'}. A layout is scored by "
            "how entities stand to each other, so it needs at least two."
        )
    named: dict[str, Row] = {}
    for row in rows:
        name = as_text(row[columns.name])
        if not name:
            log.problem(f"{table.sheet.place(row)} has no name. Name it or remove it.")
        elif named.setdefault(name, row) is not row:
            log.problem(
                f"{table.sheet.place(row)}: the name '{name}' is a duplicate of row "
                f"{named[name].number}. Give each entity its own name."
            )
    # A map's features have no order that the user sees, so theirs must not matter.
    return replace(table, rows=[named[n] for n in (sorted(named) if columns.is_map else named)])


def _with_measured_areas(entities: list[Entity], table: Table, maps: MapReader) -> list[Entity]:
    if table.sheet.layer is None:
        return entities
    layer = maps.placed(table.sheet.layer.subset([row.number - 1 for row in table.rows]))
    return [
        replace(entity, area=round(outline(layer, position, maps.log).area, 2) or math.nan)
        if math.isnan(entity.area)
        else entity
        for position, entity in enumerate(entities)
    ]


class _RowReader:
    def __init__(self, table: Table, columns: Columns, plan: Plan, log: Log) -> None:
        self.table, self.columns, self.plan, self.log = table, columns, plan, log
        numeric = (columns.area, columns.attraction, *columns.rules.values())
        in_thousands = columns.area if columns.area_unit <= 1 else None  # m² or ft², not hectares
        self.marks = {
            column: table.mark([column], are_large=column == in_thousands)
            for column in numeric
            if column is not None
        }
        self.attraction_unit: str | None = None

    def entity(self, row: Row) -> Entity:
        columns, area, attraction = self.columns, math.nan, 1.0
        cells = {c.heading: getattr(self.plan, c.heading) for c in COLUMNS if c.heading in SETTINGS}
        if columns.area is not None and not is_blank(row[columns.area]):
            area = 1.0  # stands in for an unreadable cell, so that "no area" is not reported too
            with self.log.carrying_on():
                area = self._area(self._cell(row, columns.area))
        if columns.attraction is not None:
            with self.log.carrying_on():
                attraction = self._attraction(self._cell(row, columns.attraction))
        for rule, column in columns.rules.items():
            if not is_blank(row[column]):
                with self.log.carrying_on():
                    cells[rule.heading] = rule.read(self._cell(row, column))
        return self._sized(Entity(as_text(row[columns.name]), area, attraction, cells=cells), row)

    def _sized(self, entity: Entity, row: Row) -> Entity:
        width, depth, place = WIDTH.of(entity), DEPTH.of(entity), self.table.sheet.place(row)
        if not (width and depth):
            cells = [row[self.columns.rules[rule]] for rule in (WIDTH, DEPTH) if width or depth]
            if any(map(is_blank, cells)):
                self.log.problem(
                    f"{place}: '{entity.name}' needs both a width and a depth, or neither."
                )
            return replace(entity, area=1.0) if cells and math.isnan(entity.area) else entity
        if abs(entity.area - width * depth) > _AREA_ROUNDING * width * depth:
            self.log.warn(
                f"{place}: '{entity.name}' is {width:g} by {depth:g} m, so its area is taken as "
                f"{width * depth:g} m² and not {entity.area:g}."
            )
        long, short = max(width, depth) / 2, min(width, depth) / 2
        outline = shapely.box(-long, -short, long, short)
        return replace(entity, area=round(width * depth, 6), outline=outline)

    def _cell(self, row: Row, column: int) -> TableCell:
        return TableCell(self.table, row, column, self.marks[column])

    def _area(self, cell: TableCell) -> float:
        area = cell.measure(AREAS, self.columns.area_unit)
        cell.require(0 < area < 1e12, "An area must be more than 0, and fit a site.")
        return round(area, 6) or area  # 0.22 ha is exactly 2200 m²

    def _attraction(self, cell: TableCell) -> float:
        value, unit = cell.number()
        cell.require(value >= 0, "Attraction cannot be negative.")
        if unit == "%":
            return round(value / 100, 12)
        if value:
            if self.attraction_unit is None:
                self.attraction_unit = folded(unit)
            is_alike = folded(unit) == self.attraction_unit and not any(map(str.isdigit, unit))
            cell.require(is_alike, "Give one number, in the unit of the other rows.")
        return value
