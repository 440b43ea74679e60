"""Finds the rows that are totals. A name is no proof, as a ride may be called Total Recall."""

import math
import re
from itertools import accumulate

from blockplan._errors import InputError
from blockplan._read.log import Log
from blockplan._read.names import as_text, folded
from blockplan._read.tables.cell import TableCell
from blockplan._read.tables.programme_columns import Columns
from blockplan._read.tables.sheets import Row
from blockplan._read.tables.table import Table, is_blank

_WORD = (
    r"(?:(?:grand|sub|sous)[ -]?)?total(?:s|e|es)?|sum|(?:zwischen|gesamt)?summe|gesamt"
    r"|(?:gesamt|teil)?ergebnis|(?:sub|eind)?totaal|suma|итог\w*|всего|合计|合計|小计|小計|总计|総計"
)
_ALONE = re.compile(rf"\W*(?:{_WORD})(?: ?area| général| general)?\W*")
_FIRST, _LAST = re.compile(rf"\W*(?:{_WORD})\b.*"), re.compile(rf".*\b(?:{_WORD})\W*")
_ROUNDING = 0.01  # share by which a total may differ from the sum of its rounded rows


def without_totals(table: Table, columns: Columns, log: Log) -> list[Row]:
    suspects = {n for n, row in enumerate(table.rows) if _sounds_like_one(row, columns)}
    summed = [column for column in (columns.area, columns.attraction) if column is not None]
    figures = [_figures(table, column) for column in summed if suspects]
    titled_groups = [
        n for n in suspects if not _ALONE.fullmatch(folded(table.rows[n][columns.name]))
    ]
    totals: set[int] = set()
    for position in sorted(suspects):
        row = table.rows[position]
        name, skipped = folded(row[columns.name]), totals | {n for n in suspects if n >= position}
        is_bare = not name or _ALONE.fullmatch(name)
        lacks_attraction = columns.attraction is not None and is_blank(row[columns.attraction])
        is_titled = bool(is_bare or _LAST.fullmatch(name))
        is_in_series = is_bare or len(titled_groups) > 1
        # The less its name sounds like a total's, the more rows it must be the sum of.
        fewest = 1 if is_in_series else 2 if is_titled else len(table.rows) - len(skipped)
        is_sum = _adds_up(figures, position, skipped, fewest, is_titled)
        if not name or (is_titled and lacks_attraction) or is_sum:
            totals.add(position)
            log.warn(f"{table.sheet.place(row)} is a total, and was left out.")
        elif is_titled:
            log.warn(
                f"{table.sheet.place(row)}: '{as_text(row[columns.name])}' is not the sum of its "
                "neighbours, and was taken as an entity. If it is a total, delete it."
            )
    return [row for position, row in enumerate(table.rows) if position not in totals]


def _sounds_like_one(row: Row, columns: Columns) -> bool:
    """Excel puts a subtotal's title in the column that it grouped by, and leaves the name empty."""
    texts = [name] if (name := folded(row[columns.name])) else map(folded, row.cells)
    return any(_FIRST.fullmatch(text) or _LAST.fullmatch(text) for text in texts)


def _figures(table: Table, column: int) -> list[float]:
    mark, figures = table.mark([column], are_large=True), []
    for row in table.rows:
        try:
            figures.append(TableCell(table, row, column, mark).number()[0])
        except InputError:
            figures.append(0.0)
    return figures


def _adds_up(
    figures: list[list[float]], position: int, skipped: set[int], fewest: int, is_titled: bool
) -> bool:
    """Whether the row is the sum of `fewest` or more rows: those above it, below it, or all.

    If it is titled as a total, its first figure is enough. Otherwise each figure must be a sum.
    """
    given = [column for column in figures if column[position]]
    others = [n for n in range(len(figures[0]) if figures else 0) if n not in skipped]
    above, below = [n for n in others if n < position][::-1], [n for n in others if n > position]
    for run in (above, below, others) if given else ():
        sums = zip(*(accumulate([column[n] for n in run]) for column in given), strict=True)
        for count, totals in enumerate(sums, 1):
            pairs = zip(totals, given, strict=True)
            fits = [math.isclose(t, column[position], rel_tol=_ROUNDING) for t, column in pairs]
            if count >= fewest and (all(fits) or (is_titled and fits[0] and count > 1)):
                return True
    return False
