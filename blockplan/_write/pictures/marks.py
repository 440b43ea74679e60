"""What maps are drawn with. Units are points; x runs right and y down."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._write.pictures import palette


@dataclass(frozen=True)
class Shape:
    geometry: BaseGeometry
    fill: str | None = None
    stroke: str | None = None
    width: float = 0.6
    is_dashed: bool = False
    entity: int | None = None  # its position in the programme, if it is an entity's outline

    @property
    def look(self) -> tuple[str | None, str | None, float, bool]:
        return self.fill, self.stroke, self.width, self.is_dashed

    def moved(self, x: float, y: float) -> Shape:
        return replace(self, geometry=shapely.transform(self.geometry, lambda xy: xy + (x, y)))

    def outlines(self) -> Iterator[tuple[np.ndarray, bool]]:
        """The points of each ring or line, and whether it is a ring. Holes wind the other way."""
        members = shapely.get_parts(shapely.orient_polygons(self.geometry))
        for part in shapely.get_parts(members):  # a collection may hold multi-part members
            if part.area:
                for ring in shapely.get_rings(part):
                    yield shapely.get_coordinates(ring), True
            elif part.length and not self.fill:
                yield shapely.get_coordinates(part), False


@dataclass(frozen=True)
class Text:
    """One line, whose baseline is at y."""

    x: float
    y: float
    text: str
    size: float
    colour: str = palette.INK
    anchor: Literal["start", "middle", "end"] = "start"
    is_bold: bool = False
    has_halo: bool = False
    is_vertical: bool = False  # turned about (x, y) to read upwards

    def moved(self, x: float, y: float) -> Text:
        return replace(self, x=self.x + x, y=self.y + y)


Mark = Shape | Text


@dataclass(frozen=True)
class Drawing:
    """Marks in a box whose top left corner is the origin. Later marks cover earlier ones."""

    width: float
    height: float
    marks: Sequence[Mark] = ()

    @property
    def lines(self) -> list[str]:
        return [mark.text for mark in self.marks if isinstance(mark, Text)]

    @property
    def small_type(self) -> float | None:
        """The size that four lines in five reach."""
        sizes = sorted(mark.size for mark in self.marks if isinstance(mark, Text))
        return sizes[len(sizes) // 5] if sizes else None

    def at(self, x: float, y: float) -> list[Mark]:
        return [mark.moved(x, y) for mark in self.marks]


def in_rows(items: Sequence[Drawing], width: float, gap: float) -> Drawing:
    """The items from left to right, in as many rows as the width calls for."""
    marks: list[Mark] = []
    x = y = bottom = 0.0
    for item in items:
        if x and x + item.width > width:
            x, y = 0.0, bottom
        marks += item.at(x, y)
        x, bottom = x + item.width + gap, max(bottom, y + item.height)
    return Drawing(width, bottom, marks)


def in_columns(items: Sequence[Drawing], height: float, gap: float = 0.0) -> Drawing:
    """The items from top to bottom, in as many columns as the height calls for."""
    marks: list[Mark] = []
    x = y = right = bottom = 0.0
    for item in items:
        if y and y + item.height > height:
            x, y = right + gap, 0.0
        marks += item.at(x, y)
        y += item.height
        right, bottom = max(right, x + item.width), max(bottom, y)
    return Drawing(right, bottom, marks)


def stacked(items: Sequence[Drawing]) -> Drawing:
    return in_columns(items, np.inf)
