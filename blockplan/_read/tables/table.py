"""A table with headings: finding its columns and its decimal mark."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from blockplan._errors import InputError
from blockplan._model.wording import listed
from blockplan._read.log import Log
from blockplan._read.names import Names, as_text, suggestion
from blockplan._read.numbers import decimal_mark
from blockplan._read.tables.sheets import Row, Sheet
from blockplan._read.units import AREAS, LENGTHS, plain, split_unit
from blockplan._read.where import matching_rows

_TITLE_ROWS = 30  # how far down the headings are looked for
_UNITS = LENGTHS | AREAS


def is_blank(value: Any) -> bool:
    return as_text(value) in ("", "-", "–", "—")


def stems(row: Row) -> list[str]:
    """The row's cells as headings: in lower case, and without spaces, signs or units."""
    return [split_unit(as_text(cell), _UNITS)[0] for cell in row.cells]


def first_row(sheet: Sheet, is_wanted: Callable[[Row], bool]) -> int | None:
    return next((i for i, row in enumerate(sheet.rows[:_TITLE_ROWS]) if is_wanted(row)), None)


def find_headings(sheet: Sheet, columns: Sequence[Sequence[str]], least: int) -> int | None:
    """The first row that has at least so many of the columns, each given by its spellings."""

    def has_enough(row: Row) -> bool:
        found = set(stems(row))
        return sum(not found.isdisjoint(spellings) for spellings in columns) >= least

    return first_row(sheet, has_enough)


def widest_row(sheet: Sheet) -> int:
    """The likeliest headings where none are recognised."""
    widths = [sum(bool(as_text(cell)) for cell in row.cells) for row in sheet.rows[:_TITLE_ROWS]]
    return widths.index(max(widths))


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    headings: list[str]
    rows: list[Row]

    @classmethod
    def below(cls, sheet: Sheet, position: int | None, log: Log) -> Table:
        """The rows under the headings that pass the filter, less comments and repeated headings."""
        position = widest_row(sheet) if position is None else position
        headings = [as_text(cell) for cell in sheet.rows[position].cells]
        rows = []
        for row in sheet.rows[position + 1 :]:
            texts = [as_text(cell) for cell in row.cells]
            if texts == headings or (texts[0].startswith("# ") and not any(texts[1:])):
                continue
            if sheet.delimiter and any(texts[len(headings) :]):
                log.problem(
                    f"{sheet.place(row)} has more cells than there are headings. Put quotes "
                    f"around a name or number that holds '{sheet.delimiter}'."
                )
            rows.append(row)
        if "where" in sheet.source.options:
            cells = [[row[column] for column in range(len(headings))] for row in rows]
            rows = [rows[i] for i in matching_rows(sheet.source, headings, cells)]
        return cls(sheet, headings, rows)

    @property
    def label(self) -> str:
        return self.sheet.source.label

    def column(self, spellings: Sequence[str], remedy: str = "Rename one.") -> int | None:
        """The column headed by the first of the spellings or, failing that, by any other."""
        own = stems(Row(0, self.headings))
        for wanted in (spellings[:1], spellings[1:]):
            found = [column for column, stem in enumerate(own) if stem in wanted]
            if len(found) > 1:
                names = listed(self.headings[column] for column in found)
                raise InputError(
                    f"{self.label}: {names} could each be the {spellings[0]}. {remedy}"
                )
            if found:
                return found[0]
        return None

    def named_column(self, heading: str, setting: str) -> int:
        column = Names(self.headings).find(heading)
        if column is None:
            column = self.column([plain(heading)])
        if column is None:
            raise InputError(
                f"{self.label} has no column '{heading}', which {setting} names."
                f"{suggestion(heading, self.headings)} {self.contents()}"
            )
        return column

    def contents(self) -> str:
        return f"Its columns are {listed(filter(None, self.headings), 12) or 'none'}."

    def unit_in_heading(self, column: int) -> str:
        return split_unit(self.headings[column], _UNITS)[1]

    def mark(self, columns: Iterable[int], *, are_large: bool = False) -> str | None:
        """The decimal mark: as set, as these columns show it, or as the rest of the table does."""
        columns = list(columns)
        mark = self.sheet.source.options.get("decimal")
        mark = mark or decimal_mark(row[column] for row in self.rows for column in columns)
        # In a file split by commas, 2.200 is 2.2, unless the column usually holds thousands.
        usual = "." if self.sheet.delimiter == "," and not are_large else None
        has_comma = any("," in as_text(row[column]) for row in self.rows for column in columns)
        return mark or self._common_mark or (None if has_comma else usual)

    @cached_property
    def _common_mark(self) -> str | None:
        return decimal_mark(cell for row in self.rows for cell in row.cells if _is_telling(cell))


def _is_telling(cell: Any) -> bool:
    """True of 0,5 and 1.234,5. Not of 1.2, which may be an item's number and no quantity."""
    text = cell.strip() if isinstance(cell, str) else ""
    return text[:2] in ("0.", "0,") or ("." in text and "," in text and text[-1:].isdigit())
