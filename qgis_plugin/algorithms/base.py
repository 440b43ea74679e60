"""What the algorithms share."""

from __future__ import annotations

import html
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis import utils
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
)
from qgis.PyQt.QtGui import QIcon

from .. import about
from ..canvas import rewriting
from ..engine import install
from ..engine.proxy import Proxy
from ..inputs.reader import Reader, own_project
from .job import Job


class Algorithm(QgsProcessingAlgorithm):
    ID = TITLE = HELP = ""
    ICON = "solve"
    NEEDS_ENGINE = True
    _sets_up_first = False
    _packages: Sequence[Path] = ()

    def work(self, job: Job) -> dict[str, Any]:
        """Runs in the background, and returns the outputs."""
        raise NotImplementedError

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return self.TITLE

    def icon(self) -> QIcon:
        return about.icon(self.ICON)

    def shortHelpString(self) -> str:
        paragraphs = (html.escape(" ".join(text.split())) for text in self.HELP.split("\n\n"))
        return "\n".join(paragraphs)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def createCustomParametersWidget(self, parent: Any = None) -> Any:
        from ..desktop.dialog import algorithm_dialog

        return algorithm_dialog(self, parent)

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        """The engine judges the values: it reads files that QGIS cannot, and says what is wrong."""
        for definition in self.parameterDefinitions():
            name = definition.name()
            is_needed = not definition.checkValueIsAcceptable(None)
            if is_needed and parameters.get(name) in (None, ""):
                return False, f"Give a value for '{definition.description()}' ({name})."
        return True, ""

    def prepareAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> bool:
        """All that touches the project is done here, on its own thread."""
        if self.NEEDS_ENGINE and utils.iface is not None:
            from ..desktop.dialog import offer_set_up

            self._sets_up_first = offer_set_up()
        if self._sets_up_first or not self.NEEDS_ENGINE:
            self.proxy = Proxy()
        self._inputs = Reader(self, parameters, context, feedback, about.new_scratch())
        self._inputs.read_layers()
        return True

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        scratch = self._inputs.scratch
        try:
            if self._sets_up_first:
                install.install("", True, self.proxy, scratch, feedback)
                feedback.setProgress(0)
            job = Job(self, parameters, context, feedback, self._inputs)
            with job.failing_cleanly():
                outputs = self.work(job)
            self._packages = job.packages
        finally:  # Windows may still hold a file, which must not hide the outcome
            shutil.rmtree(scratch, ignore_errors=True)
        return {**outputs, "JSON": str(job.json_file)} if job.json_file else outputs

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        for package in self._packages if (project := own_project(context)) else ():
            rewriting.refresh(project, package)
        return {}
