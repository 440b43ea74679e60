"""Guesses that fill in a dialog, where the user sees them and can change them."""

from __future__ import annotations

import re

from qgis.core import QgsProject, QgsVectorLayer

from ..inputs.settings import HEADINGS

_UNIT = re.compile(r"\s*[(\[].*|[\s_]+(m2|m²|sqm|ha|ft2|ft²|sq[\s_]?(ft|m)|acres)$")
_MAP_WORDS = {
    "SITE": {"site", "boundary"},
    "PLOTS": {"plots", "rooms", "booths", "pitches"},
    "PASSAGES": {"passages", "corridors"},
    "DOORWAYS": {"doorways"},
    "STAIRS": {"stairs"},
    "WATER": {"water", "lake", "lakes"},
    "FIXED": {"fixed"},
    "ENTRANCES": {"entrances", "entrance", "gates"},
    "CROSSINGS": {"crossings", "bridges"},
    "OBSTACLES": {"obstacles", "pillars"},
}
_TABLE_WORDS = {
    "ENTITIES": {"entities", "programme", "program"},
    "ADJACENCY": {"adjacency", "wishes"},
}


def guess_column(role: str, headings: list[str]) -> str | None:
    """As the engine does: the usual heading, or else the only other that it knows."""
    stems = {heading: re.sub(r"[\W_]", "", _UNIT.sub("", heading.lower())) for heading in headings}
    for words in (HEADINGS[role][:1], HEADINGS[role][1:]):
        if found := [heading for heading, stem in stems.items() if stem in words]:
            return found[0] if len(found) == 1 else None
    return None


def guess_layers(project: QgsProject) -> dict[str, str | float]:
    """By their names, where just one layer suits."""
    layers = [one for one in project.mapLayers().values() if isinstance(one, QgsVectorLayer)]
    guesses: dict[str, str | float] = {}
    for parameter, words in {**_MAP_WORDS, **_TABLE_WORDS}.items():
        found = [
            layer.id()
            for layer in layers
            if layer.isSpatial() == (parameter in _MAP_WORDS)
            and words & set(re.split(r"[\W_]+", layer.name().lower()))
        ]
        if len(found) == 1:
            guesses[parameter] = found[0]
    has_walkways = "ENTRANCES" in guesses and "DOORWAYS" not in guesses
    return {**guesses, "WALKWAY_WIDTH": 4} if has_walkways else guesses
