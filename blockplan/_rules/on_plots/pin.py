"""An entity that is pinned, fixed or kept has its own plot."""

from collections.abc import Iterator

import numpy as np

from blockplan._model.brief import Brief
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Column, Rule

PLOT: Column[str | None] = Column(
    "plot", lambda cell: cell.text(), is_asked=lambda plan: plan.plots is not None
)


class Pin(Rule):
    name, rank, columns, on_open_ground, on_plots = "pin", 5, (PLOT,), False, True
    binds_fixed = True

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        if (plot := brief.entities[index].plot) is not None:
            yield f"on the plot {brief.site.plots[plot].name}"

    def allows(self, brief: Brief) -> np.ndarray:
        own = np.array([-1 if e.plot is None else e.plot for e in brief.entities])[:, None]
        return np.asarray((own < 0) | (own == np.arange(len(brief.site.plots))))

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        for outline in drawing.outlines:
            if (entity := outline.entity).plot not in (None, outline.plot):
                own, has = drawing.brief.site.plots[entity.plot or 0], drawing.plot_of(outline)
                bound = "must stay on" if entity.fixed else "is pinned to"
                yield f"{entity.name} {bound} the plot {own.name}, but has {has.name}."
