"""One cell of a table, read as the kind of value that its column needs."""

from dataclasses import dataclass

from blockplan._errors import InputError
from blockplan._read.names import as_text, folded
from blockplan._read.numbers import AmbiguousNumberError, parse_number
from blockplan._read.tables.sheets import Row
from blockplan._read.tables.table import Table
from blockplan._read.units import AREAS, LENGTHS, plain, split_unit

_YES = ("yes", "y", "true", "t", "1", "x", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sí")
_NO = ("no", "n", "false", "f", "0", "nein", "falsch", "non", "faux")


@dataclass(frozen=True)
class TableCell:
    table: Table
    row: Row
    column: int
    mark: str | None = None  # the column's decimal mark

    def __str__(self) -> str:
        """The start of a message about the cell."""
        headings, text = self.table.headings, self.text()
        heading = headings[self.column] if self.column < len(headings) else ""
        shown = f"'{text[:60]}'" if text else "empty"
        place = self.table.sheet.place(self.row)
        return f"{place}: {heading or f'column {self.column + 1}'} is {shown}"

    def text(self) -> str:
        return as_text(self.row[self.column])

    def number(self) -> tuple[float, str]:
        """With the unit that follows it."""
        try:
            return parse_number(self.row[self.column], self.mark)
        except AmbiguousNumberError:
            remedy = self.table.sheet.source.how_to_set("decimal", "point")
            raise InputError(
                f"{self}, which can be read with a decimal mark or a thousands separator. "
                f"Use {remedy} or decimal=comma."
            ) from None
        except ValueError:
            raise InputError(f"{self}. Give a number.") from None

    def measure(self, units: dict[str, float], usual: float) -> float:
        """The number times the size of the cell's own unit, or else times `usual`."""
        number, unit = self.number()
        self.require(not unit or plain(unit) in units, f"Give a number, without '{unit}'.")
        return number * (units[plain(unit)] if unit else usual)

    def quantity(self, units: dict[str, float]) -> float:
        """By the cell's unit or else its heading's. The first of `units` is the usual one."""
        heading = self.table.headings[self.column]
        if (unit := split_unit(heading, units | AREAS)[1]) and unit not in units:
            label, usual = self.table.label, next(iter(units))
            raise InputError(f"{label}: the unit in '{heading}' is not known. Use {usual}.")
        return self.measure(units, units.get(unit, 1.0))

    def metres(self) -> float:
        return self.quantity(LENGTHS)

    def yes_or_no(self) -> bool:
        answer = folded(self.text()).removesuffix(".0")
        self.require(answer in _YES + _NO, "Use yes or no.")
        return answer in _YES

    def require(self, is_met: bool, remedy: str) -> None:
        if not is_met:
            raise InputError(f"{self}. {remedy}")
