"""A layout's sheet and its further pages, with every place and word decided."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from blockplan._model.layout import Layout, Study
from blockplan._model.wording import counted
from blockplan._write.index import numbers_of
from blockplan._write.pictures import legend, palette
from blockplan._write.pictures.lettering import LINE, MISSING, fonts_for, paragraph
from blockplan._write.pictures.site_map import title_of
from blockplan._write.pictures.view import View, true_north
from blockplan._write.sheets.area_table import AreaTable, Flow, Part, area_table
from blockplan._write.sheets.paper import MM, SheetOptions
from blockplan._write.sheets.placing import Box, Form, Placing, place
from blockplan._write.sheets.plan_map import PlanMap, plan_map

# In points on A3.
_GAP, _TYPE, _CAPTION, _HEAD, _LEGEND_ROW, _ARROW = 7.0, 7.0, 5.8, 13.0, 11.0, 36.0
_LARGEST_TYPE = 8.5  # of the schedule, which is read at arm's length on any paper
_LEGEND_ROWS = 7  # in each of its two columns, beside the map; lands add to them


class Words(NamedTuple):
    """Lines of text from the top left corner of a box."""

    box: Box
    lines: list[str]
    size: float
    colour: str = palette.INK
    is_bold: bool = False
    role: str = ""  # which field of the title block it is


class Page(NamedTuple):
    rules: list[Box]  # outlines, the border first
    words: list[Words]


class Legend(NamedTuple):
    box: Box
    entries: list[legend.Entry]  # the topmost layer's first
    columns: int
    row: float  # the height of one
    size: float
    names: list[str]  # cut to fit


class ScaleBar(NamedTuple):
    box: Box  # the bar alone; its figures go above it
    step: float  # metres
    steps: int
    size: float


@dataclass(frozen=True)
class ScaleDrawing:
    name: str
    placing: Placing
    view: View
    map: PlanMap
    pages: list[Page]  # the map's first
    legend: Legend
    scale_bar: ScaleBar
    north: tuple[Box, float] | None  # and its degrees clockwise from the top of the page
    table: AreaTable
    parts: list[Part]
    notes: list[str]  # for the user, and not on the sheet


def compose(study: Study, layout: Layout, options: SheetOptions, target: Path) -> ScaleDrawing:
    """Without a title, the project is named after the file."""
    placing, brief = place(study, options), study.brief
    form, zoom = placing.form, placing.form.zoom
    gap, head = _GAP * zoom, _HEAD * zoom
    key_rows = min(_LEGEND_ROWS + math.ceil(len(layout.lands) / 2), 2 * _LEGEND_ROWS)
    key_box = form.legend(key_rows * _LEGEND_ROW * zoom + head + 2 * gap)
    panel = [
        key_box._replace(y=form.border.y, height=key_box.y - form.border.y)
    ] * form.has_side_panel

    def flow(has_numbers: bool) -> Flow:
        size, width = min(_TYPE * zoom, _LARGEST_TYPE), form.title_block.width - 2 * gap
        table = area_table(brief, layout, has_numbers, size, width, not panel)
        return Flow(table, form, gap, head)

    # Whether the schedule needs numbers is known only once the map has its place and its labels.
    map_box, rooms = (schedule := flow(False)).share_out(placing, panel)
    view, title = placing.view(map_box), options.title or target.stem
    alarms = [_alarm(layout, map_box)] if layout.faults else []
    drawn = plan_map(brief, layout, view, zoom, [alarm.box.frame for alarm in alarms])
    schedule = flow(True) if drawn.numbered else schedule
    parts, entries = schedule.parts(rooms), [one.entry for one in drawn.layers if one.entry][::-1]

    caption = "Index by name, with areas" if numbers_of(brief.site, layout) else "Schedule of areas"
    count = parts[-1].page + 1
    pages = [_title_block(placing, layout, title, page, count) for page in range(count)]
    for page in range(count):
        if box := next((part.box for part in parts if part.page == page), None):
            text = caption + (", continued" if page > parts[0].page else "")
            pages[page].words.append(_heading(box._replace(y=box.y - head), text, zoom))
    bearings, north = form.bearings.inset(gap), true_north(brief.site)
    pages[0].rules.extend([map_box, form.bearings, key_box])
    pages[0].words.append(_heading(key_box.inset(gap), "Legend", zoom))
    pages[0].words.append(_remarks(form, drawn, parts, brief.kind.has_plots))
    pages[0].words.extend(alarms)
    arrow = Box(bearings.x + bearings.width - _ARROW * zoom, bearings.y, *[_ARROW * zoom] * 2)
    return ScaleDrawing(
        f"{title}, {title_of(layout)}",
        placing,
        view,
        drawn,
        pages,
        _legend(entries, key_box.inset(gap), zoom),
        _scale_bar(bearings, view, zoom),
        None if north is None else (arrow, north + view.turn),
        schedule.table,
        parts,
        list(_notes(study, options, placing, drawn, title + layout.label)),
    )


def _words(
    box: Box, text: str, size: float, colour: str = palette.INK, is_bold: bool = False
) -> Words:
    most = max(1, int(box.height / (LINE * size)))
    lines = paragraph(text, size, box.width, most_lines=most, is_bold=is_bold).lines
    return Words(box, lines, size, colour, is_bold)


def _heading(box: Box, text: str, zoom: float) -> Words:
    return _words(box._replace(height=_HEAD * zoom), text, 8 * zoom, is_bold=True)


def _alarm(layout: Layout, map_box: Box) -> Words:
    """One line along the top of the map, where the site leaves it clear."""
    box = Box(map_box.x + _GAP, map_box.y + 3, map_box.width - 2 * _GAP, 12)
    text = f"NOT A VALID LAYOUT. {counted(len(layout.faults), 'broken rule')}: "
    return _words(box, text + " ".join(layout.faults), 9, palette.ALARM, is_bold=True)


def _title_block(placing: Placing, layout: Layout, title: str, page: int, count: int) -> Page:
    form, zoom = placing.form, placing.form.zoom
    x, y, width, height = form.title_block
    option = title_of(layout)
    # Each field's text, type size, and left, top, right and bottom as shares of the block.
    fields = {
        "Project": (title, 13, (0, 0, 1, 0.46)),
        "Option": (option, 10, (0, 0.46, 1, 0.74)),
        "Scale": (f"1:{placing.scale} on {form.paper}", 8, (0, 0.74, 0.46, 1)),
        "Date": (datetime.date.today().isoformat(), 8, (0.46, 0.74, 0.77, 1)),
        "Page": (f"{page + 1} of {count}", 8, (0.77, 0.74, 1, 1)),
    }
    if layout.faults:
        fields["Option"] = (option, 10, (0, 0.46, 0.68, 0.74))
        fields["Status"] = ("NOT VALID", 8, (0.68, 0.46, 1, 0.74))
    made = Page([form.border], [])
    for role, (text, size, (left, top, right, bottom)) in fields.items():
        cell = Box(
            x + left * width, y + top * height, (right - left) * width, (bottom - top) * height
        )
        inner, drop = cell.inset(4 * zoom), 8.5 * zoom
        room = Box(inner.x, inner.y + drop, inner.width, inner.height - drop + 3 * zoom)
        colour = palette.ALARM if role == "Status" else palette.INK
        for shrink in (1, 0.85, 0.7, 0.6):  # a long title gets smaller type before it is cut
            words = _words(room, text, size * zoom * shrink, colour, role not in ("Date", "Page"))
            if not "".join(words.lines).endswith("…"):
                break
        caption = _words(inner._replace(height=drop), role, _CAPTION * zoom, palette.FAINT_INK)
        made.rules.append(cell)
        made.words.extend([caption, words._replace(role=role)])
    return made


def _remarks(form: Form, drawn: PlanMap, parts: list[Part], has_plots: bool) -> Words:
    x, y, width, height = form.bearings.inset(_GAP * form.zoom)
    drop = (_ARROW + 3) * form.zoom
    sentences = [
        "Sizes are in metres.",
        "A whole number alone is a row of the schedule." * bool(drawn.numbered),
        f"The schedule {'is on' if parts[0].page else 'runs on to'} page 2." * bool(parts[-1].page),
        f"True to scale when printed on {form.paper} at 100%.",
        ("The plots are as given" if has_plots else "A block plan for early design")
        + ": check dimensions on site.",
    ]
    box = Box(x, y + drop, width, height - drop + 4 * form.zoom)
    return _words(box, " ".join(sentences), 6.3 * form.zoom, palette.FAINT_INK)


def _legend(entries: list[legend.Entry], box: Box, zoom: float) -> Legend:
    box = box._replace(y=box.y + _HEAD * zoom, height=box.height - _HEAD * zoom)
    wanted = math.ceil(len(entries) / int(box.height / (_LEGEND_ROW * zoom) + 1e-6))
    columns = max(2, min(wanted, int(box.width / (90 * zoom))))
    box = box._replace(width=min(box.width, columns * 120 * zoom))
    row = min(_LEGEND_ROW * zoom, box.height / math.ceil(len(entries) / columns))
    size, room = row * 6.5 / _LEGEND_ROW, box.width / columns - 1.7 * row
    names = ["".join(paragraph(e.name, size, room, most_lines=1).lines) for e in entries]
    return Legend(box, entries, columns, row, size, names)


def _scale_bar(box: Box, view: View, zoom: float) -> ScaleBar:
    most = (box.width - (_ARROW + 24) * zoom) / view.scale
    step = legend.round_down(most / 2)
    steps = min(5, int(most / step))
    bar = Box(box.x + 3 * zoom, box.y + 20 * zoom, steps * step * view.scale, 1.5 * MM * zoom)
    return ScaleBar(bar, step, steps, 6.5 * zoom)


def _notes(
    study: Study, options: SheetOptions, placing: Placing, drawn: PlanMap, words: str
) -> Iterator[str]:
    if options.scale not in (None, placing.scale):
        yield (
            f"with its added land the site does not fit at 1:{options.scale}, so the scale is "
            f"1:{placing.scale}."
        )
    if fonts_for(words + "".join(study.brief.names))[1]:
        yield f"no installed font has some of the letters, which show as {MISSING}."
    if not placing.is_legible(study):
        yield f"at 1:{placing.scale}, the stand numbers are very small. Larger paper has more room."
    if drawn.numbered:
        yield (
            f"at 1:{placing.scale}, {counted(len(drawn.numbered), 'name')} found no room, and the "
            "map has the number in the schedule instead. Larger paper has more room."
        )
