"""A layout as the rules judge it: polygons, and nothing of the search."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entity
from blockplan._model.grid import Grid
from blockplan._model.outlines import noise
from blockplan._model.plots import Plot
from blockplan._model.walkways import Reach


@dataclass(frozen=True, eq=False)
class Outline:
    entity: Entity
    shape: BaseGeometry  # as it was drawn
    solid: BaseGeometry  # made valid
    core: BaseGeometry  # without its rim, so that noise cannot put it in the wrong place
    plot: int | None = None  # a position in `Site.plots`

    @cached_property
    def flaw(self) -> str | None:
        """Why it is not one simple polygon."""
        parts = shapely.get_parts(self.shape)
        if len(parts) > 1:
            return f"it is in {len(parts)} pieces"
        if not self.shape.is_valid or not self.shape.area:
            return "its outline crosses or touches itself"
        return "it has a hole" if parts[0].interiors else None

    @property
    def is_free_form(self) -> bool:
        """Rules on form have nothing to say of a set outline, or of a shape with a flaw."""
        return self.entity.outline is None and not self.flaw


class Drawing:
    def __init__(
        self,
        brief: Brief,
        grid: Grid,
        shapes: Sequence[BaseGeometry],
        reach: Reach | None,
        plots: Sequence[int] = (),
    ) -> None:
        self.brief, self.grid, self.reach, self.noise = brief, grid, reach, noise(grid)
        solids = [shapely.make_valid(shape, method="structure") for shape in shapes]
        self.outlines = [
            Outline(entity, shape, solid, solid.buffer(-self.noise, join_style="mitre"), plot)
            for entity, shape, solid, plot in zip_longest(brief.entities, shapes, solids, plots)
        ]

    def plot_of(self, outline: Outline) -> Plot:
        assert outline.plot is not None  # nosec B101 # only tells mypy
        return self.brief.site.plots[outline.plot]

    @property
    def movable(self) -> list[Outline]:
        return [outline for outline in self.outlines if outline.entity.fixed is None]
