"""Which of a programme's columns is which, and the unit of its areas."""

import difflib
import re
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import shapely

from blockplan._errors import InputError
from blockplan._model.plan import Plan
from blockplan._read.log import Log
from blockplan._read.maps.wkt_table import is_wkt
from blockplan._read.names import MISSPELT, as_text, suggestion
from blockplan._read.source import Source
from blockplan._read.tables.sheets import Row, Sheet, map_as_sheet, read_sheet
from blockplan._read.tables.table import Table, find_headings, stems
from blockplan._read.units import AREAS, plain
from blockplan._rules import COLUMNS
from blockplan._rules.outline import DEPTH, WIDTH
from blockplan._rules.rule import Column

# Beside any other heading for names, these are taken to be the user's own columns.
_LAST_RESORTS = ("exhibitor", "exhibitorname", "company", "companyname")
MAIN_HEADINGS = {
    "name": (
        *("name", "entity", "entityname", "attractionname", "ride", "exhibit", "facility"),
        *_LAST_RESORTS,
    ),
    "area": ("area", "requiredarea", "arearequired", "size", "footprint", "floorarea", "fläche"),
    "attraction": ("attraction", "attractiveness", "attractionvalue", "popularity"),
}
_MEASURES = ("width", "depth", "min_width", "capacity", "duration")
# Text that comes back unchanged from a float: no padding zeros, and at most 15 digits.
_EXACT_NUMBER = re.compile(r"(?=.{1,16}$)-?(0|[1-9][0-9]{0,14})(\.[0-9]*[1-9]|\.0)?")


@dataclass(frozen=True)
class Columns:
    name: int
    area: int | None
    attraction: int | None
    rules: dict[Column[Any], int]
    area_unit: float  # in square metres
    is_map: bool


def read_table(source: Source, plan: Plan, log: Log) -> Table:
    chosen = {role: getattr(plan, f"{role}_column") for role in MAIN_HEADINGS}
    wanted = [
        stems(Row(0, [chosen[role]])) if chosen[role] else words
        for role, words in MAIN_HEADINGS.items()
    ]
    sheet = read_sheet(source, lambda sheet: find_headings(sheet, wanted, 2) is not None, log)
    has_shapes = sheet.delimiter and any(is_wkt(c) for row in sheet.rows[1:2] for c in row.cells)
    has_sizes = plan.width_column or {*wanted[1], "width"} & set(stems(sheet.rows[0]))
    if has_shapes and not has_sizes:
        sheet = map_as_sheet(source, log)  # the shapes are to be measured
    return Table.below(sheet, 0 if _is_map(sheet) else find_headings(sheet, wanted, 2), log)


def find_columns(table: Table, plan: Plan, log: Log) -> tuple[Table, Columns]:
    """The columns, and the table without a row of units under its headings."""
    name, area, attraction = (_main_column(table, role, plan) for role in MAIN_HEADINGS)
    is_map = _is_map(table.sheet)
    if name is None:
        raise InputError(_missing(table, "name"))
    if attraction == name:
        attraction = None
    lacks_areas = area is None and not is_map
    sizes = (WIDTH, DEPTH) if lacks_areas or plan.width_column or plan.depth_column else ()
    asked = [r for r in COLUMNS if r.is_asked(plan) or r in sizes or _heading(r, plan)]
    rules = {}
    for rule in asked:
        column = _rule_column(table, rule, plan)
        if column is not None and (rule.named_by or column not in (name, area, attraction)):
            rules[rule] = column
    has_shapes = plan.footprints is not None or plan.plots is not None
    if lacks_areas and not has_shapes and not (WIDTH in rules and DEPTH in rules):
        raise InputError(f"{_missing(table, 'area')} Columns 'width' and 'depth' will do too.")
    if (WIDTH in rules) != (DEPTH in rules):
        lacking = "depth" if WIDTH in rules else "width"
        raise InputError(f"{_missing(table, lacking)} An exact size needs a width and a depth.")
    if table.rows and not as_text(table.rows[0][name]):
        measures = [column for rule, column in rules.items() if rule.heading in _MEASURES]
        table = _with_unit_row(table, [area, *measures])
    unit = 1.0 if area is None else _area_unit(table, area, plan)
    columns = Columns(name, area, attraction, rules, unit, is_map)
    _check_unused_columns(table, columns, [rule.heading for rule in asked], log)
    return table, columns


def other_columns(table: Table, columns: Columns) -> pd.DataFrame:
    """The user's own columns. Text becomes numbers only where that changes no character."""
    kept: dict[str, Any] = {}
    for column in _others(table, columns):
        values = [None if row[column] == "" else row[column] for row in table.rows]
        heading = table.headings[column]
        if heading or any(map(as_text, values)):
            heading = heading or f"column_{column + 1}"
            while heading in kept:
                heading += "_2"
            kept[heading] = _typed(values, is_text=table.sheet.delimiter is not None)
    return pd.DataFrame(kept, index=range(len(table.rows)))


def _typed(values: list[Any], *, is_text: bool) -> pd.Series:
    given = [value for value in values if value is not None]
    if is_text and given and all(map(_EXACT_NUMBER.fullmatch, given)):
        kind = float if any("." in value for value in given) else int
        values = [None if value is None else kind(value) for value in values]
    series = pd.Series(values, dtype=object)
    kinds = {type(value) for value in values if value is not None}
    if None in values and kinds in ({int}, {bool}):
        return series.convert_dtypes()
    return series.astype(float) if float in kinds <= {int, float} else series.infer_objects()


def _is_map(sheet: Sheet) -> bool:
    return sheet.layer is not None and bool(shapely.get_num_coordinates(sheet.layer.shapes).any())


def _main_column(table: Table, role: str, plan: Plan) -> int | None:
    setting = f"{role}_column"
    if heading := getattr(plan, setting):
        return table.named_column(heading, setting)
    usual = [word for word in MAIN_HEADINGS[role] if word not in _LAST_RESORTS]
    tiers = [usual, *([word] for word in MAIN_HEADINGS[role] if word in _LAST_RESORTS)]
    found = (table.column(words, f"Choose with the setting {setting}.") for words in tiers)
    return next((column for column in found if column is not None), None)


def _heading(rule: Column[Any], plan: Plan) -> str | None:
    return getattr(plan, rule.named_by) if rule.named_by else None


def _rule_column(table: Table, rule: Column[Any], plan: Plan) -> int | None:
    if heading := _heading(rule, plan):
        return table.named_column(heading, rule.named_by or "")
    return table.column((plain(rule.heading), *rule.other_headings))


def _missing(table: Table, role: str) -> str:
    return (
        f"{table.label} has no column '{role}'.{suggestion(role, table.headings)} "
        f"{table.contents()} Rename one, or name it with the setting {role}_column."
    )


def _others(table: Table, columns: Columns) -> list[int]:
    # A column that the user had to name is also carried into the result, unless it is a size.
    consumed = (
        c for rule, c in columns.rules.items() if not rule.named_by or rule in (WIDTH, DEPTH)
    )
    used = {columns.name, columns.area, columns.attraction, *consumed}
    return [column for column in range(len(table.headings)) if column not in used]


def _check_unused_columns(table: Table, columns: Columns, headings: list[str], log: Log) -> None:
    """Reports an unused column that may be the attraction, or a rule's under a misspelt heading."""
    others = [column for column in _others(table, columns) if column not in columns.rules.values()]
    own = stems(Row(0, table.headings))
    if columns.attraction is None:
        has_numbers = any(
            all(as_text(row[column])[:1].isdigit() for row in table.rows) for column in others
        )
        if has_numbers and not columns.is_map:
            raise InputError(_missing(table, "attraction"))
        log.warn(f"All entities attract alike, since {_missing(table, 'attraction')}")
    for column in others:
        for rule in difflib.get_close_matches(own[column], headings, n=1, cutoff=MISSPELT):
            log.warn(
                f"{table.label}: the column '{table.headings[column]}' sets no rule. "
                f"Did you mean '{rule}'?"
            )


def _with_unit_row(table: Table, measures: list[int | None]) -> Table:
    units = {c: plain(as_text(table.rows[0][c])) for c in measures if c is not None}
    if not any(units.values()) or any(unit[:1].isdigit() for unit in units.values()):
        return table
    headings = [f"{h} ({units[c]})" if units.get(c) else h for c, h in enumerate(table.headings)]
    return replace(table, headings=headings, rows=table.rows[1:])


def _area_unit(table: Table, column: int, plan: Plan) -> float:
    heading, stated = table.headings[column], table.unit_in_heading(column)
    stated = stated or (plain(heading) if plain(heading) in AREAS else "")
    if plan.area_unit is None:
        if stated and stated not in AREAS:
            raise InputError(
                f"{table.label}: the unit in '{heading}' is not known. Set area_unit to m2, ha, "
                "ft2 or acres."
            )
        return AREAS[stated or "m2"]
    if stated in AREAS and AREAS[stated] != AREAS[plan.area_unit]:
        raise InputError(
            f"{table.label} has the heading '{heading}', but area_unit is {plan.area_unit}. "
            "Correct one, or remove the setting."
        )
    return AREAS[plan.area_unit]
