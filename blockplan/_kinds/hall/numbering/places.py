"""Numbers along one aisle. They measure the way from the hall's wall, so that facing stands have
neighbouring numbers, and free floor keeps its numbers for whoever comes later."""

from collections.abc import Iterator, Mapping
from itertools import count, product
from math import inf
from string import ascii_lowercase

import numpy as np

from blockplan._kinds.hall.numbering.aisles import Aisle
from blockplan._model.stands import Number

_FIRST = 101  # so that all have three digits, and sort as text too
_PITCH = 1.5  # metres for each odd and even pair: a stand of 3 m leaves one number spare
_OFFSET = 0.137  # metres, so that noise cannot tip a stand on a module into the next pair


def numbers_along(hall: str, aisle: Aisle, given: Mapping[int, Number]) -> dict[int, Number]:
    """For those of its stands that have none yet, between the numbers of those that have."""
    along = np.array([face.along for face in aisle.faces])
    is_even = np.array([not face.is_odd for face in aisle.faces])
    wanted = _FIRST + 2 * ((along + _OFFSET) // _PITCH).astype(int) + is_even
    kept = {at: given[face.stand] for at, face in enumerate(aisle.faces) if face.stand in given}
    if kept:  # they may have been counted from another wall
        shifts = [number.place - wanted[at] for at, number in kept.items()]
        wanted += 2 * np.round(np.interp(along, along[list(kept)], shifts) / 2).astype(int)
    taken, found = set(given.values()), {}
    for parity in (0, 1):
        side, last = np.flatnonzero(is_even != parity).tolist(), -parity
        for rank, at in enumerate(side):
            if at in kept:
                last = kept[at].place
                continue
            before = next((kept[later].place for later in side[rank:] if later in kept), inf)
            choices = _choices(Number(hall, aisle.letter, int(wanted[at])), last, before)
            number = next(choice for choice in choices if choice not in taken)
            taken.add(number)
            found[aisle.faces[at].stand], last = number, number.place
    return found


def _choices(wanted: Number, last: int, before: float) -> Iterator[Number]:
    """The places between two neighbours', from the wanted one. Then the first's with a letter."""
    place = int(max(last + 2, min(wanted.place, before - 2)))
    while place < before:
        yield wanted._replace(place=place)
        place += 2
    for length in count(1):
        for letters in product(ascii_lowercase, repeat=length):
            yield wanted._replace(place=abs(last), suffix="".join(letters))
