"""blockplan:import"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis import utils
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputFile,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
)

from ..canvas import plan_layers
from ..inputs.parameters import parameter
from ..inputs.reader import own_project
from ..inputs.settings import ParameterSpec
from . import results
from .base import Algorithm
from .job import Job

_FORMATS = "OpenStreetMap exports (*.osm *.xml *.pbf *.geojson *.json)"
_SETTINGS = {
    "park": ParameterSpec("text", "Park's name or id", "Needed if the export has several."),
    "boundary": ParameterSpec("outlines", "Your own boundary", "In place of the map's."),
    "as_it_stands": ParameterSpec(
        "switch", "Keep the park as it stands", "With its buildings and paths, to add to.", False
    ),
    "overwrite": ParameterSpec("switch", "Replace files in the folder", "With your edits.", False),
    "load": ParameterSpec("switch", "Add the layers to the project", "Ready to optimise.", True),
}


class ImportOsm(Algorithm):
    ID = ICON = "import"
    TITLE = "Import from OpenStreetMap"
    HELP = """
    Finds a park's boundary, water, attractions, entrances and bridges in an OpenStreetMap export
    (XML, PBF, Overpass JSON or tagged GeoJSON), and writes them to a folder as layers and a
    programme. If the file has several parks, the log lists them.

    The attraction values are placeholders, since a map does not know what is popular. Put your own
    in the Programme table, then run Optimise layout from the blockplan menu.

    The data is © OpenStreetMap contributors. Credit them on maps that you publish.
    """
    _to_load: tuple[Path, str] | None = None

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addParameter(
            QgsProcessingParameterFile("INPUT", "OpenStreetMap export", fileFilter=_FORMATS)
        )
        for name, setting in _SETTINGS.items():
            self.addParameter(parameter(name, setting))
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", "Folder for the plan"))
        self.addOutput(QgsProcessingOutputFile("PLAN", "Plan file for the command line"))
        self.addParameter(results.json_parameter())

    def work(self, job: Job) -> dict[str, Any]:
        if (folder := job.target("OUTPUT")) is None:
            raise QgsProcessingException("Choose a folder for the plan (OUTPUT).")
        words = ["import", str(Path(job.inputs.text("INPUT")).absolute()), f"--output={folder}"]
        words += [f"--boundary={file}" for file in job.inputs.files("BOUNDARY")]
        words += [f"--park={park}"] if (park := job.inputs.text("PARK")) else []
        words += ["--as-it-stands"] if job.inputs.switch("AS_IT_STANDS") else []
        facts = job.call([*words, "--overwrite"] if job.inputs.switch("OVERWRITE") else words)
        job.feedback.pushInfo(
            f"{facts['park']}: {facts['area'] / 1e4:,.1f} ha. Attractions: {facts['entities']}, "
            f"entrances: {facts['entrances']}, bridges: {facts['crossings']}."
        )
        job.feedback.pushWarning("The attraction values are placeholders. Put in your own.")
        self._to_load = (folder, facts["park"]) if job.inputs.switch("LOAD") else None
        return {"OUTPUT": str(folder), "PLAN": facts["plan"]}

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        if self._to_load and (project := own_project(context)):
            is_first, site = not project.count(), plan_layers.add(project, *self._to_load)["site"]
            if utils.iface is not None:
                if is_first:
                    plan_layers.adopt_crs(utils.iface, site)
                plan_layers.zoom_to(utils.iface, site)
        return {}
