"""The hard rules that a layout breaks, judged from its polygons alone."""

from collections.abc import Sequence

from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.walkways import Reach
from blockplan._rules import RULES
from blockplan._rules.drawing import Drawing


def find_faults(
    brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry], reach: Reach | None = None
) -> tuple[str, ...]:
    """A sentence for each broken rule. Without `reach`, walkways are not judged."""
    drawing = Drawing(brief, grid, shapes, reach)
    own = (
        f"{outline.entity.name} {fault}."
        for outline in drawing.movable
        for rule in RULES
        for fault in rule.entity_faults(drawing, outline)
    )
    return (*own, *(fault for rule in RULES for fault in rule.layout_faults(drawing)))
