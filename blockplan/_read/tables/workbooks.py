"""The cells of a workbook: xlsx, also Strict, xlsm, xlsb, xls or ods."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from blockplan._errors import InputError
from blockplan._read.log import unreadable_as_error
from blockplan._read.source import MOST_UNPACKED, Source

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_CELLS = 30_000_000  # calamine holds the whole rectangle up to the furthest filled cell
_CELLS_OR_STYLES = re.compile(r"(sheets/[^/]+|styles)\.xml$")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>\s*<(?!/)')


def is_workbook(source: Source, data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE)) or source.suffix in (".xlsx", ".xlsm", ".xlsb", ".ods")


class Workbook:
    def __init__(self, source: Source, data: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._source, self._data = source, data
        with self._reading():
            self._needs_formats = data.startswith(_ZIP) and self._check_archive()
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [one for one in self._book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        self.titles = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def rows(self, title: str) -> list[list[Any]]:
        with self._reading():
            cells = self._book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        rows = [list(map(_plain, row)) for row in cells]
        if self._needs_formats:
            with suppress(Exception):  # openpyxl refuses Strict workbooks and odd styles
                self._show_as_excel_does(title, rows)
        return rows

    @contextmanager
    def _reading(self) -> Iterator[None]:
        from python_calamine import PasswordError

        label = self._source.label
        with unreadable_as_error(label, "a workbook"):
            try:
                yield
            except PasswordError:
                raise InputError(f"{label} has a password. Save a copy without it.") from None
            except BaseException as error:
                if type(error).__name__ != "PanicException":  # a crash in calamine; not importable
                    raise
                raise ValueError(error) from None

    def _check_archive(self) -> bool:
        """Refuses what is too large. True if it has error values, or numbers with leading zeros."""
        label, needs_formats = self._source.label, False
        with zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            if sum(item.file_size for item in archive.infolist()) > MOST_UNPACKED:
                raise InputError(f"{label} unpacks to over 2 GB. Copy the table to a new workbook.")
            for name in filter(_CELLS_OR_STYLES.search, archive.namelist()):
                text = archive.read(name)
                needs_formats |= bool(re.search(rb'\bt="e"|formatCode="00+"', text))
                if cells := _FILLED_CELL.findall(text):
                    letters = max((c for c, _ in cells), key=lambda column: (len(column), column))
                    columns = sum((a - 64) * 26**n for n, a in enumerate(reversed(letters)))
                    if columns * (rows := max(int(row) for _, row in cells)) > _MOST_CELLS:
                        raise InputError(
                            f"{label} has cells as far out as column {letters.decode()} and row "
                            f"{rows:,}. Delete them, or copy the table to a new workbook."
                        )
        return needs_formats

    def _show_as_excel_does(self, title: str, rows: list[list[Any]]) -> None:
        """calamine gives #REF! as an empty cell, and 7 in the format 000 as 7 and not 007."""
        from openpyxl import load_workbook

        page = load_workbook(io.BytesIO(self._data), read_only=True, data_only=True)[title]
        page.reset_dimensions()  # some programs state the size wrongly
        for row, cells in zip(rows, page.iter_rows(), strict=False):
            for column, cell in enumerate(cells[: len(row)]):
                if cell.data_type == "e":
                    row[column] = cell.value
                elif type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
                    row[column] = str(cell.value).zfill(len(cell.number_format))


def _plain(value: Any) -> Any:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return None if value == "" else value
