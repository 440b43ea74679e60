"""The planner's own layers: what each may be to a plan, and a copy of it for the engine."""

from __future__ import annotations

import re
from pathlib import Path

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer

from ..inputs import copies
from ..inputs.sources import path_of
from .storage.plan import NAMED, is_ours

# The first role with a word of the layer's name wins.
_WORDS = {
    "water": "water lake lakes pond ponds river rivers stream streams wasser eau",
    "doorways": "doorway doorways",
    "stairs": "stair stairs lifts",
    "passages": "passages corridors lobbies",
    "entrances": "entrance entrances gate gates door doors",
    "crossings": "crossings bridge bridges",
    "paths": "path paths footpaths footways roads",
    "obstacles": "obstacles pillars columns buildings walls",
    "exclude": "exclude excluded",
    "site": "site boundary",
    "plots": "plots rooms galleries booths pitches",
    "entities": "entities programme program rides stands exhibitors displays",
    "adjacency": "adjacency wishes",
    **{role: role for role in (*NAMED, "distances")},
    "start": "start today existing allocation",
}


def in_project() -> list[QgsMapLayer]:
    layers = filter(is_theirs, QgsProject.instance().mapLayers().values())
    return sorted(layers, key=lambda layer: layer.name())


def is_theirs(layer: QgsMapLayer) -> bool:
    is_usable = isinstance(layer, QgsVectorLayer) or path_of(layer) is not None
    return is_usable and layer.isValid() and not is_ours(layer)


def guess_role(layer: QgsMapLayer) -> str:
    words = set(re.split(r"[\W_]+", layer.name().lower()))
    return next((role for role, own in _WORDS.items() if words & set(own.split())), "")


def as_source(layer: QgsVectorLayer, scratch: Path, *, only_selected: bool = False) -> str:
    source = copies.snapshot(layer, scratch, layer.name(), only_selected=only_selected)
    return source + (f"|units={unit}" if (unit := copies.drawing_unit(layer)) else "")


def untick(key: str) -> None:
    """For one that the plan has copied, and that would show all floors at once."""
    if (node := QgsProject.instance().layerTreeRoot().findLayer(key)) is not None:
        node.setItemVisibilityChecked(False)
