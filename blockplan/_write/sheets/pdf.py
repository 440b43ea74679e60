"""Sheets as one vector PDF, whose text can be searched and copied."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import Any

import matplotlib
import shapely
from matplotlib.backends.backend_pdf import PdfPages
from shapely.affinity import affine_transform

from blockplan._write.export import Export
from blockplan._write.pictures import legend, palette
from blockplan._write.pictures.figure import to_figure
from blockplan._write.pictures.lettering import BASELINE, LINE
from blockplan._write.pictures.marks import Drawing, Mark, Shape, Text
from blockplan._write.sheets.area_table import PADDING, AreaTable, Part
from blockplan._write.sheets.compose import Legend, ScaleBar, ScaleDrawing, compose

# TrueType keeps text as text. The rest undoes a user's matplotlibrc, which could crop the page.
_SETTINGS: Any = {"pdf.fonttype": 42, "pdf.use14corefonts": False, "savefig.bbox": None}


def write(export: Export, draft: Path, target: Path) -> list[str]:
    """A sheet for each layout, each followed by the rest of its schedule."""
    study, options = export.study, export.sheet_options
    drawings = [compose(study, layout, options, target) for layout in study.layouts]
    about = {"Title": options.title or target.stem, "Creator": "blockplan"}
    with matplotlib.rc_context(_SETTINGS), PdfPages(draft, metadata=about) as file:
        for drawing in drawings:
            form = drawing.placing.form
            for page in range(len(drawing.pages)):
                file.savefig(to_figure(Drawing(form.width, form.height, [*_marks(drawing, page)])))
    return list(dict.fromkeys(note for drawing in drawings for note in drawing.notes))


def _marks(drawing: ScaleDrawing, page: int) -> Iterator[Mark]:
    if page == 0:
        yield from (shape for layer in drawing.map.layers for shape in layer.shapes)
        # Text with a halo is written as outlines, so the halo is a copy beneath the real text.
        yield from (replace(t, colour=palette.PAPER) for t in drawing.map.texts if t.has_halo)
        yield from (replace(text, has_halo=False) for text in drawing.map.texts)
        yield from _legend(drawing.legend)
        yield from _scale_bar(drawing.scale_bar)
        if drawing.north:
            box, degrees = drawing.north
            yield from (
                _zoomed(m, box.width / 40, *box.centre) for m in legend.north_arrow(degrees)
            )
    for number, box in enumerate(drawing.pages[page].rules):
        yield Shape(shapely.box(*box.frame), stroke=palette.INK, width=0.5 if number else 1.2)
    for box, lines, size, colour, is_bold, _ in drawing.pages[page].words:
        yield from _lines(lines, Text(box.x, box.y, "", size, colour, is_bold=is_bold))
    for part in drawing.parts:
        if part.page == page:
            yield from _table(drawing.table, part)


def _lines(lines: list[str], top: Text) -> Iterator[Text]:
    for row, line in enumerate(lines):
        yield replace(top, y=top.y + top.size * (row * LINE + BASELINE), text=line)


def _zoomed(mark: Mark, zoom: float, x: float, y: float) -> Mark:
    if isinstance(mark, Text):
        return replace(mark, x=x + zoom * mark.x, y=y + zoom * mark.y, size=zoom * mark.size)
    return replace(mark, geometry=affine_transform(mark.geometry, [zoom, 0, 0, zoom, x, y]))


def _legend(key: Legend) -> Iterator[Mark]:
    rows = math.ceil(len(key.entries) / key.columns)
    for i, (entry, name) in enumerate(zip(key.entries, key.names, strict=True)):
        x, y = key.box.x + i // rows * key.box.width / key.columns, key.box.y + i % rows * key.row
        yield _zoomed(entry.symbol, key.row / 14, x, y)
        yield Text(x + 1.5 * key.row, y + key.row / 2 + 0.36 * key.size, name, key.size)


def _scale_bar(bar: ScaleBar) -> Iterator[Mark]:
    x, y, width, height = bar.box
    length = width / bar.steps
    for i in range(bar.steps):
        piece = shapely.box(x + i * length, y, x + (i + 1) * length, y + height)
        yield Shape(piece, palette.PAPER if i % 2 else palette.INK, palette.INK, 0.4)
    for i in range(bar.steps + 1):
        figure = f"{i * bar.step:g}{' m' * (i == bar.steps)}"
        yield Text(x + i * length, y - 0.5 * bar.size, figure, bar.size, anchor="middle")


def _table(table: AreaTable, part: Part) -> Iterator[Mark]:
    x, y, width, _ = part.box
    edges, padding = list(accumulate(table.widths, initial=x)), PADDING * table.size
    headings = [[heading] for heading in table.headings]
    for row in (headings, *part.rows):
        for i, lines in enumerate(row):
            look = Text(edges[i + 1] - padding, y + padding, "", table.size, anchor="end")
            if table.headings[i] == "Name":
                look = replace(look, x=edges[i] + padding, anchor="start")
            yield from _lines([*filter(None, lines)], replace(look, is_bold=row is headings))
        y += table.height(row)
        is_ruled = row is headings or row is table.rows[-2]  # the last is the total
        line = shapely.LineString([(x, y), (x + width, y)])
        yield Shape(line, stroke=palette.INK if is_ruled else palette.RULE, width=0.4)
