"""blockplan:solve"""

from __future__ import annotations

from typing import Any

from ..inputs.parameters import advanced, parameter, plan_parameters
from ..inputs.settings import SETTINGS, ParameterSpec
from . import results
from .base import Algorithm
from .job import Job

_EXISTING = ParameterSpec(
    "table",
    "Existing layout to compare with",
    "Named outlines of what stands today, or a table of name and plot.",
)


class Solve(Algorithm):
    ID = "solve"
    TITLE = "Optimise layout"
    HELP = """
    Places every entity of a programme on the site, so that crowds spread out, shapes stay compact
    and things that belong together are close.

    Only the site and the programme are needed. The programme is a table with a name, an area and
    an attraction for each ride, enclosure or stand. Attraction is demand, on any scale: a rating
    will do.

    Give entrances and a walkway width, and every entity is reached by a walkway. Its line is wider
    where more people walk. Add the number of visitors, and each walkway is as wide as it needs to
    be, with waits, queues and the time to clear the site.

    Where the booths or rooms already stand, give them as Plots under Advanced, in place of a site.

    Ask for alternatives to get a group of really different layouts to flip through. Another seed
    gives another layout.

    Zones, distances, setbacks, rivers and raster water are under Advanced. Point at a field for a
    hint. If the programme does not fit, Check plan shows why.
    """

    def initAlgorithm(self, configuration: Any = None) -> None:
        for definition in plan_parameters(SETTINGS, required=("entities",)):
            self.addParameter(definition)
        self.addParameter(parameter("existing", _EXISTING))
        results.declare(self, "Layout", is_optional=False)
        plot = results.optional_file("TRADE_OFF_PLOT", "Trade-off plot", results.PICTURES)
        self.addParameter(advanced(plot))

    def work(self, job: Job) -> dict[str, Any]:
        existing = [f"--existing={file}" for file in job.inputs.files("EXISTING")]
        title = f"seed {job.inputs.text('SEED') or SETTINGS['seed'].default}"
        return results.produce(job, ["solve", *existing, *job.inputs.plan_flags()], title)
