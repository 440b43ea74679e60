"""A plot takes one entity. Its ground and its form are given, so no rule judges those."""

from collections import defaultdict
from collections.abc import Iterator

from blockplan._model.brief import Brief
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Rule

_WITHOUT_EFFECT = ("max_aspect", "min_width", "setback")


class OneEach(Rule):
    name, rank, on_open_ground, on_plots = "plots", 80, False, True

    def is_asked(self, brief: Brief) -> bool:
        return True

    def warnings(self, brief: Brief) -> Iterator[str]:
        for name in _WITHOUT_EFFECT:
            if getattr(brief.plan, name) or any(e.cells.get(name) for e in brief.entities):
                yield f"{name} has no effect with plots, whose outlines are given."

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        holders = defaultdict(list)
        for outline in drawing.outlines:
            holders[drawing.plot_of(outline)].append(outline.entity.name)
        for plot, names in holders.items():
            if len(names) > 1:
                yield f"The plot {plot.name} is given to {' and to '.join(names)}."
