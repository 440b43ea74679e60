"""An entity has a plot of the zone that its row names."""

from collections.abc import Iterator

import numpy as np

from blockplan._model.brief import Brief
from blockplan._rules.drawing import Drawing, Outline
from blockplan._rules.rule import Rule
from blockplan._rules.zone import ZONE


class PlotZone(Rule):
    name, rank, on_open_ground, on_plots = "zone", 60, False, True

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        if name := ZONE.of(brief.entities[index]):
            yield f"in zone {name}"

    def allows(self, brief: Brief) -> np.ndarray:
        wanted = [ZONE.of(entity) for entity in brief.entities]
        rows = {
            name: np.array([name is None or name in plot.zones for plot in brief.site.plots])
            for name in set(wanted)
        }
        return np.array([rows[name] for name in wanted])

    def entity_faults(self, drawing: Drawing, outline: Outline) -> Iterator[str]:
        plot = drawing.plot_of(outline)
        if (name := ZONE.of(outline.entity)) and name not in plot.zones:
            yield f"has the plot {plot.name}, which is outside its zone, {name}"
