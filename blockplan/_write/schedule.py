"""The schedule of areas, for a spreadsheet. No text of the user's becomes a formula."""

import csv
import io
import re
from pathlib import Path
from typing import Any

from blockplan._write import layers
from blockplan._write.export import Export
from blockplan._write.fields import printable, records
from blockplan._write.index import by_name
from blockplan._write.plot_layers import plot_layers

_FORMULA = re.compile(r"\s*[=+\-@]")
_SIGNED_NUMBER = re.compile(r"[+-]\d+([.,]\d+)?")
_WIDEST_COLUMN = 50


def write_csv(export: Export, draft: Path, _target: Path) -> list[str]:
    # Without the byte order mark, Excel reads the file in a legacy code page.
    with draft.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(_defused, row) for row in _with_spare_plots(export))
    return []


def write_xlsx(export: Export, draft: Path, _target: Path) -> list[str]:
    from openpyxl import Workbook

    book = Workbook()
    book.worksheets[0].title = "entities"
    _fill(book.worksheets[0], _rows(export))
    if export.layout.stands:
        _fill(book.create_sheet("index"), _index(export))
    for name, frame in plot_layers(export.study.brief, export.layout).items():
        _fill(book.create_sheet(name), _table(records(frame)))
    book.save(content := io.BytesIO())
    draft.write_bytes(content.getvalue())
    return []


def _fill(sheet: Any, rows: list[list[Any]]) -> None:
    from openpyxl.styles import Font

    sheet.freeze_panes = "B2"
    for row in rows:
        sheet.append([printable(value) if isinstance(value, str) else value for value in row])
    for column in sheet.columns:
        for cell in column:
            if isinstance(cell.value, str):
                cell.data_type, cell.quotePrefix = "s", True
        column[0].font = Font(bold=True)
        width = max(len(str(cell.value)) for cell in column) + 2
        sheet.column_dimensions[column[0].column_letter].width = min(width, _WIDEST_COLUMN)


def _index(export: Export) -> list[list[Any]]:
    names, stands = export.study.brief.names, export.layout.stands
    return [["name", "number"], *([names[i], str(stands[i].number)] for i in by_name(names))]


def _rows(export: Export) -> list[list[Any]]:
    return _table(records(layers.entities(export, export.layout)))


def _with_spare_plots(export: Export) -> list[list[Any]]:
    """A CSV file holds one table, so they follow as rows without a name."""
    rows, spare = _rows(export), plot_layers(export.study.brief, export.layout).get("spare_plots")
    return rows + [list(map(row.get, rows[0])) for row in ([] if spare is None else records(spare))]


def _table(rows: list[dict[str, Any]]) -> list[list[Any]]:
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def _defused(value: Any) -> Any:
    """CSV has no types, so a leading apostrophe is the only way to say that this is text."""
    is_risky = isinstance(value, str) and _FORMULA.match(value)
    return f"'{value}" if is_risky and not _SIGNED_NUMBER.fullmatch(value) else value
