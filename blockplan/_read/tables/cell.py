"""One cell of a table, read as the kind of value that its column needs."""

from __future__ import annotations

from dataclasses import dataclass

from blockplan._errors import InputError
from blockplan._read.names import as_text, folded
from blockplan._read.tables.sheets import Row
from blockplan._read.tables.table import Table
from blockplan._read.units import LENGTHS, split_unit

_YES = ("yes", "y", "true", "t", "1", "x", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sí")
_NO = ("no", "n", "false", "f", "0", "nein", "falsch", "non", "faux")


@dataclass(frozen=True)
class TableCell:
    table: Table
    row: Row
    column: int
    mark: str | None  # the column's decimal mark

    def text(self) -> str:
        return as_text(self.row[self.column])

    def number(self) -> tuple[float, str]:
        """With the unit that follows it."""
        return self.table.number(self.row, self.column, self.mark)

    def measure(self, units: dict[str, float], usual: float) -> float:
        return self.table.measure(self.row, self.column, self.mark, units, usual)

    def quantity(self, units: dict[str, float]) -> float:
        """By the cell's unit or else its heading's. The first of `units` is the usual one."""
        heading = self.table.headings[self.column]
        if (unit := split_unit(heading, units)[1]) and unit not in units:
            raise InputError(
                f"{self.table.label}: the unit in '{heading}' is not known. Use "
                f"{next(iter(units))}."
            )
        return self.measure(units, units.get(unit, 1.0))

    def metres(self) -> float:
        return self.measure(LENGTHS, self.table.length_unit(self.column))

    def yes_or_no(self) -> bool:
        answer = folded(self.text()).removesuffix(".0")
        self.require(answer in _YES + _NO, "Use yes or no.")
        return answer in _YES

    def require(self, is_met: bool, remedy: str) -> None:
        if not is_met:
            raise InputError(f"{self.table.cell(self.row, self.column)}. {remedy}")
