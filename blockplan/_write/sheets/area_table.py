"""The schedule of areas: on the sheet as far as the map leaves room, and then on more pages."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from blockplan._model.brief import Brief
from blockplan._model.layout import Layout
from blockplan._write.pictures.lettering import LINE, paragraph, text_width
from blockplan._write.sheets.placing import Box, Form, Placing

Row = list[list[str]]  # the lines of each cell
PADDING = 0.25  # round a cell's text, in font sizes
_MOST_LINES = 4
_FEWEST_ROWS = 5  # that are worth a part of their own


class Part(NamedTuple):
    """A run of rows under the headings."""

    page: int  # 0 is the map's
    box: Box
    rows: list[Row]


@dataclass(frozen=True)
class AreaTable:
    size: float  # of its type
    headings: list[str]
    widths: list[float]
    rows: list[Row]

    def height(self, row: Row | None = None) -> float:
        """Of a row, or of the headings."""
        return self.size * (LINE * max(map(len, row or [[""]])) + 2 * PADDING)

    def parts(self, boxes: Iterator[tuple[int, Box]]) -> tuple[list[Part], int]:
        """The rows poured into the boxes, and how many are left over."""
        parts, left = [], list(self.rows)
        while left and (found := next(boxes, None)):
            page, box = found
            rows, room = [], box.height - self.height()
            while left and (room := room - self.height(left[0])) >= 0:
                rows.append(left.pop(0))
            parts += [Part(page, box, rows)] if rows else []
        return parts, len(left)


def area_table(
    brief: Brief, layout: Layout, sizes: Sequence[str], has_numbers: bool, size: float, width: float
) -> AreaTable:
    """Columns that would say nothing are left out."""
    areas = [shape.area for shape in layout.shapes]
    needs = [entity.area for entity in brief.entities]
    digits = int(any(area < 100 and round(area, 1) % 1 for area in areas))
    has, needed = ([f"{a:,.{digits}f}" for a in (*each, sum(each))] for each in (areas, needs))
    columns = {
        "No.": [*map(str, range(1, len(areas) + 1)), ""] if has_numbers else [],
        "Name": [*brief.names, f"Total of {len(areas):,}"],
        "Size, m": [*sizes, ""] if any(sizes) else [],
        "Area, m²": has,
        "Needs, m²": needed if needed[:-1] != has[:-1] else [],
    }
    columns = {heading: cells for heading, cells in columns.items() if cells}
    widths = {
        heading: max(text_width(heading, 1.12 * size), *(text_width(c, size) for c in cells)) + size
        for heading, cells in columns.items()
    }
    widths["Name"] = 0
    if (share := sum(widths.values()) / width) > 0.72:  # names need the rest
        return area_table(brief, layout, sizes, has_numbers, size * 0.71 / share, width)
    widths["Name"] = width - sum(widths.values())

    def lines(heading: str, text: str) -> list[str]:
        if heading != "Name":
            return [text]
        return paragraph(text, size, widths["Name"] - size, most_lines=_MOST_LINES).lines

    rows = [list(map(lines, columns, row)) for row in zip(*columns.values(), strict=True)]
    return AreaTable(size, list(columns), list(widths.values()), rows)


def share_out(
    table: AreaTable, placing: Placing, panel: Box | None, gap: float, head: float
) -> tuple[Box, list[Part]]:
    """What is left for the map, and the table's parts.

    The table takes the `panel`, then whatever it needs of the room that the map can spare. Each
    part has a `gap` round it, and `head` above it for a heading.
    """
    form = placing.form
    room, width = form.map_room, form.title_block.width
    spare_width, spare_height = placing.spare
    least = _FEWEST_ROWS * table.height() + 2 * gap + head

    def pour(boxes: Iterator[tuple[int, Box]]) -> tuple[list[Part], int]:
        return table.parts(
            (page, Box(x, y + head, w, h - head))
            for page, box in boxes
            if box.height >= least
            for x, y, w, h in [box.inset(gap)]
        )

    def choices() -> Iterator[tuple[Box, list[Box]]]:
        yield room, []
        if columns := int(spare_width // width):
            for n in range(1, columns + 1):
                beside = Box(room.x + room.width - n * width, room.y, n * width, room.height)
                yield room._replace(width=room.width - n * width), _columns(beside, width)
        else:
            for height in range(math.ceil(least), int(spare_height), int(table.height())):
                below = Box(room.x, room.y + room.height - height, room.width, height)
                yield room._replace(height=room.height - height), _columns(below, width)

    for map_box, boxes in choices():  # noqa: B007  # the last choice stands if none holds it all
        first = [(0, box) for box in (*boxes, *filter(None, [panel]))]
        if not pour(iter(first))[1]:
            break
    further = ((page, box) for page in count(1) for box in _further_page(form))
    return map_box, pour(box for boxes in (first, further) for box in boxes)[0]


def _columns(box: Box, width: float) -> list[Box]:
    return [
        box._replace(x=box.x + n * width, width=width) for n in range(int(box.width / width + 1e-6))
    ]


def _further_page(form: Form) -> list[Box]:
    block = form.title_block
    return [
        box._replace(height=box.height - block.height) if box.x + box.width > block.x else box
        for box in _columns(form.border, block.width)
    ]
