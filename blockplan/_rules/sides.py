"""A stand gets the type that it ordered: so many open sides, with its width on one of them."""

from collections.abc import Iterator

import numpy as np

from blockplan._model.brief import Brief, Entity
from blockplan._model.open_sides import open_sides
from blockplan._model.stand_types import TYPE_NAMES, sides_meant
from blockplan._model.tolerances import WOBBLE
from blockplan._model.wording import counted, figure
from blockplan._rules.drawing import Drawing
from blockplan._rules.outline import WIDTH
from blockplan._rules.rule import Cell, Column, Limits, Rule


def _read(cell: Cell) -> int | None:
    sides = sides_meant(cell.text())
    remedy = "Give row, corner, peninsula or island, or 1 to 4 open sides, or leave it empty."
    cell.require(sides is not None, remedy)
    return sides


SIDES = Column("sides", _read, is_asked=lambda _: False, named_by="sides_column")


def frontage_of(entity: Entity) -> float | None:
    """The width of a stand that has a type, unless a footprint gives its shape."""
    return WIDTH.of(entity) if SIDES.of(entity) and entity.bearing is None else None


class StandType(Rule):
    name, rank, columns, settings = "sides_column", 90, (SIDES,), ("sides_column",)

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        if SIDES.of(entity := brief.entities[index]):
            yield _order(entity)

    def limit(self, brief: Brief, index: int, cell_size: float, limits: Limits) -> None:
        if sides := SIDES.of(entity := brief.entities[index]):
            limits.form["open_sides"] = sides
        if frontage := frontage_of(entity):
            limits.form["frontage"] = frontage / cell_size

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        if not any(map(SIDES.of, drawing.brief.entities)):
            return
        sides = open_sides(drawing.brief, [outline.shape for outline in drawing.outlines])
        for outline, lengths, is_open in zip(
            drawing.outlines, sides.lengths, sides.is_open, strict=True
        ):
            entity = outline.entity
            if entity.fixed is None and (lack := _lack(entity, lengths[is_open])):
                yield f"{entity.name} ordered {_order(entity)}, but {lack}."


def _order(entity: Entity) -> str:
    sides, frontage = SIDES.of(entity) or 0, frontage_of(entity)
    front = f", {figure(frontage)} m of frontage" if frontage else ""
    article = "an" if TYPE_NAMES[sides] == "island" else "a"
    return f"{article} {TYPE_NAMES[sides]} stand ({counted(sides, 'open side')}{front})"


def _lack(entity: Entity, open_lengths: np.ndarray) -> str | None:
    if len(open_lengths) < (SIDES.of(entity) or 0):
        return f"has {counted(len(open_lengths), 'open side')}"
    if (frontage := frontage_of(entity)) and min(abs(open_lengths - frontage)) > WOBBLE:
        return f"its side on the aisle is {figure(open_lengths.max())} m long"
    return None
