"""A sheet's rows for the panel's programme. A cell that cannot be read costs only itself."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd
import shapely

from blockplan._errors import InputError
from blockplan._model.plan import Plan
from blockplan._model.stand_types import TYPE_NAMES, sides_meant
from blockplan._read.log import Log
from blockplan._read.maps.shapes import outline
from blockplan._read.maps.site_placing import place_site
from blockplan._read.names import as_text
from blockplan._read.offline import offline
from blockplan._read.source import Source, parse_source
from blockplan._read.tables.cell import TableCell
from blockplan._read.tables.programme_columns import (
    MAIN_HEADINGS,
    Columns,
    find_columns,
    other_columns,
    read_table,
)
from blockplan._read.tables.sheets import Row, Sheet
from blockplan._read.tables.table import Table, is_blank, stems
from blockplan._read.tables.totals import without_totals
from blockplan._read.tables.workbooks import Workbook, is_workbook
from blockplan._read.text import read_bytes
from blockplan._read.units import AREAS, plain
from blockplan._rules import COLUMNS
from blockplan._rules.on_plots.pin import PLOT
from blockplan._write.fields import storable, unique_names

OWN = "own"  # the meaning of a column that is carried along as it is; "" leaves one out
_RULES = {rule.heading: rule for rule in COLUMNS}
_SPELLINGS = MAIN_HEADINGS | {h: (plain(h), *rule.other_headings) for h, rule in _RULES.items()}
_ONLY_IF_CHOSEN = ("group", "order", "sides")  # as in a plan file, where a setting must name them
_PREVIEW_ROWS = 8


@dataclass(frozen=True)
class Rows:
    meant: pd.DataFrame  # by meaning, in metres and minutes
    own: pd.DataFrame
    unread: list[dict[str, str]]  # for each row, the text of the cells that could not be read


def survey(source: str, is_indoor: bool, has_plots: bool = False) -> dict[str, Any]:
    """What the planner needs to choose the columns."""
    given, sheets = parse_source("entities", source), []
    if is_workbook(given, data := read_bytes(given, Log())):
        sheets = Workbook(given, data).visible
    try:
        table = open_table(source, Log())
    except InputError:
        if not sheets[1:] or "sheet" in given.options:
            raise
        table = open_table(f"{source}|sheet={sheets[0]}", Log())  # no worksheet stands out
    columns = range(len(table.headings))
    return {
        "sheets": sheets,
        "sheet": table.sheet.source.options.get("sheet"),
        "headings": table.headings,
        "choices": _choices(is_indoor, has_plots),
        "meanings": guess(table, is_indoor, has_plots),
        "preview": [[as_text(row[c]) for c in columns] for row in table.rows[:_PREVIEW_ROWS]],
    }


def _choices(is_indoor: bool, has_plots: bool) -> list[str]:
    is_offered = {"sides": is_indoor or has_plots, PLOT.heading: has_plots}
    return [meaning for meaning in _SPELLINGS if is_offered.get(meaning, True)]


def open_table(source: str, log: Log) -> Table:
    with offline():
        return read_table(parse_source("entities", source), Plan(), log)


def pasted_table(headings: list[str], cells: list[list[str]]) -> Table:
    rows = [Row(number, row) for number, row in enumerate(cells, 1)]
    return Table(Sheet(Source("entities", Path("The clipboard")), rows, "\t"), headings, rows)


def guess(table: Table, is_indoor: bool, has_plots: bool = False) -> list[str]:
    """Much as a plan file would read it: beside an area, a width counts only indoors."""
    own, meanings = stems(Row(0, table.headings)), [OWN] * len(table.headings)
    for meaning in _choices(is_indoor, has_plots):
        is_idle_size = meaning in ("width", "depth") and "area" in meanings and not is_indoor
        found = [c for word in _SPELLINGS[meaning] for c, stem in enumerate(own) if stem == word]
        if found and not is_idle_size and meaning not in _ONLY_IF_CHOSEN:
            meanings[found[0]] = meaning
    headed = (c for c, stem in enumerate(own) if stem in (*_SPELLINGS["sides"], "type"))
    if is_indoor and (types := [column for column in headed if _has_types(table, column)]):
        meanings[types[0]] = "sides"
    return meanings


def _has_types(table: Table, column: int) -> bool:
    """Mostly. The same headings also stand over "shell scheme" and "space only"."""
    cells = [as_text(row[column]) for row in table.rows if not is_blank(row[column])]
    return 2 * sum(sides_meant(cell) is not None for cell in cells) > len(cells)


def read_rows(table: Table, meanings: Sequence[str], log: Log) -> Rows:
    at = {meaning: column for column, meaning in enumerate(meanings) if meaning in _SPELLINGS}
    if "name" in at and table.sheet.source.suffix:
        table = _entity_rows(table, at, log)
    unread: list[dict[str, str]] = [{} for _ in table.rows]
    meant = {}
    for meaning, column in at.items():
        read, values = _reader(table, meaning, column, log), []
        mark = table.mark([column], are_large=meaning == "area" and _area_unit(table, column) <= 1)
        for row, texts in zip(table.rows, unread, strict=True):
            try:
                is_empty = is_blank(row[column]) and meaning != "name"
                value = None if is_empty else read(TableCell(table, row, column, mark))
            except InputError:
                value, texts[meaning] = None, as_text(row[column])
            values.append(("no", "yes")[value] if isinstance(value, bool) else value)
        is_text = meaning in ("name", "group", "sides", "plot") or any(
            isinstance(one, str) for one in values
        )
        meant[meaning] = pd.Series(values, dtype=object if is_text else float)
    if {"area", "width"}.isdisjoint(at) and (areas := _measured_areas(table, log)):
        meant["area"] = pd.Series(areas, dtype=float)
    return Rows(pd.DataFrame(meant, range(len(unread))), _own(table, meanings), unread)


def as_answer(rows: Rows) -> dict[str, Any]:
    def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
        cells = frame.astype(object).where(frame.notna(), None)
        return [dict(zip(frame.columns, row, strict=True)) for row in cells.to_numpy().tolist()]

    return {"meant": records(rows.meant), "own": records(rows.own), "unread": rows.unread}


def _entity_rows(table: Table, at: dict[str, int], log: Log) -> Table:
    """Without totals, or a row of units under the headings."""
    named: dict[str, Any] = {
        f"{meaning}_column": table.headings[column]
        for meaning, column in at.items()
        if meaning in (*MAIN_HEADINGS, "width", "depth")
    }
    with suppress(InputError):  # a sheet of a few columns will do to update a programme
        table = find_columns(table, Plan(**named), Log())[0]
    columns = Columns(at["name"], at.get("area"), at.get("attraction"), {}, 1.0, False)
    return replace(table, rows=without_totals(table, columns, log))


def _measured_areas(table: Table, log: Log) -> list[float | None]:
    """Of a map's polygons."""
    if (layer := table.sheet.layer) is None or not shapely.get_num_coordinates(layer.shapes).any():
        return []
    with offline():
        layer, _ = place_site(layer.subset([row.number - 1 for row in table.rows]), None, log)
    return [round(outline(layer, n, log).area, 2) or None for n in range(len(table.rows))]


def _reader(table: Table, meaning: str, column: int, log: Log) -> Callable[[TableCell], Any]:
    if meaning == "name":
        return lambda cell: cell.text() or None
    if meaning == "attraction":
        return _attraction_reader()
    if meaning == "sides":
        return lambda cell: TYPE_NAMES[_RULES[meaning].read(cell)]
    if meaning != "area":
        return _RULES[meaning].read
    if table.unit_in_heading(column) not in ("", *AREAS):
        log.warn(f"{table.label}: '{table.headings[column]}' was taken to be in m².")
    return lambda cell: round(cell.measure(AREAS, _area_unit(table, column)), 6)


def _area_unit(table: Table, column: int) -> float:
    return AREAS.get(table.unit_in_heading(column) or plain(table.headings[column]), 1.0)


def _attraction_reader() -> Callable[[TableCell], float]:
    units: list[str] = []

    def read(cell: TableCell) -> float:
        value, unit = cell.number()
        if unit == "%" or not value:
            return round(value / 100, 12)
        units.append(unit.casefold())
        cell.require(units[-1] == units[0] and not any(map(str.isdigit, unit)), "")
        return value

    return read


def _own(table: Table, meanings: Sequence[str]) -> pd.DataFrame:
    """A heading that could be taken for a chosen column's is set apart."""
    kept = [column for column, meaning in enumerate(meanings) if meaning == OWN]
    taken = {word for meaning in meanings for word in _SPELLINGS.get(meaning, ())[:1]}
    own = stems(Row(0, table.headings))
    headings = [("own " if own[c] in taken else "") + table.headings[c] for c in kept]
    rows = [Row(row.number, [row[column] for column in kept]) for row in table.rows]
    frame = other_columns(Table(table.sheet, headings, rows), Columns(-1, None, None, {}, 1, False))
    names = unique_names(frame.columns, ["fid"])
    columns = {name: storable(frame[old]) for name, old in zip(names, frame.columns, strict=True)}
    return pd.DataFrame(columns, frame.index)
