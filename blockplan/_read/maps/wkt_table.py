"""A CSV file with its shapes as well-known text, as Google My Maps and QGIS export it."""

import csv
import io
import re
from pathlib import Path

import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._read.log import Log
from blockplan._read.maps.layer import Layer, shape_array
from blockplan._read.source import Source
from blockplan._read.text import decode

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_WKT = re.compile(
    r"(?i)\s*(?:SRID=(\d+);)?\s*"
    r"((?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(?:Z|M|ZM)?\s*(?:\(|EMPTY)"
)
csv.field_size_limit(2**30)  # a shore has more points than fit the usual limit


def is_wkt(cell: object) -> bool:
    return isinstance(cell, str) and bool(_WKT.match(cell))


def read_wkt_table(source: Source, path: Path, log: Log) -> Layer:
    text = decode(path.read_bytes(), source, log).lstrip("\r\n")
    delimiter = max(",;\t|", key=re.split(r"[\r\n]", text, maxsplit=1)[0].count)
    lines = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    headings, *rows = [row for row in lines if any(map(str.strip, row))] or [[]]
    column = next((n for row in rows for n, cell in enumerate(row) if is_wkt(cell)), None)
    if column is None or any(map(is_wkt, headings)):
        raise InputError(
            f"{source.label} is a table, but {source.setting} is a map. It needs a row of "
            "headings, and a column of well-known text such as POLYGON ((...))."
        )
    width = max(len(headings), column + 1)
    rows = [[*row, *[""] * width][:width] for row in rows]
    cells = [row.pop(column).strip() for row in rows]
    names = [name for n, name in enumerate([*headings, ""][:width]) if n != column]
    attributes = pd.DataFrame(
        [[cell or None for cell in row] for row in rows], columns=names, dtype=object
    )
    shapes = shape_array(
        _shape(cell, f"{source.label}, feature {n}") for n, cell in enumerate(cells, 1)
    )
    codes = {match[1] for cell in cells if (match := _WKT.match(cell)) and match[1]}
    if len(codes) > 1:
        raise InputError(f"{source.label} mixes the systems {', '.join(sorted(codes))}. Use one.")
    if codes:
        return Layer(source, attributes, shapes, f"EPSG:{codes.pop()}")
    if (beside := path.with_suffix(".prj")).is_file():
        log.record(beside)
        return Layer(source, attributes, shapes, beside.read_text("utf-8-sig"))
    return Layer(source, attributes, shapes, "EPSG:4326", is_crs_assumed=True)


def _shape(cell: str, place: str) -> BaseGeometry | None:
    shape = shapely.from_wkt(cell.rpartition(";")[2], on_invalid="fix") if is_wkt(cell) else None
    if cell and shape is None:
        raise InputError(
            f"{place} has a shape that is cut off, curved or not in quotes. Export it again as "
            "GeoPackage; a spreadsheet cuts long text."
        )
    return shape
