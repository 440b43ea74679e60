"""The parts of a legend, each a small drawing."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from shapely import LineString, Polygon, box
from shapely.affinity import rotate

from blockplan._write.pictures import palette
from blockplan._write.pictures.lettering import BASELINE, paragraph, text_width
from blockplan._write.pictures.marks import Drawing, Mark, Shape, Text

WIDTH = 132.0
SWATCH = box(0, 2, 16, 12)
_SIZE = 9.0
_SMALL = 8.0
_BAND = 48.0  # the height of a ramp, a scale bar or a north arrow, with the gap below it


@dataclass(frozen=True, kw_only=True)
class Entry(Drawing):
    name: str
    symbol: Shape


def entry(text: str, symbol: Shape) -> Entry:
    marks: list[Mark] = [symbol, Text(22, 10.3, text, _SIZE)]
    return Entry(22 + text_width(text, _SIZE), 16, marks, name=text, symbol=symbol)


def title(text: str) -> Drawing:
    return Drawing(text_width(text, _SMALL), 15, [Text(0, 10, text, _SMALL)])


def swatch(text: str, look: Shape) -> Drawing:
    return entry(text, replace(look, geometry=SWATCH, entity=None))


def ramp(
    title: str, colours: Sequence[str], ticks: Mapping[float, str], width: float = WIDTH
) -> Drawing:
    """`ticks` are labels by their share of the way along."""
    step = width / len(colours)
    marks: list[Mark] = [Text(0, 10, title, _SIZE)]
    marks += [Shape(box(i * step, 15, width, 25), colour) for i, colour in enumerate(colours)]
    marks.append(Shape(box(0, 15, width, 25), stroke=palette.FAINT_INK, width=0.4))
    for share, label in ticks.items():
        tick = Text(share * width, 35, label, _SMALL, palette.FAINT_INK, "middle")
        if share in (0, 1):
            tick = replace(tick, anchor="end" if share else "start")
        marks.append(tick)
    return Drawing(max(width, text_width(title, _SIZE)), _BAND, marks)


def line_widths(title: str, widths: Mapping[str, float]) -> Drawing:
    marks: list[Mark] = [Text(0, 10, title, _SIZE)]
    step = WIDTH / len(widths)
    for i, (label, width) in enumerate(widths.items()):
        line = LineString([(i * step + 5, 20), ((i + 1) * step - 7, 20)])
        marks.append(Shape(line, stroke=palette.FOOTFALL, width=width))
        marks.append(Text(line.centroid.x, 35, label, _SMALL, palette.FAINT_INK, "middle"))
    return Drawing(max(WIDTH, text_width(title, _SIZE)), _BAND, marks)


def scale_and_north(scale: float, north: float | None) -> Drawing:
    """`scale` is in points a metre, and `north` in degrees clockwise from the top of the page."""
    metres = round_down(88 / scale)
    length = metres * scale
    marks: list[Mark] = [
        Shape(box(0, 20, length, 24), palette.PAPER, palette.INK),
        Shape(box(0, 20, length / 2, 24), palette.INK),
        Text(0, 35, "0", _SMALL, palette.FAINT_INK),
        Text(length, 35, f"{metres:g} m", _SMALL, palette.FAINT_INK, "end"),
    ]
    if north is not None:
        marks += [mark.moved(WIDTH - 18, 26) for mark in north_arrow(north)]
    return Drawing(WIDTH, _BAND, marks)


def key(names: Mapping[str, str]) -> list[Drawing]:
    """A line for each numbered entity, in smaller type if there are many."""
    size = 8.0 if len(names) <= 40 else 6.5
    indent = max((text_width(number, size) for number in names), default=0)
    lines = []
    for number, name in names.items():
        text = paragraph(name, size, 16 * size, most_lines=3)
        label = Text(indent, BASELINE * size, number, size, palette.FAINT_INK, "end")
        marks = [label, *text.at(indent + 4, 0)]
        lines.append(Drawing(indent + 4 + text.width, text.height + 1, marks))
    return lines


def round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * next((step for step in (5, 2) if step * power <= value), 1)


def north_arrow(north: float) -> list[Mark]:
    dart = rotate(Polygon([(0, -7), (5.5, 13), (0, 8), (-5.5, 13)]), north, origin=(0, 0))
    x, y = 14 * math.sin(math.radians(north)), -14 * math.cos(math.radians(north))
    return [Shape(dart, palette.INK), Text(x, y + 3.3, "N", _SIZE, anchor="middle", is_bold=True)]
