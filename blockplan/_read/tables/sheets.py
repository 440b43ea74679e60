"""The cells of a table, from text, a workbook, a map layer or a data frame."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from blockplan._errors import InputError
from blockplan._read.log import Log, unreadable_as_error
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.vector import VECTOR_SUFFIXES, read_whole_layer
from blockplan._read.names import as_text
from blockplan._read.source import Source
from blockplan._read.tables.workbooks import Workbook, is_workbook
from blockplan._read.text import decode, read_bytes

_MOST_ROWS = 300_000  # every pair of the most entities, in both directions


@dataclass(frozen=True)
class Row:
    number: int  # from 1, as in a spreadsheet. A layer's headings are row 0
    cells: list[Any]

    def __getitem__(self, column: int | None) -> Any:
        return self.cells[column] if column is not None and column < len(self.cells) else None


@dataclass(frozen=True, eq=False)
class Sheet:
    source: Source
    rows: list[Row]  # without the empty ones
    delimiter: str | None = None  # of a text file
    layer: Layer | None = None

    def place(self, row: Row) -> str:
        return f"{self.source.label}, row {row.number}"


def read_sheet(source: Source, is_wanted: Callable[[Sheet], bool], log: Log) -> Sheet:
    """`is_wanted` recognises the table, which settles the delimiter or the worksheet."""
    if source.path is None or source.suffix in VECTOR_SUFFIXES:
        sheet = map_as_sheet(source, log)
    else:
        data = read_bytes(source, log)
        if source.suffix == ".numbers":
            raise InputError(f"{source.label} is a Numbers file. Export it as xlsx or CSV.")
        if is_workbook(source, data):
            sheet = _from_workbook(source, data, is_wanted)
        else:
            sheet = _from_text(source, decode(data, source, log), is_wanted)
    if not sheet.rows:
        raise InputError(f"{source.label} is empty. It needs a row of headings and rows below.")
    if len(sheet.rows) > _MOST_ROWS:
        raise InputError(f"{source.label} has more than {_MOST_ROWS:,} rows, which is the limit.")
    return sheet


def map_as_sheet(source: Source, log: Log) -> Sheet:
    layer = read_whole_layer(source, log)
    return replace(_sheet(source, [layer.columns, *layer.rows()], first=0), layer=layer)


def _sheet(source: Source, rows: Any, first: int = 1, delimiter: str | None = None) -> Sheet:
    numbered = (Row(number, list(cells)) for number, cells in enumerate(rows, first))
    return Sheet(source, [row for row in numbered if any(map(as_text, row.cells))], delimiter)


def _from_text(source: Source, text: str, is_wanted: Callable[[Sheet], bool]) -> Sheet:
    if "\0" in text:
        raise InputError(f"{source.label} is not a table. Use CSV, TSV, xlsx or GeoPackage.")
    if marker := re.search(r'(?m)^"?(<{7}|={7}|>{7})(?![<=>])', text):
        line = text.count("\n", 0, marker.start()) + 1
        raise InputError(
            f"{source.label}, line {line}: {marker[1]} is the marker of a merge conflict. Keep "
            "one version of those rows, and delete the markers."
        )
    if source.suffix == ".xls" and text.lstrip().startswith("<"):
        raise InputError(f"{source.label} is a web page or XML. Open it, and save it as xlsx.")
    if stated := re.match(r'(?i)"?sep=(.)"?[,;]*(?=[\r\n])', text):  # Excel's hint
        delimiters, text = [stated[1]], text[stated.end() :]
    else:
        lines = text[:50_000].splitlines()
        delimiters = sorted("\t;,|", key=lambda sign: -sum(sign in line for line in lines))
    sheets = []
    for delimiter in delimiters:
        rows, open_quote = _split(source, text, delimiter)
        sheets.append(_sheet(source, rows, delimiter=delimiter))
        if is_wanted(sheets[-1]):
            if open_quote:
                raise InputError(f'{source.label}, row {len(rows)}: a " is never closed. Close it.')
            return sheets[-1]
    return sheets[0]


def _split(source: Source, text: str, delimiter: str) -> tuple[list[list[str]], bool]:
    """The rows, and whether the last one ran to the end of the file inside quotes."""
    end = "\x03"  # an extra last row, which an open quote would swallow
    lines = io.StringIO(f"{text}\n{end}", newline=None)
    with unreadable_as_error(source.label, "a table"):
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    open_quote = rows[-1] != [end]
    # ="007" is how a CSV file stops Excel from dropping the zeros.
    cells = [[c[2:-1] if c[:2] == '="' and c[-1] == '"' else c for c in row] for row in rows]
    return cells if open_quote else cells[:-1], open_quote


def _from_workbook(source: Source, data: bytes, is_wanted: Callable[[Sheet], bool]) -> Sheet:
    book = Workbook(source, data)
    if "sheet" in source.options:
        return _sheet(source, book.rows(source.choose_layer(book.titles, "sheet")))
    sheets = {title: _sheet(source, book.rows(title)) for title in book.visible}
    filled = [title for title, sheet in sheets.items() if sheet.rows]
    title = source.choose_layer([t for t in filled if is_wanted(sheets[t])] or filled, "sheet")
    if len(book.titles) > 1:
        source = replace(source, options={**source.options, "sheet": title})
    return replace(sheets[title], source=source)
