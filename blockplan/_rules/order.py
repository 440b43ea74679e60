"""The order in which entities are to be visited. It is an aim, and never makes a fault."""

from collections.abc import Iterator

from blockplan._model.brief import Brief
from blockplan._rules.rule import Cell, Column, Rule


def _read(cell: Cell) -> float | None:
    value, unit = cell.number()
    cell.require(not unit, "Give the stop's number, or leave it empty.")
    return value


ORDER = Column("order", _read, is_asked=lambda _: False, named_by="order_column")


def stops_of(brief: Brief) -> list[int]:
    """Positions in the programme. Stops of one number follow each other as their rows do."""
    numbered = [(ORDER.of(entity), index) for index, entity in enumerate(brief.entities)]
    return [index for _, index in sorted(each for each in numbered if each[0] is not None)]


class Order(Rule):
    name, rank, columns = "order_column", 120, (ORDER,)
    on_plots = True

    def is_asked(self, brief: Brief) -> bool:
        return bool(stops_of(brief))

    def warnings(self, brief: Brief) -> Iterator[str]:
        if brief.plan.order_column and len(stops_of(brief)) < 2:
            yield f"The column '{brief.plan.order_column}' numbers fewer than two stops."
