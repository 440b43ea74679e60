"""Labels on a floor: each stand's number, with its name below where there is room.

A number is always inside its stand, however small that makes the type: thousands of leaders would
bury the plan. Whoever makes the page sees to it that small type can be read.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Site
from blockplan._model.hall_names import halls_of
from blockplan._model.layout import Layout
from blockplan._write.index import numbers_of
from blockplan._write.pictures import palette
from blockplan._write.pictures.labels import Subject, place_labels
from blockplan._write.pictures.lettering import (
    BASELINE,
    LINE,
    one_line,
    text_box,
    text_width,
    wrappings,
)
from blockplan._write.pictures.marks import Mark, Shape, Text
from blockplan._write.pictures.plot_overlays import placed, spare_plots
from blockplan._write.pictures.view import View

_FILL = 0.88  # of a stand's width or height that lettering may take
_SMALLER = 0.1  # the share of stands that may get smaller type than the rest
_LEAST_NAME, _ROOMY = 5.0, 1.25  # points; or where numbers are smaller, so many times their size
_PASSAGE = 7.0  # points, at most, of a passage's name
_WORD_AND_NUMBER = re.compile(r"(\D{3,}) (\d.*)")
_SIZE_STEPS = 6
_WORTH_TURNING = 1.15  # how much larger a number must come out to be set on end
_ASPECTS, _SHRINKING = (1 / 3, 1, 3), np.geomspace(4, 0.5, 16)  # of boxes tried in an odd outline


def floor_labels(
    brief: Brief,
    layout: Layout,
    view: View,
    gates: Sequence[Subject],
    stands: Sequence[Subject],
    largest: float,
    unnamed: Collection[int] = (),
    symbols: Collection[BaseGeometry] = (),
    passages: Sequence[Subject] = (),
) -> tuple[list[Mark], set[int]]:
    """All lettering, and the rows whose stands show no name. Those in `unnamed` are not to."""
    site, count, spare = brief.site, len(stands), spare_plots(brief.site, layout)
    numbers = [one_line(str(n)) for n in (*numbers_of(site, layout), *(p.name for p in spare))]
    stands = [replace(s, name="") if row in unnamed else s for row, s in enumerate(stands, 1)]
    stands += [Subject("spare", outline, palette.FAINT_INK) for outline in placed(spare, view)]
    marks, nameless = stand_labels(stands, numbers, largest, passages)
    signs = _signs(brief, layout, view)
    taken = [*symbols, *(stand.outline for stand in stands if stand.outline.area)]
    taken += [sign.geometry if isinstance(sign, Shape) else text_box(sign) for sign in signs]
    floors = shapely.union_all([view.place(site.boundary, n) for n in range(len(view.shifts))])
    doors, _ = place_labels(gates, view.frame, floors, (), taken)
    return [*marks, *signs, *doors], {at + 1 for at in nameless if at < count}


def stand_labels(
    subjects: Sequence[Subject],
    numbers: Sequence[str],
    largest: float,
    passages: Sequence[Subject] = (),
) -> tuple[list[Mark], set[int]]:
    """The labels, and the positions of the stands that show no name."""
    numbers = _shortened(numbers)
    shown = [at for at, subject in enumerate(subjects) if subject.outline.area]
    rooms = {at: _room(subjects[at].outline) for at in shown}
    usual = _usual_size([rooms[at][1] for at in shown], [numbers[at] for at in shown], largest)
    sizes = np.geomspace(largest, min(_LEAST_NAME, _ROOMY * usual), _SIZE_STEPS).round(2).tolist()
    marks, nameless = list[Mark](), set()
    for at, (middle, room) in rooms.items():
        subject, number = subjects[at], numbers[at]
        if (found := _with_name(subject, number, room, sizes)) is None:
            nameless.add(at)
            level, on_end = _fit([number], room), _fit([number], room[::-1])
            is_vertical = level < usual and on_end > _WORTH_TURNING * level
            found = [number], round(min(usual, on_end if is_vertical else level), 2), is_vertical
        lines, size, is_vertical = found
        look = Text(middle[0], middle[1], "", size, subject.ink, "middle", is_vertical=is_vertical)
        marks += _lines(lines, look)
    for passage in passages:
        marks += _if_it_fits(passage, min(usual, _PASSAGE))
    return marks, nameless


def _shortened(numbers: Sequence[str]) -> Sequence[str]:
    """Where all are "Room 12" and so on, the word would only make the type smaller."""
    found = [_WORD_AND_NUMBER.fullmatch(number) for number in numbers]
    if len({match and match[1] for match in found}) > 1 or not all(found):
        return numbers
    return [match[2] for match in found if match]


def _if_it_fits(subject: Subject, size: float) -> Iterator[Text]:
    middle, room = _room(subject.outline)
    text = f"{subject.name}  {subject.detail}".strip()
    for lines in filter(all, ([subject.name, subject.detail], [text], [subject.detail])):
        if _fit(lines, room) >= size:
            look = Text(middle[0], middle[1], "", round(size, 2), subject.ink, "middle")
            yield from (replace(line, is_bold=False) for line in _lines(lines, look))
            return


def number_size(site: Site, layout: Layout, view: View, largest: float = np.inf) -> float:
    """In points: the type that nearly all numbers have room for."""
    outlines, own = view.outlines(site, layout), numbers_of(site, layout)
    shown = [at for at, outline in enumerate(outlines) if outline.area]
    numbers = _shortened([str(own[at]) for at in shown])
    return _usual_size([_room(outlines[at])[1] for at in shown], numbers, largest)


def _signs(brief: Brief, layout: Layout, view: View) -> list[Mark]:
    """Each aisle's letter where its numbers begin, and each hall's name above it."""
    marks = list[Mark]()
    radius = min(6.0, 0.42 * (brief.plan.walkway_width or 0) * view.scale)
    has_route = layout.network and layout.network.route  # whose stops are such discs too
    for letter, point in () if has_route else layout.signs:
        if not (spot := view.place(point)).is_empty:
            size = radius * (1.25 if len(letter) == 1 else 0.9)
            marks.append(Shape(spot.buffer(radius, quad_segs=6), palette.ACCENT))
            y = spot.y + 0.36 * size
            marks.append(Text(spot.x, y, letter, size, palette.PAPER, "middle", is_bold=True))
    has_halls = brief.kind.is_floor and not brief.site.building
    for name, floor in halls_of(brief.site).items() if has_halls else ():
        if name and not (outline := view.place(floor)).is_empty:
            left, top, _, _ = outline.bounds
            x = left + text_width(title := f"Hall {name}", 8, is_bold=True) / 2
            marks.append(Text(x, top - 6, title, 8, anchor="middle", is_bold=True))
    return marks


def _usual_size(rooms: Sequence[np.ndarray], numbers: Sequence[str], largest: float) -> float:
    pairs = zip(rooms, numbers, strict=True)
    fits = [max(_fit([number], room), _fit([number], room[::-1])) for room, number in pairs]
    return float(min(largest, np.quantile(fits or [largest], _SMALLER)))


def _room(outline: BaseGeometry) -> tuple[np.ndarray, np.ndarray]:
    """The middle and the size of a large upright box in the outline."""
    low, high = np.reshape(outline.bounds, (2, 2))
    if outline.area > 0.97 * np.prod(high - low):
        return (low + high) / 2, _FILL * (high - low)
    middle, rim = shapely.get_coordinates(shapely.maximum_inscribed_circle(outline))
    if outline.convex_hull.area < 1.01 * outline.area:  # along a strip, the circle may lie anywhere
        middle, rim = (
            (centre := shapely.get_coordinates(outline.centroid)[0]),
            rim - middle + centre,
        )
    shapes = np.sqrt([(aspect, 1 / aspect) for aspect in _ASPECTS])
    halves = (np.hypot(*(rim - middle)) * _SHRINKING[:, None, None] * shapes).reshape(-1, 2)
    fits = shapely.covers(outline, shapely.box(*(middle - halves).T, *(middle + halves).T))
    return middle, 2 * halves[fits.argmax() if fits.any() else -1]


def _fit(lines: Sequence[str], room: np.ndarray) -> float:
    """The largest type for these lines, of which the first is bold."""
    widths = [text_width(line, 1, is_bold=not row) for row, line in enumerate(lines)]
    return float(min(room[0] / max(widths), room[1] / (LINE * len(lines))))


def _with_name(
    subject: Subject, number: str, room: np.ndarray, sizes: Sequence[float]
) -> tuple[list[str], float, bool] | None:
    """With its detail too if that fits, and on end only if it must."""
    least_area = LINE * sizes[-1] * text_width(number + subject.name, sizes[-1])
    if not subject.name or np.prod(room) < least_area:
        return None
    details = [[subject.detail], []] if subject.detail else [[]]
    names = wrappings(subject.name)
    for is_vertical, below in product((False, True), details):
        shapes = [[number, *lines, *below] for lines in names]
        fits = [_fit(lines, room[::-1] if is_vertical else room) for lines in shapes]
        for size, (lines, fit) in product(sizes, zip(shapes, fits, strict=True)):
            if size <= fit:
                return lines, size, is_vertical
    return None


def _lines(lines: Sequence[str], middle: Text) -> Iterator[Text]:
    for row, line in enumerate(lines):
        drop = middle.size * (BASELINE + LINE * (row - len(lines) / 2))
        moved = middle.moved(drop, 0) if middle.is_vertical else middle.moved(0, drop)
        yield replace(moved, text=line, is_bold=not row)
