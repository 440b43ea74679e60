"""Places labels so that no two touch: inside an outline, else beside it, else as a number."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._write.pictures import palette
from blockplan._write.pictures.lettering import BASELINE, LINE, text_width, wrappings
from blockplan._write.pictures.marks import Mark, Shape, Text
from blockplan._write.pictures.view import Frame

_NAME_SIZES = (10.0, 9.0, 8.0, 7.0, 6.5)
_NUMBER_SIZES = (8.0, 7.0, 6.0, 5.0)
_SIZE_BESIDE = 7.5
_MUCH_SMALLER = 0.62  # than the largest type that is tried
_MOST_BESIDE = 50  # more names than this on open ground would bury the map
_MARGIN = 1.4  # points kept clear left and right of a label
_APART = 4.0  # between labels on open ground, which would otherwise read as one
_NEAR = (3.0, 8.0, 15.0, 24.0, 36.0)  # gaps tried between an outline and a label beside it
_FAR = tuple(np.geomspace(2, 300, 24))
_ANGLES = np.radians(np.arange(0, 360, 15))
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_STEPS = np.linspace(0.1, 0.9, 9)
_LATTICE = np.stack(np.meshgrid(_STEPS, _STEPS), axis=-1).reshape(-1, 2)


@dataclass(frozen=True)
class Subject:
    """Something to label, in points on the page."""

    name: str
    outline: BaseGeometry
    ink: str = palette.INK
    number: int | None = None  # stands in for a name that finds no room; gates have none
    detail: str = ""  # a further line, such as its size, if there is room for it
    sizes: Sequence[float] = ()  # of type to try, the largest first, if not the usual ones


def place_labels(
    subjects: Sequence[Subject],
    frame: Frame,
    ways: BaseGeometry,
    numbered: Collection[int] = (),
    symbols: Collection[BaseGeometry] = (),
) -> tuple[list[Mark], set[int]]:
    """The labels, and the numbers that need a key. `ways` are covered only for want of room, and
    `symbols` never."""
    shown = [subject for subject in subjects if not subject.outline.is_empty]
    placer = _Placer(frame, [subject.outline for subject in shown], ways, symbols)
    outside = [
        subject for subject in shown if subject.number in numbered or not placer.named(subject)
    ]
    if len(outside) > _MOST_BESIDE:
        numbered = {subject.number for subject in outside if subject.number is not None}
    nameless = [
        subject
        for subject in outside
        if subject.number in numbered or not placer.beside(subject, subject.name, _SIZE_BESIDE)
    ]
    for subject in (s for s in nameless if s.number is None and s.name.isdigit()):
        placer.anywhere(subject, subject.name, 6.0)
    keyed = [subject for subject in nameless if subject.number is not None]
    for subject in [s for s in keyed if not placer.inside(s, str(s.number), _NUMBER_SIZES)]:
        if not placer.beside(subject, str(subject.number), 6.0):
            placer.anywhere(subject, str(subject.number), 6.0)
    return [*placer.leaders, *placer.texts], {s.number for s in keyed if s.number is not None}


def _sizes(subject: Subject) -> Sequence[float]:
    """A name that is itself a stand's number may be as small as numbers are."""
    if subject.sizes:
        return subject.sizes
    return _NUMBER_SIZES if subject.number is None and subject.name.isdigit() else _NAME_SIZES


class _Placer:
    def __init__(
        self,
        frame: Frame,
        outlines: list[BaseGeometry],
        ways: BaseGeometry,
        symbols: Collection[BaseGeometry],
    ) -> None:
        self.frame, self.ways = frame, ways
        self.outlines = shapely.STRtree(outlines)
        self.symbols = np.reshape([symbol.bounds for symbol in symbols], (-1, 4))
        self.taken = np.empty((0, 4))
        self.leaders: list[Shape] = []
        self.texts: list[Text] = []
        shapely.prepare([ways, *outlines])

    def named(self, subject: Subject) -> bool:
        """With its detail if that fits at all, and on end rather than in much smaller type."""
        sizes = _sizes(subject)
        large = [size for size in sizes if size >= _MUCH_SMALLER * sizes[0]]
        details = [[subject.detail], []] if subject.detail else [[]]
        trials = product(details, (large, sizes[len(large) :]))
        return any(self.inside(subject, subject.name, tier, below) for below, tier in trials)

    def inside(
        self, subject: Subject, text: str, sizes: Sequence[float], below: Sequence[str] = ()
    ) -> bool:
        """As large as fits, near the middle and on the fewest lines; on end only if it must."""
        low, high = np.reshape(subject.outline.bounds, (2, 2))
        middle = shapely.get_coordinates(subject.outline.centroid)
        spots = np.vstack([middle, low + _LATTICE * (high - low)])
        spots = spots[np.argsort(np.hypot(*(spots - middle).T), kind="stable")]
        stances = [False] if text.isdigit() and subject.number else [False, True]
        shapes = [[*lines, *below] for lines in wrappings(text)]
        trials = product(stances, sizes, (spots[:1], spots), shapes)
        for is_vertical, size, centres, lines in trials:
            half = _half_extent(lines, size)[:: -1 if is_vertical else 1]
            if (2 * half > high - low).any():
                continue
            boxes = self._free(centres, half)
            boxes = boxes[shapely.covers(subject.outline, shapely.box(*boxes.T))]
            if len(boxes):
                look = Text(0, 0, "", size, subject.ink, "middle", is_vertical=is_vertical)
                self._write(lines, boxes[0], look)
                return True
        return False

    def beside(self, subject: Subject, text: str, size: float) -> bool:
        """On open ground, tied to the outline by a line that crosses nothing else."""
        options = []
        beneath = self._hits(self.outlines, np.array([subject.outline.representative_point()]))
        drawn = shapely.STRtree([leader.geometry for leader in self.leaders])
        written = shapely.STRtree(shapely.box(*self.taken.T))
        for lines in wrappings(text)[:3]:
            half = _half_extent(lines, size)
            boxes = self._free(
                _around(subject.outline, half, _NEAR), half, min(_APART, half[0] / 4)
            )
            boxes = boxes[self._hits(self.outlines, shapely.box(*boxes.T)) == 0]
            areas, leaders = shapely.box(*boxes.T), _leaders(subject.outline, boxes)
            is_clear = (
                (self._hits(self.outlines, leaders) <= beneath)
                & (self._hits(written, leaders) == 0)
                & (self._hits(drawn, leaders) + self._hits(drawn, areas) == 0)
            )
            cost = shapely.length(leaders) + 30 * shapely.intersects(self.ways, areas)
            cost += 0.2 * half[0] + 3 * len(lines)
            options += [(cost[i], lines, boxes[i], leaders[i]) for i in np.flatnonzero(is_clear)]
        if options:
            _, lines, box, leader = min(options, key=lambda option: option[0])
            self._call_out(lines, size, box, leader)
        return bool(options)

    def anywhere(self, subject: Subject, text: str, size: float) -> None:
        """The last resort: the nearest place that no label has, whatever is drawn there."""
        half = _half_extent([text], size)
        boxes = self._free(_around(subject.outline, half, _FAR), half)[:1]
        for box, leader in zip(boxes, _leaders(subject.outline, boxes), strict=True):
            self._call_out([text], size, box, leader)

    def _free(self, centres: np.ndarray, half: np.ndarray, apart: float = 0.0) -> np.ndarray:
        """The boxes around those centres that are in the frame and clear of every label."""
        low, high = centres - half, centres + half
        is_framed = ((low >= self.frame[:2]) & (high <= self.frame[2:])).all(axis=1)
        taken = np.vstack([self.taken + apart * np.array([-1, -1, 1, 1]), self.symbols])
        taken = taken[((taken[:, :2] < high.max(0)) & (taken[:, 2:] > low.min(0))).all(axis=1)]
        overlaps = ((low[:, None] < taken[:, 2:]) & (high[:, None] > taken[:, :2])).all(axis=2)
        return np.hstack([low, high])[is_framed & ~overlaps.any(axis=1)]

    @staticmethod
    def _hits(obstacles: shapely.STRtree, geometries: np.ndarray) -> np.ndarray:
        return np.bincount(obstacles.query(geometries, "intersects")[0], minlength=len(geometries))

    def _call_out(self, lines: list[str], size: float, box: np.ndarray, line: BaseGeometry) -> None:
        self.leaders.append(Shape(line, stroke=palette.INK, width=0.5))
        self._write(lines, box, Text(0, 0, "", size, anchor="middle", has_halo=True))

    def _write(self, lines: list[str], box: np.ndarray, look: Text) -> None:
        self.taken = np.vstack([self.taken, box])
        left, top, right, bottom = box
        for row, line in enumerate(lines):
            drop = look.size * (row * LINE + BASELINE)
            level, vertical = ((left + right) / 2, top + drop), (left + drop, (top + bottom) / 2)
            x, y = vertical if look.is_vertical else level
            self.texts.append(replace(look, x=x, y=y, text=line))


def _half_extent(lines: list[str], size: float) -> np.ndarray:
    # A renderer's hinting, or a browser's substitute font, may make text a little wider.
    width = 1.03 * max(text_width(line, size) for line in lines)
    margin = _MARGIN + 0.8 * max(0, size - _SIZE_BESIDE)  # large type is not worth a tight fit
    return np.array([width / 2 + margin, len(lines) * LINE * size / 2])


def _around(outline: BaseGeometry, half: np.ndarray, gaps: Sequence[float]) -> np.ndarray:
    """Centres for a label, in rings around the outline's bounding box, the nearest ring first."""
    low, high = np.reshape(outline.bounds, (2, 2))
    square = _DIRECTIONS / np.abs(_DIRECTIONS).max(axis=1, keepdims=True)
    reach = (high - low) / 2 + half
    return np.vstack([(low + high) / 2 + square * (reach + gap) for gap in gaps])


def _leaders(outline: BaseGeometry, boxes: np.ndarray) -> np.ndarray:
    """From the edge of each box to just inside the outline, aimed at its middle."""
    middle = shapely.get_coordinates(outline.representative_point())
    starts = shapely.points(np.clip(middle, boxes[:, :2], boxes[:, 2:]))
    core = outline.buffer(-2)
    return shapely.shortest_line(starts, shapely.Point(middle) if core.is_empty else core)
