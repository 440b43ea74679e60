"""What is known of each stand or room on a floor, and how its number is written."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from shapely import Point
from shapely.geometry.base import BaseGeometry

# The field of `entities`, and its name where a column of the user's has the first.
NUMBER_FIELDS, HALL_FIELDS = ("number", "stand_no"), ("hall", "hall_name")
CAD_NUMBERS = "ENTITY_NUMBERS"  # their layer in a DXF file
_NO_PLACE = -1
_NUMBER = re.compile(r"(?:([\w.]+)-)?([A-Z]{1,3})([0-9]{1,5})([a-z]*)")


class Number(NamedTuple):
    """Such as B137, or 2-B137 in hall 2. The hyphen keeps a spreadsheet from reading 1E12 as a
    figure."""

    hall: str
    aisle: str
    place: int
    suffix: str = ""  # for a late stand between two numbers that leave no gap
    digits: int = 0  # of the place, where a plot's name fills it up with zeros

    def __str__(self) -> str:
        place = "" if self.place == _NO_PLACE else str(self.place).zfill(self.digits)
        return f"{self.hall}{'-' * bool(self.hall)}{self.aisle}{place}{self.suffix}"

    @classmethod
    def of(cls, name: str) -> Number:
        """Any name of a plot, which then sorts by its last figure and is written back just so."""
        if not (found := re.fullmatch(r"(.*?)([0-9]{1,9})([^0-9]*)", name)):
            return cls("", name, _NO_PLACE)
        return cls("", found[1], int(found[2]), found[3], len(found[2]))

    @classmethod
    def read(cls, text: str) -> Number | None:
        """None for text that would not be written back just so."""
        found = _NUMBER.fullmatch(text)
        number = cls(found[1] or "", found[2], int(found[3]), found[4]) if found else None
        return number if str(number) == text else None


class Earlier(NamedTuple):
    """A stand in an earlier result. It keeps the number for as long as it has the outline."""

    number: Number
    shape: BaseGeometry


@dataclass(frozen=True)
class Stand:
    number: Number
    hall: str  # empty where the site is one piece
    open_sides: int
    pillars: int


class Sign(NamedTuple):
    """An aisle's letter, and where the aisle begins."""

    aisle: str
    point: Point


def number_column(columns: Iterable[str]) -> str | None:
    """Of an earlier result, whose own fields come before those of the user."""
    return next((column for column in columns if column.casefold() in NUMBER_FIELDS), None)
