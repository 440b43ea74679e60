"""The sample park as a project."""

from __future__ import annotations

import filecmp
import itertools
import shutil
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsReferencedRectangle

from .. import about
from ..canvas import plan_layers

_SAMPLE = about.BUNDLED / "sample_maps" / "lakeside-park"


def open_sample(iface: Any) -> bool:
    """False if the user would rather keep the present project."""
    folder = _unedited_copy()
    if not iface.newProject(True):
        return False
    project = QgsProject.instance()
    site = plan_layers.add(project, folder, "Lakeside Park")["site"]
    # QGIS zooms to a project's first layers a moment later, unless that is brought forward.
    iface.layerTreeCanvasBridge().setCanvasLayers()
    project.setTitle("Lakeside Park")
    project.setCrs(site.crs())
    view = QgsReferencedRectangle(site.extent().scaled(1.08), site.crs())
    project.viewSettings().setDefaultViewExtent(view)
    iface.mapCanvas().setReferencedExtent(view)
    iface.mapCanvas().refresh()
    project.setDirty(False)
    return True


def _unedited_copy() -> Path:
    """A copy that the user has edited stays as it is, since a saved project may use it."""
    names = [file.name for file in _SAMPLE.iterdir()]
    for number in itertools.count(1):
        folder = about.data_folder() / "samples" / f"lakeside-park-{number}"
        if not folder.exists():
            shutil.copytree(_SAMPLE, folder)
        if filecmp.cmpfiles(_SAMPLE, folder, names, shallow=False)[0] == names:
            break
    return folder
