"""The schedule of areas: on the sheet as far as the map leaves room, and then on more pages."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from blockplan._model.brief import Brief
from blockplan._model.layout import Layout
from blockplan._write.index import by_name, numbers_of
from blockplan._write.pictures.lettering import LINE, paragraph, text_width
from blockplan._write.sheets.placing import Box, Form, Placing
from blockplan._write.sheets.plan_map import areas_of, sizes_of
from blockplan._write.tracks import tracks_of

Row = list[list[str]]  # the lines of each cell
PADDING = 0.25  # round a cell's text, in font sizes
_MOST_LINES = 4
_HALF_UP = 1e-3  # m², so that 42.25 is 42.3 whatever noise the outline has
_FEWEST_ROWS = 6  # in height, for a strip below the map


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

    def parts(self, boxes: Iterable[tuple[int, Box]]) -> list[Part]:
        """The rows poured into boxes on pages, until either run out."""
        parts, left = [], deque(self.rows)
        for page, box in boxes:
            rows, room = [], box.height - self.height()
            while left and (room := room - self.height(left[0])) >= 0:
                rows.append(left.popleft())
            parts += [Part(page, box, rows)] if rows else []
            if not left:
                break
        return parts


def area_table(
    brief: Brief,
    layout: Layout,
    has_numbers: bool,
    size: float,
    width: float,
    may_shrink: bool,
) -> AreaTable:
    """Columns that would say nothing are left out, and some give way to those of plots. Short
    names may leave it under the `width`."""
    areas = areas_of(brief, layout)
    sizes = sizes_of(brief, layout)
    needs = [entity.area for entity in brief.entities]
    digits = int(any(area < 100 and round(area, 1) % 1 for area in areas))
    has, needed = (
        [f"{a + _HALF_UP:,.{digits}f}" for a in (*each, sum(each))] for each in (areas, needs)
    )
    numbers = numbers_of(brief.site, layout)
    columns = {
        "No.": [*map(str, numbers or range(1, len(areas) + 1)), ""] * bool(has_numbers or numbers),
        "Name": [*brief.names, f"Total of {len(areas):,}"],
        **_about_plots(brief, layout),
        "Size, m": [*sizes, ""] if any(sizes) and not brief.site.building else [],
        "Area, m²": has,
        "Needed, m²": needed if needed[:-1] != has[:-1] and not layout.allocation else [],
    }
    columns = {heading: cells for heading, cells in columns.items() if cells}
    widths = {
        heading: max(text_width(heading, 1.12 * size), *(text_width(c, size) for c in cells)) + size
        for heading, cells in columns.items()
    }
    longest, widths["Name"] = widths["Name"] + size, 0
    if (share := sum(widths.values()) / width) > 0.72:  # names need the rest
        return area_table(brief, layout, has_numbers, size * 0.71 / share, width, may_shrink)
    widths["Name"] = min(width - sum(widths.values()), longest if may_shrink else width)

    def lines(heading: str, text: str) -> list[str]:
        if heading != "Name":
            return [text]
        return paragraph(text, size, widths["Name"] - size, most_lines=_MOST_LINES).lines

    rows = [list(map(lines, columns, row)) for row in zip(*columns.values(), strict=True)]
    if numbers:  # it is then the index too
        rows[:-1] = [rows[position] for position in by_name(brief.names)]
    return AreaTable(size, list(columns), list(widths.values()), rows)


def _about_plots(brief: Brief, layout: Layout) -> dict[str, list[str]]:
    """Each entity's floor, and the plot that it has left."""
    if (allocation := layout.allocation) is None:
        return {}
    site, left = brief.site, tracks_of(brief, layout).origins
    levels = [site.levels[site.plots[plot].level] for plot in allocation.plots if site.levels[1:]]
    return {
        "Level": [*levels, ""] if levels else [],
        "From": [left.get(row, "") for row in range(len(brief.entities) + 1)] if left else [],
    }


@dataclass(frozen=True)
class Flow:
    """How a table runs through the pages of a form."""

    table: AreaTable
    form: Form
    gap: float  # round each part
    head: float  # above each part, for a heading

    def parts(self, on_sheet: Sequence[Box]) -> list[Part]:
        """First through these rooms on the map's own page."""
        further = ((page, self.form.border) for page in count(1))
        rooms = chain(((0, room) for room in on_sheet), further)
        return self.table.parts((page, box) for page, room in rooms for box in self._columns(room))

    def share_out(self, placing: Placing, panel: list[Box]) -> tuple[Box, list[Box]]:
        """The map's box, and the table's rooms beside it.

        The table has the `panel`. It gets room that the map can spare only if that saves a page.
        """

        def cost(choice: tuple[Box, list[Box]]) -> tuple[int, int]:
            parts = self.parts(choice[1])
            return parts[-1].page, 0 if parts[-1].page else len(parts)

        choices = [(box, [*rooms, *panel]) for box, rooms in self._cuts(placing)]
        return min(choices, key=cost)

    @property
    def _pitch(self) -> float:
        return sum(self.table.widths) + 2 * self.gap

    def _cuts(self, placing: Placing) -> Iterator[tuple[Box, list[Box]]]:
        """Ever more of the map's room, from its right side and then from its foot."""
        x, y, width, height = room = self.form.map_room
        yield room, []
        for cut in np.arange(self._pitch, placing.spare[0], self._pitch).tolist():
            yield Box(x, y, width - cut, height), [Box(x + width - cut, y, cut, height)]
        for cut in np.arange(0, placing.spare[1], self.table.height())[_FEWEST_ROWS:].tolist():
            yield Box(x, y, width, height - cut), [Box(x, y + height - cut, width, cut)]

    def _columns(self, room: Box) -> Iterator[Box]:
        block = self.form.title_block
        for n in range(int(room.width / self._pitch + 1e-6)):
            x, bottom = room.x + n * self._pitch, room.y + room.height
            bottom = min(bottom, block.y) if x + self._pitch > block.x else bottom
            top = room.y + self.head
            yield Box(x, top, self._pitch, bottom - top).inset(self.gap)
