"""Finds on the map what one of the engine's messages is about."""

from __future__ import annotations

import re
from collections.abc import Iterable

from qgis.core import QgsFeature, QgsVectorLayer

from ..inputs.copies import in_order
from .storage.package import plain

Found = list[tuple[QgsVectorLayer, QgsFeature]]


def features_in(message: str, layers: dict[str, QgsVectorLayer]) -> Found:
    """By "Water, feature 2", by name, or else the whole layer that it begins with. `layers` are by
    the title that the engine knows them by."""
    numbered = [
        (layer, feature)
        for title, layer in layers.items()
        for number in re.findall(rf"{re.escape(title)}, (?:feature|row) (\d+)", message)
        for feature in in_order(layer.getFeatures())[int(number) - 1 : int(number)]
    ]
    by_name = named_in(message, layers.values())
    first = [layer for title, layer in layers.items() if message.startswith(title)]
    return numbered + by_name or [(one, f) for one in first for f in one.getFeatures()]


def cells_in(problems: Iterable[str], columns: list[str]) -> dict[tuple[int, int], str]:
    """The programme's cells that problems are about: the one that is named, or else the first."""
    found = {}
    for problem in problems:
        if place := re.match(r"Programme, row (\d+)(?:.* has no (area)\.|: (.+?) is )?", problem):
            column = place[2] or place[3]
            found[int(place[1]) - 1, columns.index(column) if column in columns else 0] = problem
    return found


def named_in(message: str, layers: Iterable[QgsVectorLayer]) -> Found:
    """Longer names are sought first, so that "Lion House" is not also taken for "Lion"."""
    named = [
        (str(feature["name"]), layer, feature)
        for layer in layers
        if layer.fields().lookupField("name") >= 0
        for feature in layer.getFeatures()
        if plain(feature["name"])
    ]
    met = set()
    for name in sorted({name for name, _, _ in named}, key=len, reverse=True):
        # A bare number is more likely a measure than a stand's name.
        pattern = rf"(?:^|'|overlaps ){name}(?![\d.,]*\d)" if name.isdigit() else re.escape(name)
        message, count = re.subn(rf"(?<!\w){pattern}(?!\w)", "\0", message)
        met |= {name} if count else set()
    return [(layer, feature) for name, layer, feature in named if name in met]
