"""No longer than so many times its width, along the grid's axes."""

from collections.abc import Iterator

from blockplan._model.brief import Brief
from blockplan._rules.drawing import Drawing, Outline
from blockplan._rules.rule import Cell, Column, Limits, Rule


def _read(cell: Cell) -> float | None:
    value, unit = cell.number()
    is_ratio = value >= 1 and unit.replace(" ", "") in ("", ":1")
    cell.require(is_ratio, "Give length over width, at least 1.")
    return value


MAX_ASPECT = Column("max_aspect", _read, ("maxaspectratio",))


class Aspect(Rule):
    name, rank, columns = "max_aspect", 30, (MAX_ASPECT,)
    is_about_form = True

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        if most := MAX_ASPECT.of(brief.entities[index]):
            yield f"max_aspect {most:g}"

    def limit(self, brief: Brief, index: int, cell_size: float, limits: Limits) -> None:
        if most := MAX_ASPECT.of(brief.entities[index]):
            limits.form["max_aspect"] = most

    def entity_faults(self, drawing: Drawing, outline: Outline) -> Iterator[str]:
        if not outline.is_free_form or not (most := MAX_ASPECT.of(outline.entity)):
            return
        left, top, right, bottom = drawing.grid.to_blocks(outline.shape).bounds
        short, long = sorted([right - left, bottom - top])
        slack = 2 * drawing.noise / drawing.grid.cell_size
        if long - slack > most * (short + slack):
            ratio = long / short
            yield f"is {ratio:.2f} times as long as it is wide, but may be at most {most:g} times"
