"""Floors as people write them: 1, "1.0", "Level 1", "1. OG", "B1", "G" or "Mezzanine"."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from blockplan._errors import InputError
from blockplan._model.wording import listed
from blockplan._read.log import Log
from blockplan._read.maps.layer import Layer
from blockplan._read.names import as_text, folded
from blockplan._read.plots.features import column_of
from blockplan._read.units import plain

HEADINGS = ("level", "floor", "storey", "story", "etage", "geschoss", "fromlevel")
_REPEATS = ("repeaton",)  # OpenStreetMap's further floors with the same feature
_TO_LEVEL = ("tolevel", "levelto", "tofloor", "floorto", "to")
_FILLERS = re.compile(r"\b(level|floor|storey|story|lvl|etage|étage|ebene|stock|planta|piano)\b")
_NUMBER = re.compile(r"(?:l|f|og)?\s*([-+]?\d+(?:[.,]\d+)?)\.?\s*(?:st|nd|rd|th|f|og|er|e)?")
_BELOW = re.compile(r"(?:b|ug|basement)\s*(\d+)|(\d+)\.?\s*ug")
_WORDS = {
    **dict.fromkeys(("g", "gf", "ground", "eg", "erdgeschoss", "rdc", "pb", "baja", "terra"), 0.0),
    **dict.fromkeys(("b", "basement", "ug", "untergeschoss", "keller"), -1.0),
    **{"lg": -0.5, "lower ground": -0.5, "m": 0.5, "mezzanine": 0.5},
    **{"og": 1.0, "obergeschoss": 1.0, "first": 1.0, "second": 2.0, "third": 3.0, "fourth": 4.0},
}


class Levels:
    """The floors that the rooms are on, the lowest first. Those with unknown names come last."""

    def __init__(self, cells: Iterable[str]) -> None:
        spelt: dict[tuple[float, str], str] = {}
        for text in sorted(filter(None, cells)) or ["0"]:
            is_plain = re.fullmatch(r"[-+]?\d+([.,]\d+)?", folded(text))
            spelt.setdefault(_key(text), f"{_key(text)[0]:g}" if is_plain else text)
        self._keys = sorted(spelt)
        self.names = tuple(spelt[key] for key in self._keys)
        self._ground = next((n for n, key in enumerate(self._keys) if key[0] >= 0), len(spelt) - 1)

    def find(self, text: str) -> int | None:
        return self._keys.index(key) if (key := _key(text)) in self._keys else None

    def of_features(self, layer: Layer, cells: Sequence[str], log: Log) -> list[int | None]:
        """None for a floor that has no rooms. A layer without levels is on the ground floor."""
        if len(self.names) > 1 and len(cells) and not any(cells):
            log.warn(
                f"{layer.source.label} has no field 'level', so all of it is taken to be on "
                f"level {self.names[self._ground]}."
            )
        elif len(self.names) > 1 and not all(cells):
            raise InputError(
                f"{layer.feature(list(cells).index(''))} has no level. Give one of "
                f"{listed(self.names)}."
            )
        return [self.find(text) if text else self._ground for text in cells]

    def unknown(self, text: str) -> str:
        return f"level '{text}' has no rooms. The levels are {listed(self.names)}"


def level_cells(layer: Layer, headings: Sequence[str] = HEADINGS) -> list[str]:
    return [as_text(cell) for cell in column_of(layer, headings)]


def level_field(layer: Layer) -> str:
    """The name of the field that gives a layer's levels, which it must have."""
    filled = next(heading for heading in HEADINGS if any(level_cells(layer, [heading])))
    return next(column for column in layer.columns if plain(column) == filled)


def floors_in(cell: str) -> list[str]:
    """OpenStreetMap gives several as -1;0;1, or as the range -1-1. 1,5 is one floor."""
    if span := re.fullmatch(r"(-?\d{1,2})-(-?\d{1,2})", cell):
        low, high = sorted(map(int, span.groups()))
        return list(map(str, range(low, high + 1)))
    between = ";" if ";" in cell else "," if cell.count(",") > 1 else ", "
    return [floor.strip() for floor in cell.split(between) if floor.strip()]


def way_levels(layer: Layer, levels: Levels, are_stairs: bool) -> list[list[tuple[str, str]]]:
    """For each feature, the level and to_level of every way that it stands for, as written."""
    found = []
    columns = (level_cells(layer, headings) for headings in (HEADINGS, _REPEATS, _TO_LEVEL))
    for cell, repeats, top in zip(*columns, strict=True):
        floors = list(dict.fromkeys(floors_in(cell) + floors_in(repeats))) or [""]
        flights = list(pairwise(_stops(floors, levels))) if are_stairs and not top else []
        found.append(flights or [(floor, top) for floor in floors])
    return found


def _stops(floors: list[str], levels: Levels) -> list[str]:
    """A lift's floors from the lowest up, passing those without rooms. Names that say nothing of
    their height keep their order."""
    known = [floor for floor in floors if levels.find(floor) is not None]
    stops = known if known[1:] else floors
    return stops if any(_key(floor)[1] for floor in stops) else sorted(stops, key=_key)


def room_levels(layer: Layer) -> list[str]:
    """A room that rises through several floors stands on the lowest."""
    return [min(floors_in(cell), key=_key, default="") for cell in level_cells(layer)]


def _key(text: str) -> tuple[float, str]:
    word = " ".join(_FILLERS.sub(" ", folded(text)).split())
    if found := _NUMBER.fullmatch(word):
        return float(found[1].replace(",", ".")) + 0.0, ""
    if found := _BELOW.fullmatch(word):
        return -float(found[1] or found[2]), ""
    return (_WORDS[word], "") if word in _WORDS else (float("inf"), folded(text))
