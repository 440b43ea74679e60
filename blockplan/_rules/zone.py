"""An entity lies inside the zone that its row names."""

from collections.abc import Iterator

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.land import blocks_needed
from blockplan._model.wording import listed
from blockplan._rules.drawing import Drawing, Outline
from blockplan._rules.rule import Column, Limits, Rule

ZONE: Column[str | None] = Column("zone", lambda cell: cell.text())


class Zone(Rule):
    name, rank, columns = "zones", 60, (ZONE,)

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        if name := ZONE.of(brief.entities[index]):
            yield f"in zone {name}"

    def contradictions(self, brief: Brief, grid: Grid) -> Iterator[str]:
        zones = {ZONE.of(e): e.zone for e in brief.movable if e.zone is not None}
        for name, zone in zones.items():
            inner = {other for other, shape in zones.items() if zone.covers(shape)}
            members = [entity for entity in brief.movable if ZONE.of(entity) in inner]
            wanted = sum(blocks_needed(entity, grid.cell_size) for entity in members)
            if wanted > (usable := int((grid.usable & grid.blocks_within(zone)).sum())):
                yield (
                    f"The zone '{name}' has {grid.area_of(usable)} of usable blocks, and its "
                    f"entities ({listed(e.name for e in members)}) need {grid.area_of(wanted)}. "
                    "Enlarge the zone, or take entities out of it."
                )

    def limit(self, brief: Brief, index: int, cell_size: float, limits: Limits) -> None:
        if (zone := brief.entities[index].zone) is not None:
            limits.inside.append(zone)

    def entity_faults(self, drawing: Drawing, outline: Outline) -> Iterator[str]:
        entity = outline.entity
        if entity.zone is not None and outline.core.difference(entity.zone).area > 0:
            yield f"reaches outside its zone, {ZONE.of(entity)}"
