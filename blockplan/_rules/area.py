"""An entity is one simple polygon of at least its area."""

from collections.abc import Iterator

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.land import blocks_wanted, free_land
from blockplan._model.wording import figure
from blockplan._rules.drawing import Drawing, Outline
from blockplan._rules.rule import Rule


class Area(Rule):
    name, rank, is_known_to_tabu = "area", 10, True

    def contradictions(self, brief: Brief, grid: Grid) -> Iterator[str]:
        wanted, usable = blocks_wanted(brief, grid.cell_size), int(grid.usable.sum())
        area, free = sum(entity.area for entity in brief.movable), free_land(brief)
        if wanted <= usable or not brief.kind.is_on_blocks:
            return
        if area <= free:
            remedy = f"The land itself has {free:,.0f} m², so a smaller cell_size may make room."
        else:
            remedy = f"Take at least {grid.area_of(wanted - usable)} out of the programme, "
            remedy += "check the areas' unit, or give more land."
        if brief.plan.setback:
            lost = brief.site.land.area - brief.site.land.buffer(-brief.plan.setback).area
            remedy += f" The setback of {brief.plan.setback:g} m takes {lost:,.0f} m² of the land."
        yield (
            f"The programme does not fit: it needs {area:,.0f} m², or {wanted:,} blocks of "
            f"{grid.cell_size:g} m, and the site has {usable:,} usable blocks, or "
            f"{grid.area_of(usable)}. {remedy}"
        )

    def is_misfit(self, drawing: Drawing, outline: Outline) -> bool:
        shape, entity = outline.shape, outline.entity
        least = entity.area - drawing.noise * shape.length / 2
        return entity.outline is None and bool(shape.area < least)

    def entity_faults(self, drawing: Drawing, outline: Outline) -> Iterator[str]:
        if outline.entity.outline is not None:
            return
        shape, area = outline.shape, outline.entity.area
        if self.is_misfit(drawing, outline):
            yield f"has {figure(shape.area)} m², but needs {figure(area)} m²"
        if outline.flaw:
            yield f"is not one simple polygon: {outline.flaw}"
