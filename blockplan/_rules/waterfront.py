"""An entity stands by the water."""

from collections.abc import Iterator

import numpy as np
import shapely

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.wording import figure, listed
from blockplan._rules.drawing import Drawing, Outline
from blockplan._rules.rule import Column, Limits, Rule
from blockplan._rules.zone import ZONE

WATERFRONT: Column[bool | None] = Column("waterfront", lambda cell: cell.yes_or_no())
_BY_A_PLOT = 10.0  # metres from a plot to the water, which leaves room for a promenade


def waterfront_reach(brief: Brief, cell_size: float) -> float:
    """How near water counts as by it. Whole blocks may stop a block short of a shore."""
    return _BY_A_PLOT if brief.site.plots else brief.plan.setback + cell_size


class Waterfront(Rule):
    name, rank, columns = "waterfront", 70, (WATERFRONT,)
    on_plots = True

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        if WATERFRONT.of(brief.entities[index]):
            yield "on the waterfront"

    def contradictions(self, brief: Brief, grid: Grid) -> Iterator[str]:
        if brief.site.plots or not (bound := list(filter(WATERFRONT.of, brief.movable))):
            return
        water = brief.site.water
        shore = grid.blocks_entered(water.buffer(1.01 * waterfront_reach(brief, grid.cell_size)))
        for name, zone in {ZONE.of(entity): entity.zone for entity in bound}.items():
            land = grid.usable if zone is None else grid.usable & grid.blocks_within(zone)
            if not land.any() or (land & shore).any():
                continue
            if water.is_empty:
                lack, remedy = "the plan has no water", "Add the water layer"
            elif zone is None:
                lack, remedy = "no usable block is beside water", "Check the water layer"
            else:
                lack, remedy = f"the zone '{name}' has no shore", "Extend the zone to the water"
            yield (
                f"{listed(e.name for e in bound if ZONE.of(e) == name)} must be on the waterfront, "
                f"but {lack}. {remedy}, or clear the waterfront column."
            )

    def limit(self, brief: Brief, index: int, cell_size: float, limits: Limits) -> None:
        if WATERFRONT.of(brief.entities[index]):
            limits.near.append((brief.site.water, waterfront_reach(brief, cell_size)))

    def allows(self, brief: Brief) -> np.ndarray | None:
        if not (is_bound := np.array([bool(WATERFRONT.of(e)) for e in brief.entities])).any():
            return None
        is_by = shapely.dwithin(brief.site.plot_shapes, brief.site.water, _BY_A_PLOT)
        return np.asarray(is_by | ~is_bound[:, None])

    def entity_faults(self, drawing: Drawing, outline: Outline) -> Iterator[str]:
        if WATERFRONT.of(outline.entity):
            reach = waterfront_reach(drawing.brief, drawing.grid.cell_size)
            if not shapely.dwithin(outline.solid, drawing.brief.site.water, reach + drawing.noise):
                yield f"must be on the waterfront, but has no water within {figure(reach)} m"
