"""A plot has its entity's area, and room for any width and depth that the entity has."""

from collections.abc import Iterator

import numpy as np

from blockplan._model.brief import Brief, Entity
from blockplan._model.outlines import sides_of
from blockplan._model.plots import SHORTFALL, Plot
from blockplan._model.tolerances import WOBBLE
from blockplan._model.wording import figure
from blockplan._rules.drawing import Drawing, Outline
from blockplan._rules.rule import Rule


class PlotSize(Rule):
    name, rank, on_open_ground, on_plots = "size", 10, False, True

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        yield f"at least {_size(brief.entities[index])}"

    def allows(self, brief: Brief) -> np.ndarray:
        plots, entities = brief.site.plots, brief.entities
        needs = (1 - SHORTFALL) * np.array([entity.area for entity in entities])
        is_allowed = needs[:, None] <= np.array([plot.shape.area for plot in plots])
        if not (sized := [n for n, entity in enumerate(entities) if entity.outline]):
            return np.asarray(is_allowed)
        long, short = np.array([sides_of(entities[n].outline) for n in sized]).T - WOBBLE
        is_footprint = np.array([entities[n].bearing is not None for n in sized])
        for column, plot in enumerate(plots):
            inner = plot.inner_sides
            is_held = ((long <= inner[:, :1]) & (short <= inner[:, 1:])).any(axis=0)
            is_held |= is_footprint & (long <= plot.sides[0]) & (short <= plot.sides[1])
            is_allowed[sized, column] &= is_held
        return np.asarray(is_allowed)

    def is_misfit(self, drawing: Drawing, outline: Outline) -> bool:
        entity, plot = outline.entity, drawing.plot_of(outline)
        return outline.shape.area < (1 - SHORTFALL) * entity.area or not _has_room(plot, entity)

    def entity_faults(self, drawing: Drawing, outline: Outline) -> Iterator[str]:
        if self.is_misfit(drawing, outline):
            entity, plot = outline.entity, drawing.plot_of(outline)
            has = f"{figure(plot.shape.area)} m²"
            if entity.outline:
                has += f" within {_by(sides_of(plot.shape))}"
            yield f"needs {_size(entity)}, which does not fit the plot {plot.name}, of {has}"


def _has_room(plot: Plot, entity: Entity) -> bool:
    """A footprint may be as odd as its plot, so only the rectangles round the two are compared."""
    if entity.outline is None:
        return True
    rooms = plot.inner_sides if entity.bearing is None else [sides_of(plot.shape)]
    long, short = sides_of(entity.outline)
    return any(long <= a + WOBBLE and short <= b + WOBBLE for a, b in rooms)


def _size(entity: Entity) -> str:
    return _by(sides_of(entity.outline)) if entity.outline else f"{figure(entity.area)} m²"


def _by(sides: tuple[float, float]) -> str:
    return " by ".join(map(figure, sides)) + " m"
