"""A table with headings: finding its columns and reading its numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from blockplan._errors import InputError
from blockplan._model.wording import listed
from blockplan._read.log import Log
from blockplan._read.names import Names, as_text, suggestion
from blockplan._read.numbers import AmbiguousNumberError, decimal_mark, parse_number
from blockplan._read.tables.sheets import Row, Sheet
from blockplan._read.units import AREAS, LENGTHS, plain, split_unit
from blockplan._read.where import matching_rows

TITLE_ROWS = 30  # how far down the headings are looked for
_UNITS = LENGTHS | AREAS


def is_blank(value: Any) -> bool:
    return as_text(value) in ("", "-", "–", "—")


def stems(row: Row) -> list[str]:
    """The row's cells as headings: plain, and without units."""
    return [split_unit(as_text(cell), _UNITS)[0] for cell in row.cells]


def find_headings(sheet: Sheet, are_headings: Callable[[Row], bool]) -> int | None:
    return next((i for i, row in enumerate(sheet.rows[:TITLE_ROWS]) if are_headings(row)), None)


def widest_row(sheet: Sheet) -> int:
    """The likeliest headings where none are recognised."""
    widths = [sum(bool(as_text(cell)) for cell in row.cells) for row in sheet.rows[:TITLE_ROWS]]
    return widths.index(max(widths))


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    headings: list[str]
    rows: list[Row]

    @classmethod
    def below(cls, sheet: Sheet, position: int, log: Log) -> Table:
        """The rows under the headings that pass the filter, less comments and repeated headings."""
        header = sheet.rows[position]
        headings = [as_text(cell) for cell in header.cells]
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
        """The column with the first spelling, or else the only one with another."""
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
        # Between commas a point is the decimal mark, unless thousands are to be expected.
        usual = "." if self.sheet.delimiter == "," and not are_large else None
        has_comma = any("," in as_text(row[column]) for row in self.rows for column in columns)
        return mark or self._common_mark or (None if has_comma else usual)

    @cached_property
    def _common_mark(self) -> str | None:
        return decimal_mark(cell for row in self.rows for cell in row.cells if _is_bare(cell))

    def number(self, row: Row, column: int, mark: str | None) -> tuple[float, str]:
        """A cell's number, and the unit that follows it."""
        try:
            return parse_number(row[column], mark)
        except AmbiguousNumberError:
            source = self.sheet.source
            raise InputError(
                f"{self.cell(row, column)}, which can be read with a decimal mark or a thousands "
                f"separator. Use {source.how_to_set('decimal', 'point')} or decimal=comma."
            ) from None
        except ValueError:
            raise InputError(f"{self.cell(row, column)}. Give a number.") from None

    def measure(
        self, row: Row, column: int, mark: str | None, units: dict[str, float], usual: float
    ) -> float:
        """A length or an area in metres, by the cell's own unit or else the usual one."""
        number, unit = self.number(row, column, mark)
        if unit and plain(unit) not in units:
            raise InputError(f"{self.cell(row, column)}. Give a number, without '{unit}'.")
        return number * (units[plain(unit)] if unit else usual)

    def length_unit(self, column: int) -> float:
        unit = self.unit_in_heading(column)
        if unit and unit not in LENGTHS:
            raise InputError(
                f"{self.label}: the unit in '{self.headings[column]}' is not known. Use m or ft."
            )
        return LENGTHS[unit or "m"]

    def cell(self, row: Row, column: int) -> str:
        """The start of a message about a cell."""
        heading = self.headings[column] if column < len(self.headings) else ""
        text = as_text(row[column])
        shown = f"'{text[:60]}'" if text else "empty"
        return f"{self.sheet.place(row)}: {heading or f'column {column + 1}'} is {shown}"


def _is_bare(cell: Any) -> bool:
    """Codes such as 1.2 in a column of item numbers would mislead, so only clear cases count."""
    text = cell.strip() if isinstance(cell, str) else ""
    return text[:2] in ("0.", "0,") or ("." in text and "," in text and text[-1:].isdigit())
