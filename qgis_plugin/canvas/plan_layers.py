"""Opens a plan that blockplan itself wrote, a sample or an import, as styled layers."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer

from . import memory, styles

# From the top down.
TITLES = {
    "entrances": "Entrances",
    "existing": "Existing layout",
    "start": "Start",
    "zones": "Zones",
    "footprints": "Footprints",
    "fixed": "Fixed entities",
    "stairs": "Stairs",
    "doorways": "Doorways",
    "plots": "Plots",
    "passages": "Passages",
    "obstacles": "Obstacles",
    "crossings": "Bridges",
    "paths": "Existing paths",
    "exclude": "Excluded ground",
    "water": "Water",
    "site": "Site",
    "entities": "Programme",
    "adjacency": "Wishes",
    "distances": "Distances",
}


def adopt_crs(iface: Any, site: QgsVectorLayer) -> None:
    # QGIS does so for a project's first layer a moment later, unless that is brought forward.
    iface.layerTreeCanvasBridge().setCanvasLayers()
    QgsProject.instance().setCrs(site.crs())


def zoom_to(iface: Any, site: QgsVectorLayer, *beside: QgsVectorLayer) -> None:
    """The layers `beside` it are in its CRS."""
    canvas, extent = iface.mapCanvas(), site.extent()
    for layer in beside:
        extent.combineExtentWith(layer.extent())
    canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(site, extent).scaled(1.08))
    canvas.refresh()


def add(project: QgsProject, folder: Path, title: str) -> dict[str, QgsVectorLayer]:
    """Adds a group, and remembers the plan's settings for the next dialog."""
    settings = _settings(folder / "plan.toml")
    group, layers = project.layerTreeRoot().insertGroup(0, title), {}
    for role, name in TITLES.items():
        path = folder / settings.get(role, f"{role}.geojson")
        if path.is_file() and not (role == "existing" and settings.get("fixed") == path.name):
            layers[role] = QgsVectorLayer(str(path), name, "ogr")
            if layers[role].isSpatial():
                styles.plain(layers[role], role)
            project.addMapLayer(layers[role], False)
            group.addLayer(layers[role])
    values = {key: layers[key].id() if key in layers else value for key, value in settings.items()}
    memory.remember({key.upper(): value for key, value in values.items()}, project)
    return layers


def _settings(plan: Path) -> dict[str, Any]:
    """These plans have only lines of a name and a text or number. QGIS may lack tomllib."""
    lines = re.findall(r"^(\w+) = (.+)$", plan.read_text(encoding="utf-8"), re.MULTILINE)
    return {key: json.loads(value) for key, value in lines}
