"""blockplan:compare"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessing, QgsProcessingParameterMultipleLayers

from ..inputs.parameters import plan_parameters
from ..inputs.settings import WITHOUT_SEARCH
from . import results
from .base import Algorithm
from .job import Job


class Compare(Algorithm):
    ID = "compare"
    ICON = "score"
    TITLE = "Compare layouts"
    HELP = """
    Sets layouts of the same programme side by side, factor by factor, in the log and in a report:
    results, edited copies of them, or what stands today.

    Real outlines have more corners than blocks, so layouts are compared on fitness without its
    shape factor. A layout that breaks rules is compared like any other.
    """

    def initAlgorithm(self, configuration: Any = None) -> None:
        polygons = QgsProcessing.SourceType.TypeVectorPolygon
        self.addParameter(QgsProcessingParameterMultipleLayers("LAYOUTS", "Layouts", polygons))
        for definition in plan_parameters(WITHOUT_SEARCH, required=("site", "entities")):
            self.addParameter(definition)
        self.addParameter(results.report_parameter())
        self.addParameter(results.json_parameter())

    def work(self, job: Job) -> dict[str, Any]:
        words = ["compare", *map(str, job.inputs.files("LAYOUTS")), *job.inputs.plan_flags()]
        report = job.target("REPORT")
        facts = job.call([*words, f"--report={report}", "--overwrite"] if report else words)
        results.log_side_by_side(facts["alternatives"], job.feedback)
        return {"REPORT": str(report)} if report else {}
