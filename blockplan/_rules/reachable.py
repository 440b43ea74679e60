"""Every entity fronts on a walkway that leads to an entrance.

_walkways/reach.py is the judge. Each search has a quick test of its own, which must be stricter.
"""

import math
from collections.abc import Iterator

import shapely

from blockplan._model.brief import Brief
from blockplan._model.hall_doors import outer_doors
from blockplan._model.hall_names import halls_of
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Rule


class Reachable(Rule):
    name, rank, settings = "walkways", 100, ("walkway_width",)
    on_plots = True

    def is_asked(self, brief: Brief) -> bool:
        return brief.has_walkways

    def remedies(self, brief: Brief) -> Iterator[str]:
        if brief.has_walkways:
            # In a hall, a further door takes room from the stands. Its builder knows if one helps.
            is_hall = brief.kind.is_floor and not brief.kind.has_plots
            yield "lower walkway_width" + ("" if is_hall else " or add entrances")

    def warnings(self, brief: Brief) -> Iterator[str]:
        if not (brief.kind.is_floor and brief.has_walkways):
            return
        pieces = shapely.get_parts(brief.site.boundary)
        with_doors = pieces[list(outer_doors(brief, brief.site.entrances).values())]
        for name, hall in halls_of(brief.site).items():
            if name and not shapely.equals(with_doors, hall).any():
                yield (
                    f"Hall {name} has no door in its walls, so nobody can walk to it from another "
                    "hall. Add an entrance on its outline."
                )

    def cost_of_blocks(self, brief: Brief, cell_size: float) -> float:
        if not (brief.has_walkways and brief.plan.walkway_width):
            return 0.0
        ratio = cell_size / brief.plan.walkway_width
        return 0 if 1 <= ratio <= 2 else 0.05 + 0.05 * math.log2(max(1 / ratio, ratio / 2))

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        if (reach := drawing.reach) is None:
            return
        width = drawing.brief.plan.walkway_width
        for name in reach.by_any:
            yield f"{name} cannot be reached from an entrance by a walkway {width:g} m wide."
        if reach.by_drawn and not reach.by_any:
            yield (
                f"The walkways drawn with the layout do not reach {', '.join(reach.by_drawn)} at a "
                f"width of {width:g} m. Others can: without that layer, the layout is "
                "given new ones."
            )
