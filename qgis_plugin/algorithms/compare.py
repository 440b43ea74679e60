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
        layers = QgsProcessing.SourceType.TypeVector  # with plots, a table will do
        self.addParameter(QgsProcessingParameterMultipleLayers("LAYOUTS", "Layouts", layers))
        for definition in plan_parameters(WITHOUT_SEARCH, required=("entities",)):
            self.addParameter(definition)
        outputs = results.report_parameter(), *results.sheet_parameters(), results.json_parameter()
        for definition in outputs:
            self.addParameter(definition)

    def work(self, job: Job) -> dict[str, Any]:
        words = ["compare", *map(str, job.inputs.files("LAYOUTS")), *job.inputs.plan_flags()]
        targets = {name: path for name in ("REPORT", "SHEET") if (path := job.target(name))}
        words += [f"--{name.lower()}={path}" for name, path in targets.items()]
        words += results.sheet_flags(job) if "SHEET" in targets else []
        facts = job.call([*words, "--overwrite"])
        results.log_side_by_side(facts["alternatives"], job.feedback)
        return {name: str(path) for name, path in targets.items()}
