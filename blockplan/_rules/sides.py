"""A stand gets the type that it ordered: so many open sides, with its width on one of them.

A fixed stand must not lose its type to the others: `kept_fronts` keeps the search off that floor.
If the walls or other fixed stands already deny it, no layout is at fault, and it gets a warning.
"""

from collections.abc import Iterator, Mapping

import numpy as np
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entity
from blockplan._model.open_sides import open_sides
from blockplan._model.stand_types import TYPE_NAMES, frontage_of, sides_meant
from blockplan._model.tolerances import WOBBLE
from blockplan._model.wording import counted, figure
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Cell, Column, Limits, Rule


def _read(cell: Cell) -> int | None:
    sides = sides_meant(cell.text())
    remedy = "Give row, corner, peninsula or island, or 1 to 4 open sides, or leave it empty."
    cell.require(sides is not None, remedy)
    return sides


_HEADINGS = ("opensides", "standtype", "boothtype", "standtyp", "standart")  # for New plan's guess
SIDES = Column("sides", _read, _HEADINGS, is_asked=lambda _: False, named_by="sides_column")


class StandType(Rule):
    name, rank, columns, settings = "sides_column", 90, (SIDES,), ("sides_column",)

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        if SIDES.of(entity := brief.entities[index]):
            yield order_of(entity)

    def warnings(self, brief: Brief) -> Iterator[str]:
        for index, lack in _lacks(brief, _fixed(brief)).items():
            entity = brief.entities[index]
            yield f"'{entity.name}' ordered {order_of(entity)}, but where it stays it {lack}."

    def limit(self, brief: Brief, index: int, cell_size: float, limits: Limits) -> None:
        if sides := SIDES.of(entity := brief.entities[index]):
            limits.form["open_sides"] = sides
        if frontage := frontage_of(entity):
            limits.form["frontage"] = frontage / cell_size

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        brief = drawing.brief
        lacks = _lacks(brief, dict(enumerate(outline.shape for outline in drawing.outlines)))
        excused = _lacks(brief, _fixed(brief)) if lacks else {}
        for index, lack in lacks.items():
            if index not in excused:
                entity = brief.entities[index]
                yield f"{entity.name} ordered {order_of(entity)}, but {lack}."


def _fixed(brief: Brief) -> dict[int, BaseGeometry]:
    return {index: e.fixed for index, e in enumerate(brief.entities) if e.fixed is not None}


def _lacks(brief: Brief, shapes: Mapping[int, BaseGeometry]) -> dict[int, str]:
    """What each of these stands lacks, with only these on the floor."""
    if not brief.plan.walkway_width or not any(SIDES.of(brief.entities[i]) for i in shapes):
        return {}
    sides = open_sides(brief, list(shapes.values()))
    rows = zip(shapes, sides.lengths, sides.is_open, strict=True)
    lacks = {i: lack_of(brief.entities[i], lengths[is_open]) for i, lengths, is_open in rows}
    return {index: lack for index, lack in lacks.items() if lack}


def order_of(entity: Entity) -> str:
    sides, frontage = SIDES.of(entity) or 0, frontage_of(entity)
    front = f", {figure(frontage)} m of frontage" if frontage else ""
    article = "an" if TYPE_NAMES[sides] == "island" else "a"
    return f"{article} {TYPE_NAMES[sides]} stand ({counted(sides, 'open side')}{front})"


def lack_of(entity: Entity, open_lengths: np.ndarray) -> str | None:
    if len(open_lengths) < (SIDES.of(entity) or 0):
        return f"has {counted(len(open_lengths), 'open side')}"
    if (frontage := frontage_of(entity)) and min(abs(open_lengths - frontage)) > WOBBLE:
        return f"has {figure(open_lengths.max())} m on the aisle"
    return None
