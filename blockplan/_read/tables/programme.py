"""The programme: a row an entity, or a footprint an entity."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import pandas as pd

from blockplan._errors import InputError
from blockplan._model.brief import Entity
from blockplan._model.plan import Plan
from blockplan._read.log import Log
from blockplan._read.maps.reader import MapReader
from blockplan._read.maps.shapes import outline
from blockplan._read.names import as_text, folded
from blockplan._read.source import Source
from blockplan._read.tables.programme_columns import (
    Columns,
    find_columns,
    other_columns,
    read_table,
)
from blockplan._read.tables.sheets import Row
from blockplan._read.tables.table import Table, is_blank
from blockplan._read.units import AREAS, LENGTHS, plain

MAX_ENTITIES = 500
_YES = ("yes", "y", "true", "t", "1", "x", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sí")
_NO = ("no", "n", "false", "f", "0", "nein", "falsch", "non", "faux")
_TOTALS = ("total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "totalarea")


@dataclass(frozen=True, eq=False)
class Programme:
    entities: list[Entity]  # the area is NaN where it was left empty; zones are only named
    places: list[str]  # how messages name each entity's row
    columns: pd.DataFrame


def read_programme(source: Source, plan: Plan, maps: MapReader | None, log: Log) -> Programme:
    """Rows with problems stay in, so that other files can still be checked against the names."""
    table = read_table(source, plan, log)
    table, columns = find_columns(table, plan, log)
    table = _entity_rows(table, columns, log)
    reader = _RowReader(table, columns, plan, log)
    entities = [reader.entity(row) for row in table.rows]
    if maps is not None and any(math.isnan(entity.area) for entity in entities):
        entities = _with_measured_areas(entities, table, maps)
    places = [table.sheet.place(row) for row in table.rows]
    return Programme(entities, places, other_columns(table, columns))


def _entity_rows(table: Table, columns: Columns, log: Log) -> Table:
    rows = [row for row in table.rows if not _is_total(table, row, columns, log)]
    if len(rows) > MAX_ENTITIES:
        raise InputError(
            f"{table.label} has {len(rows):,} entities, and the limit is {MAX_ENTITIES}. "
            "Group small ones, or plan the site in parts."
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


def _is_total(table: Table, row: Row, columns: Columns, log: Log) -> bool:
    """A row such as 'Total' that has no attraction, or whose area is that of all the others."""
    if plain(as_text(row[columns.name])) not in _TOTALS or columns.area is None:
        return False
    if columns.attraction is None or not is_blank(row[columns.attraction]):
        mark, others = table.mark([columns.area]), [r for r in table.rows if r is not row]
        try:
            own, *areas = (table.number(r, columns.area, mark)[0] for r in (row, *others))
        except InputError:
            return False
        if not math.isclose(own, sum(areas), rel_tol=0.01):
            return False
    log.warn(f"{table.sheet.place(row)} is a total, and was left out.")
    return True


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
        are_large = {columns.area: columns.area_unit <= 1}
        self.marks = {
            column: table.mark([column], are_large=are_large.get(column, False))
            for column in numeric
            if column is not None
        }
        self.attraction_unit: str | None = None

    def entity(self, row: Row) -> Entity:
        plan = self.plan
        entity = Entity(
            as_text(row[self.columns.name]),
            area=math.nan,
            attraction=1.0,
            max_corners=plan.max_corners,
            exact_corners=plan.corner_rule == "exactly",
            max_aspect=plan.max_aspect,
            min_width=plan.min_width,
        )
        fields = {"area": self.columns.area, "attraction": self.columns.attraction}
        for field, column in (fields | self.columns.rules).items():
            if column is None or (field != "attraction" and is_blank(row[column])):
                continue
            try:
                entity = replace(entity, **{field: getattr(self, f"_{field}")(row, column)})
            except InputError as error:
                self.log.problem(str(error))
                entity = replace(entity, area=1.0) if field == "area" else entity  # told once
        return entity

    def _require(self, is_met: bool, row: Row, column: int, remedy: str) -> None:
        if not is_met:
            raise InputError(f"{self.table.cell(row, column)}. {remedy}")

    def _area(self, row: Row, column: int) -> float:
        area = self.table.measure(row, column, self.marks[column], AREAS, self.columns.area_unit)
        self._require(0 < area < 1e12, row, column, "An area must be more than 0, and fit a site.")
        return round(area, 6) or area  # 0.22 ha is exactly 2200 m²

    def _attraction(self, row: Row, column: int) -> float:
        value, unit = self.table.number(row, column, self.marks[column])
        self._require(value >= 0, row, column, "Attraction cannot be negative.")
        if unit == "%":
            return round(value / 100, 12)
        if value:
            if self.attraction_unit is None:
                self.attraction_unit = folded(unit)
            is_alike = folded(unit) == self.attraction_unit and not any(map(str.isdigit, unit))
            self._require(is_alike, row, column, "Give one number, in the unit of the other rows.")
        return value

    def _max_corners(self, row: Row, column: int) -> int:
        value, unit = self.table.number(row, column, self.marks[column])
        is_even = not unit and value in range(4, 65, 2)
        self._require(is_even, row, column, "Give an even number from 4 to 64.")
        return int(value)

    def _exact_corners(self, row: Row, column: int) -> bool:
        rule = plain(as_text(row[column]))
        self._require(
            rule in ("atmost", "exactly", "exact"), row, column, "Use at-most or exactly."
        )
        return rule != "atmost"

    def _zone_name(self, row: Row, column: int) -> str:
        return as_text(row[column])

    def _waterfront(self, row: Row, column: int) -> bool:
        answer = folded(row[column]).removesuffix(".0")
        self._require(answer in _YES + _NO, row, column, "Use yes or no.")
        return answer in _YES

    def _max_aspect(self, row: Row, column: int) -> float:
        value, unit = self.table.number(row, column, self.marks[column])
        is_ratio = value >= 1 and unit.replace(" ", "") in ("", ":1")
        self._require(is_ratio, row, column, "Give length over width, at least 1.")
        return value

    def _min_width(self, row: Row, column: int) -> float:
        unit = self.table.length_unit(column)
        value = self.table.measure(row, column, self.marks[column], LENGTHS, unit)
        self._require(value > 0, row, column, "Give more than 0, or leave it empty.")
        return value
