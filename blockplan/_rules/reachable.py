"""Every entity fronts on a walkway that leads to an entrance.

The search keeps this in _search/free/reach.py, and the walkways stage surveys the ground for it.
"""

import math
from collections.abc import Iterator

from blockplan._errors import InputError, NoLayoutError
from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.land import blocks_needed
from blockplan._model.problem import Approaches
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Rule


class Reachable(Rule):
    name, rank, settings = "walkways", 100, ("walkway_width",)

    def is_asked(self, brief: Brief) -> bool:
        return brief.has_walkways

    def remedies(self, brief: Brief) -> Iterator[str]:
        if brief.has_walkways:
            yield "lower walkway_width or add entrances"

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


RULE = Reachable()


def check_approaches(brief: Brief, grid: Grid, found: Approaches) -> list[str]:
    """Raises if the bare site already breaks the rule. Returns what the user should know."""
    width = brief.plan.walkway_width
    shut = f"No walkway {width:g} m wide fits from {', '.join(found.shut_entrances)} into the site."
    if len(found.shut_entrances) == len(brief.site.entrances):
        raise InputError(f"{shut} Move the entrances onto open land, or lower walkway_width.")
    if found.cut_off:
        raise NoLayoutError(
            f"No walkway {width:g} m wide can lead from an entrance to the fixed "
            f"{', '.join(found.cut_off)}. Add a crossing or an entrance, or lower walkway_width."
        )
    warnings = [f"{shut} It is not used."] if found.shut_entrances else []
    needs = [blocks_needed(entity, grid.cell_size) for entity in brief.movable]
    if needs and found.blocks_beyond >= min(needs):
        warnings.append(
            f"{grid.area_of(found.blocks_beyond)} of usable land cannot be reached from an "
            "entrance, and gets no entity. To use it, add a crossing or an entrance "
            "that leads there."
        )
    if sum(needs) > found.usable.sum():
        raise InputError(
            f"The programme needs {grid.area_of(sum(needs))} in whole blocks, but walkways can "
            f"reach only {grid.area_of(int(found.usable.sum()))} of usable land. Add a crossing or "
            "an entrance, or reduce the programme."
        )
    return warnings
