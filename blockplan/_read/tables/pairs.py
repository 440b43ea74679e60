"""Tables about pairs of entities: adjacency wishes, and least and greatest distances."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from blockplan._errors import InputError
from blockplan._model.brief import DistanceRule
from blockplan._read.log import Log
from blockplan._read.names import MISSPELT, Names, as_text, suggestion
from blockplan._read.source import Source
from blockplan._read.tables.cell import TableCell
from blockplan._read.tables.sheets import Row, Sheet, read_sheet
from blockplan._read.tables.table import Table, find_headings, first_row, is_blank, widest_row

_LETTERS = {"A": 5.0, "E": 4.0, "I": 3.0, "O": 2.0, "U": 1.0, "X": 0.0}
_A = ("a", "from", "entitya", "entity1", "namea", "name1", "first", "source")
_B = ("b", "to", "entityb", "entity2", "nameb", "name2", "second", "target")
_VALUE = ("value", "wish", "adjacency", "rating", "closeness", "relationship", "weight", "score")
_LEAST = ("mindistance", "min", "minimum", "minimumdistance", "least", "mindistan", "mindist")
_GREATEST = ("maxdistance", "max", "maximum", "maximumdistance", "greatest", "maxdistan", "maxdist")

_Wish = tuple[Row, int, int, int]  # the row, the column with the wish, and the two entities


def read_wishes(source: Source, names: Names, log: Log) -> dict[tuple[int, int], float]:
    """The wish of each listed pair, from a list of pairs or from a matrix."""
    sheet = read_sheet(source, lambda sheet: _top_row(sheet, names) is not None, log)
    table, cells = _wish_cells(sheet, names, log)
    if not table.rows:
        log.warn(f"{source.label} lists no pairs, so all get default_adjacency.")
    mark = table.mark({column for _, column, _, _ in cells})
    given: dict[tuple[int, int], tuple[float, Row]] = {}
    for row, column, a, b in cells:
        with log.carrying_on():
            wish = _wish(TableCell(table, row, column, mark))
            pair = f"{sheet.place(row)}: '{names.names[a]}' and '{names.names[b]}'"
            earlier = given.get((a, b)) or given.get((b, a))
            if earlier and earlier[0] != wish:
                raise InputError(
                    f"{pair} have the wish {wish:g}, in conflict with {earlier[0]:g} in row "
                    f"{earlier[1].number}. Make the two agree, or leave one empty."
                )
            if (a, b) in given:
                raise InputError(f"{pair} are a duplicate of row {given[a, b][1].number}.")
            given[a, b] = wish, row
    return {(min(pair), max(pair)): wish for pair, (wish, _) in given.items()}


def read_distances(source: Source, names: Names, log: Log) -> tuple[DistanceRule, ...]:
    headings = partial(find_headings, columns=(_A, _B, _LEAST + _GREATEST), least=3)
    sheet = read_sheet(source, lambda sheet: headings(sheet) is not None, log)
    table = Table.below(sheet, position := headings(sheet), log)
    if position is None:
        raise InputError(
            f"{source.label} needs the columns a, b, and min_distance or max_distance. "
            + table.contents()
        )
    limits = {"least": table.column(_LEAST), "greatest": table.column(_GREATEST)}
    for position, heading in enumerate(table.headings):
        hint = suggestion(heading, ["min_distance", "max_distance"], MISSPELT)
        if hint and position not in limits.values():
            log.problem(f"{source.label}: the column '{heading}' sets no rule.{hint}")
    if not table.rows:
        log.warn(f"{source.label} lists no pairs, and so sets no rule.")
    marks = {c: table.mark([c], are_large=True) for c in limits.values() if c is not None}
    rules: dict[tuple[int, int], dict[str, float]] = {}
    for row, a, b in _pairs(table, names, log):
        rule = rules.setdefault((min(a, b), max(a, b)), {})
        if all(is_blank(row[column]) for column in limits.values()):
            log.warn(f"{sheet.place(row)} gives no distance, and so sets no rule.")
        for limit, column in limits.items():
            if column is not None and not is_blank(row[column]):
                cell = TableCell(table, row, column, marks[column])
                with log.carrying_on():
                    rule[limit] = _distance(cell, is_repeat=limit in rule)
    found = (DistanceRule(a, b, **rule) for (a, b), rule in sorted(rules.items()))
    return tuple(rule for rule in found if rule.least > 0 or rule.greatest < math.inf)


def _distance(cell: TableCell, is_repeat: bool) -> float:
    if is_repeat:
        raise InputError(f"{cell}, but an earlier row sets it. Keep one.")
    cell.require((metres := cell.metres()) >= 0, "A distance cannot be negative.")
    return metres


def _named_cells(row: Row, names: Names) -> list[int]:
    return [column for column, cell in enumerate(row.cells) if names.find(cell) is not None]


def _top_row(sheet: Sheet, names: Names) -> int | None:
    """The headings of a list of pairs, or else the first row with two names in it."""
    if (position := find_headings(sheet, (_A, _B, _VALUE), 3)) is not None:
        return position
    return first_row(sheet, lambda row: len(_named_cells(row, names)) > 1)


def _wish_cells(sheet: Sheet, names: Names, log: Log) -> tuple[Table, list[_Wish]]:
    if (position := find_headings(sheet, (_A, _B, _VALUE), 3)) is not None:
        table = Table.below(sheet, position, log)
        value = table.column(_VALUE) or 0
        pairs = list(_pairs(table, names, log))
        if empty := [row for row, _, _ in pairs if is_blank(row[value])]:
            log.warn(f"{TableCell(table, empty[0], value)}. Such pairs get default_adjacency.")
        return table, [(row, value, i, j) for row, i, j in pairs if not is_blank(row[value])]
    if (position := _top_row(sheet, names)) is not None and _is_matrix(sheet, position, names):
        return _matrix_cells(sheet, position, names, log)
    first = sheet.rows[widest_row(sheet) if position is None else position]
    raise InputError(
        f"{sheet.source.label} is neither a list of pairs, with the headings a, b and value, nor "
        "a matrix with the programme's names along its top and down its side. Row "
        f"{first.number} reads: {', '.join(as_text(cell)[:30] for cell in first.cells[:6])}."
    )


def _is_matrix(sheet: Sheet, position: int, names: Names) -> bool:
    """False for a list of pairs that lacks its headings: two names and then a wish in each row."""
    top, below = sheet.rows[position], sheet.rows[position + 1 : position + 2]
    named = _named_cells(top, names)
    if not below or not _named_cells(below[0], names):
        return bool(below) and len(named) > 2
    filled = [column for column, cell in enumerate(top.cells) if as_text(cell)]
    return not (
        len(named) == 2 and filled[-1] > named[-1] and _named_cells(below[0], names) == named
    )


def _matrix_cells(sheet: Sheet, position: int, names: Names, log: Log) -> tuple[Table, list[_Wish]]:
    top, body = sheet.rows[position], sheet.rows[position + 1 :]
    side = min((named[0] for row in body if (named := _named_cells(row, names))), default=0)
    if names.find(top[side]) is not None:  # the corner cell was left out, as R does
        if max(len(row.cells) for row in body) <= len(top.cells):
            raise InputError(f"{sheet.place(top)}: leave the matrix's corner cell empty.")
        sheet = replace(sheet, rows=[Row(top.number, [None, *top.cells]), *body])
        position, top = 0, sheet.rows[0]
    table = Table.below(sheet, position, log)
    across = {
        column: _find(names, heading, sheet.place(top), log)
        for column, heading in enumerate(table.headings)
        if column > side and (heading or any(as_text(row[column]) for row in table.rows))
    }
    cells = []
    for row in table.rows:
        if (a := _find(names, row[side], sheet.place(row), log)) is not None:
            others = ((c, b) for c, b in across.items() if b is not None and b != a)
            cells += [(row, column, a, b) for column, b in others if not is_blank(row[column])]
    return table, cells


def _pairs(table: Table, names: Names, log: Log) -> Iterator[tuple[Row, int, int]]:
    columns = table.column(_A), table.column(_B)
    for row in table.rows:
        place = table.sheet.place(row)
        a, b = (_find(names, row[column], place, log) for column in columns)
        if a is not None and a == b:
            log.warn(f"{place} pairs '{names.names[a]}' with itself, and was left out.")
        elif a is not None and b is not None:
            yield row, a, b


def _find(names: Names, value: object, place: str, log: Log) -> int | None:
    position = names.find(value)
    if position is None:
        log.problem(f"{place}: {names.unknown(value) if as_text(value) else 'a name is missing.'}")
    return position


def _wish(cell: TableCell) -> float:
    if (text := cell.text().upper()) in _LETTERS:
        return _LETTERS[text]
    remedy = "A wish is 0 to 5, or one of A E I O U X."
    cell.require(not text[0].isalpha(), remedy)
    wish, unit = cell.number()
    cell.require(not unit and 0 <= wish <= 5, remedy)
    return wish
