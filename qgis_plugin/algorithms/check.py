"""blockplan:check"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingException,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputString,
    QgsProcessingParameterVectorDestination,
)

from ..canvas import loading, styles
from ..inputs.parameters import plan_parameters
from ..inputs.settings import WITHOUT_SEARCH
from . import results
from .base import Algorithm
from .job import Job


class Check(Algorithm):
    ID = ICON = "check"
    TITLE = "Check plan and preview blocks"
    HELP = """
    Shows the blocks that the site is divided into, and lists every problem of the plan at once,
    without searching. Only the site is needed.

    A block is usable only if all of it is on buildable land, so large blocks lose land along shores
    and fences. The log says how much, what share of the rest the programme takes, and whether
    another block size would be better.
    """

    def initAlgorithm(self, configuration: Any = None) -> None:
        for definition in plan_parameters(WITHOUT_SEARCH, required=()):
            self.addParameter(definition)
        polygons = QgsProcessing.SourceType.TypeVectorPolygon
        self.addParameter(
            QgsProcessingParameterVectorDestination(
                "OUTPUT", "Blocks (GeoPackage)", polygons, None, True
            )
        )
        self.addOutput(QgsProcessingOutputBoolean("OK", "No problem was found"))
        self.addOutput(QgsProcessingOutputString("PROBLEMS", "Problems, one a line"))
        self.addParameter(results.json_parameter())

    def work(self, job: Job) -> dict[str, Any]:
        words, grid = ["check", *job.inputs.plan_flags()], job.target("OUTPUT")
        facts = job.call([*words, f"--output={grid}", "--overwrite"] if grid else words)
        problems = "\n".join(facts["problems"])
        if not facts["grid"]:
            raise QgsProcessingException(problems)
        for line in _figures(facts):
            job.feedback.pushInfo(line)
        for problem in facts["problems"]:
            job.feedback.reportError(problem)
        if key := job.load_key(grid):
            loading.load_instead(job.context, key, str(grid), lambda one, _: styles.grid(one))
        outputs = {"OK": facts["ok"], "PROBLEMS": problems}
        return {**outputs, "OUTPUT": str(grid)} if grid else outputs


def _figures(facts: dict[str, Any]) -> Iterator[str]:
    site, grid, programme = facts["site"], facts["grid"], facts["programme"]
    if plots := facts.get("plots"):
        yield f"Plots: {plots['count']:,}, with {plots['area']:,.0f} m²"
        yield from ["No problem was found."] * facts["ok"]
        return
    yield f"Site: {site['area']:,.0f} m², of which {site['water']:,.0f} m² is water"
    yield f"Free to build: {site['free']:,.0f} m²"
    yield (
        f"Usable in blocks of {grid['cell_size']:g} m: {grid['usable_area']:,.0f} m², which loses "
        f"{grid['land_lost']:.1%}"
    )
    yield f"Separate pieces of land: {len(grid['pieces'])}"
    if programme and programme["share"] is not None:
        yield f"The {programme['entities']} entities take {programme['share']:.0%} of the blocks"
    if facts["better_cell_size"]:
        yield f"Blocks of {facts['better_cell_size']:g} m would be better."
    if facts["ok"]:
        yield "No problem was found."
