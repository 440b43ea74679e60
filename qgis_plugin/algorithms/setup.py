"""blockplan:setup"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputString, QgsProcessingParameterFile

from .. import about
from ..engine import client, install, locate
from ..inputs.parameters import advanced, parameter
from ..inputs.settings import ParameterSpec
from .base import Algorithm
from .job import Job

_AGAIN = ParameterSpec("switch", "Install again", "Even if the engine seems to be ready.", False)
_FETCH = ParameterSpec(
    "switch", "Fetch a private Python if none will do", "With uv, into the QGIS profile.", True
)


class Setup(Algorithm):
    ID = ICON = "setup"
    TITLE = "Set up the engine"
    NEEDS_ENGINE = False
    HELP = """
    Press Run once, and again after upgrading the plugin. It takes a few minutes.

    The search runs outside QGIS, in an engine that comes with the plugin. This installs it in your
    QGIS profile, downloads the libraries that it needs (about 1 GB once installed), and compiles
    it. QGIS's own Python is not changed. After this, blockplan never uses the network.

    It needs Python 3.11 or later, and tries each that it finds. Failing those, it can fetch one
    of its own. To use a blockplan that you have installed yourself,
    name its Python under Options > Processing > Providers > blockplan.
    """

    def initAlgorithm(self, configuration: Any = None) -> None:
        # The usual filter asks for an extension, which a Python on Linux or macOS does not have.
        python = QgsProcessingParameterFile(
            "PYTHON", "Python to install with", optional=True, fileFilter="All files (*)"
        )
        self.addParameter(parameter("reinstall", _AGAIN))
        self.addParameter(parameter("fetch_python", _FETCH))
        self.addParameter(advanced(python))
        self.addOutput(QgsProcessingOutputString("ENGINE", "The engine's Python"))

    def work(self, job: Job) -> dict[str, Any]:
        if locate.own_python() or (_is_ready(job) and not job.inputs.switch("REINSTALL")):
            python = locate.engine_python(job.scratch, job.feedback)
            client.call(python, ["compile"], job.scratch, job.feedback)
        else:
            chosen = job.inputs.text("PYTHON")
            may_fetch = job.inputs.switch("FETCH_PYTHON") and not chosen
            python = install.install(chosen, may_fetch, self.proxy, job.scratch, job.feedback)
        job.feedback.pushInfo(f"The engine is ready: blockplan {about.version()}.")
        return {"ENGINE": str(python)}


def _is_ready(job: Job) -> bool:
    python = locate.python_in(locate.private_environment())
    if locate.why_set_up_is_needed():
        return False
    return locate.engine_version(python, job.scratch, job.feedback) == about.version()
