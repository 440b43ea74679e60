"""The hard rules that a layout breaks, judged from its polygons alone."""

from collections.abc import Sequence

from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.walkways import Reach
from blockplan._rules import rules_of
from blockplan._rules.drawing import Drawing


def find_faults(
    brief: Brief,
    grid: Grid,
    shapes: Sequence[BaseGeometry],
    reach: Reach | None = None,
    plots: Sequence[int] = (),
) -> tuple[str, ...]:
    """A sentence for each broken rule. Without `reach`, walkways are not judged. Where the site
    has plots, `plots` must give each entity's."""
    drawing = Drawing(brief, grid, shapes, reach, plots)
    own = (
        f"{outline.entity.name} {fault}."
        for outline in drawing.movable
        for rule in rules_of(brief)
        for fault in rule.entity_faults(drawing, outline)
    )
    return (*own, *(fault for rule in rules_of(brief) for fault in rule.layout_faults(drawing)))
