"""Gathers a hall's stands into lettered aisles. An aisle is a straight line that passes in front of
its stands. It keeps its letter beyond a large stand that interrupts it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count, product
from typing import NamedTuple

import numpy as np
from shapely import Point

from blockplan._kinds.hall.numbering.faces import Face, Faces
from blockplan._model.stands import Number

_LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ"  # without I and O, which pass for digits
_FEWEST = 4  # stands. A line with fewer gets no letter if they all lie on other aisles too


class Aisle(NamedTuple):
    letter: str
    faces: list[Face]  # in their order along it
    spots: list[Point]  # in the aisle, one in front of each


@dataclass
class _Line:
    is_cross: bool
    across: float
    faces: list[Face]
    letter: str = ""

    def passes(self, face: Face) -> bool:
        return face.is_cross == self.is_cross and face.low <= self.across <= face.high


def aisles_of(faces: Faces, kept: Mapping[int, Number]) -> list[Aisle]:
    """The aisles of `kept` numbers stay, and other stands join them where they can."""
    lines = list(_lettered(faces, kept))
    waiting = []
    for stand, own in faces.by_stand.items():
        if stand not in kept and not _join(own[:1], lines):
            waiting.append(own[0])
    while waiting:
        lines.append(line := _fullest(waiting))
        waiting = [face for face in waiting if not line.passes(face)]
    lines = _without_minor(lines, faces)
    taken = {number.aisle for stand, number in kept.items() if stand in faces.by_stand}
    letters = (letter for letter in _letters() if letter not in taken)
    aisles = []
    for line in sorted(lines, key=lambda line: (line.is_cross, line.across)):
        own = sorted(line.faces, key=lambda face: face.along)
        aisles.append(Aisle(line.letter or next(letters), own, list(map(faces.before, own))))
    return aisles


def _lettered(faces: Faces, kept: Mapping[int, Number]) -> Iterator[_Line]:
    """Finds the line of each earlier aisle again, from the sides that suit its numbers."""
    suited = defaultdict[str, list[Face]](list)
    for stand, own in faces.by_stand.items():
        if number := kept.get(stand):
            suited[number.aisle] += [face for face in own if face.is_odd == number.place % 2]
    for letter, own in suited.items():
        if own:
            line = _fullest(own)
            line.letter = letter
            yield line


def _fullest(faces: list[Face]) -> _Line:
    """The line that passes most of these faces. In a tie, the first main one."""
    lines = []
    for is_cross in sorted({face.is_cross for face in faces}):
        own = [face for face in faces if face.is_cross == is_cross]
        lows, highs = np.sort([face.low for face in own]), np.sort([face.high for face in own])
        counts = np.searchsorted(lows, lows, "right") - np.searchsorted(highs, lows)
        low = lows[counts.argmax()]
        passed = [face for face in own if face.low <= low <= face.high]
        lines.append(_Line(is_cross, (low + min(face.high for face in passed)) / 2, passed))
    return max(lines, key=lambda line: len(line.faces))


def _join(faces: list[Face], lines: list[_Line]) -> bool:
    """Puts the first of a stand's faces that lies on one of the lines there."""
    for face, line in product(faces, lines):
        if line.passes(face):
            line.faces.append(face)
            return True
    return False


def _without_minor(lines: list[_Line], faces: Faces) -> list[_Line]:
    for line in sorted(lines, key=lambda line: len(line.faces)):
        if line.letter or len(line.faces) >= _FEWEST:
            continue
        others = [other for other in lines if other is not line]
        stands = [faces.by_stand[face.stand] for face in line.faces]
        if all(any(other.passes(face) for face, other in product(own, others)) for own in stands):
            lines = others
            for own in stands:
                _join(own, lines)
    return lines


def _letters() -> Iterator[str]:
    return ("".join(word) for length in count(1) for word in product(_LETTERS, repeat=length))
