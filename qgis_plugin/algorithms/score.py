"""blockplan:score"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingException

from ..inputs.parameters import parameter, plan_parameters
from ..inputs.settings import WITHOUT_SEARCH, ParameterSpec
from . import results
from .base import Algorithm
from .job import Job

_LAYOUT = ParameterSpec(
    "table",
    "Layout to score",
    "Polygons with names from the programme, or a table of name and plot.",
)


class Score(Algorithm):
    ID = ICON = "score"
    TITLE = "Score layout"
    HELP = """
    Scores any layout and lists the rules that it breaks: a result that you have edited, a sketch,
    or what stands today. Unsaved edits count.

    Give the same site, programme and rules as for Optimise layout, or the scores will differ.

    Peak crowding is the busiest spot over the average, so 1 is even. It is a model's index, not a
    count of visitors. Fitness is higher where busy entities have quiet neighbours, shapes are
    compact and wishes are met.

    To hand one alternative to an architect or client, score its layer and fill in Export, or
    Drawing to scale.
    """

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addParameter(
            parameter("layout", _LAYOUT)
        )  # were it required, QGIS would pick any layer
        for definition in plan_parameters(WITHOUT_SEARCH, required=("entities",)):
            self.addParameter(definition)
        results.declare(self, "Scored layout", is_optional=True)

    def work(self, job: Job) -> dict[str, Any]:
        if not (layouts := list(map(str, job.inputs.files("LAYOUT")))):
            raise QgsProcessingException("Give a value for 'Layout to score' (LAYOUT).")
        return results.produce(job, ["score", *layouts, *job.inputs.plan_flags()], "scored")
