"""A booth has the open sides that its entity ordered. Every other booth closes a side, let or not,
so a booth's type does not depend on who is where."""

from collections.abc import Iterator

import numpy as np

from blockplan._model.brief import Brief
from blockplan._model.open_sides import open_sides
from blockplan._model.stand_types import frontage_of
from blockplan._model.tolerances import WOBBLE
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Rule
from blockplan._rules.sides import SIDES, lack_of, order_of


class PlotType(Rule):
    name, rank, on_open_ground, on_plots = "stand type", 20, False, True

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        if SIDES.of(entity := brief.entities[index]):
            yield order_of(entity)

    def warnings(self, brief: Brief) -> Iterator[str]:
        staying = [entity.plot if entity.fixed else None for entity in brief.entities]
        for name, order, lack in _lacks(brief, staying):
            yield f"'{name}' ordered {order}, but where it stays it {lack}."

    def allows(self, brief: Brief) -> np.ndarray | None:
        if not (ordered := np.array([SIDES.of(entity) or 0 for entity in brief.entities])).any():
            return None
        sides = open_sides(brief, list(brief.site.plot_shapes))
        frontages = np.array([frontage_of(entity) or np.nan for entity in brief.entities])
        widths, own = np.unique(frontages, return_inverse=True)
        is_front = sides.is_open & (np.abs(sides.lengths - widths[:, None, None]) <= WOBBLE)
        has_front = is_front.any(axis=2) | np.isnan(widths)[:, None]
        return np.asarray(has_front[own] & (ordered[:, None] <= sides.is_open.sum(axis=1)))

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        placed = [None if outline.entity.fixed else outline.plot for outline in drawing.outlines]
        for name, order, lack in _lacks(drawing.brief, placed):
            yield f"{name} ordered {order}, but {lack}."


def _lacks(brief: Brief, plots: list[int | None]) -> Iterator[tuple[str, str, str]]:
    pairs = zip(brief.entities, plots, strict=True)
    if typed := [(entity, plot) for entity, plot in pairs if plot is not None and SIDES.of(entity)]:
        sides = open_sides(brief, list(brief.site.plot_shapes))
        lengths = sides.lengths
        for entity, plot in typed:
            if lack := lack_of(entity, lengths[plot][sides.is_open[plot]]):
                yield entity.name, order_of(entity), lack
