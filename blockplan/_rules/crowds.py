"""Room for the design day's crowds. A lack of it is reported in numbers, but breaks no rule."""

from collections.abc import Iterator

from blockplan._model.brief import Brief
from blockplan._rules.rule import Cell, Column, Rule


def _spelt(words: str, size: float) -> dict[str, float]:
    return dict.fromkeys(words.split(), size)


_AN_HOUR = _spelt("perhour h hr hour pph ph anhour peopleh peoplehour peopleperhour people", 1)
_AN_HOUR |= _spelt("peopleanhour perh personsh guestsperhour", 1) | _spelt("perminute min", 60)
_MINUTES = _spelt("min mins minute minutes", 1) | _spelt("s sec secs seconds", 1 / 60)
_MINUTES |= _spelt("h hr hrs hour hours", 60)


def _read_capacity(cell: Cell) -> float | None:
    capacity = cell.quantity(_AN_HOUR)
    cell.require(1 <= capacity < 1e9, "Give people an hour, at least 1, or leave it empty.")
    return capacity


def _read_duration(cell: Cell) -> float | None:
    minutes = cell.quantity(_MINUTES)
    cell.require(0 < minutes <= 1440, "Give minutes, more than 0, or leave it empty.")
    return minutes


CAPACITY = Column(
    "capacity", _read_capacity, ("hourlycapacity", "capacityperhour"), lambda plan: plan.visitors
)
DURATION = Column(
    "duration", _read_duration, ("durationmin", "durationminutes"), lambda plan: plan.visitors
)


class Crowds(Rule):
    name, rank, columns = "visitors", 110, (CAPACITY, DURATION)
    settings = ("visitors", "visit_minutes", "flow_limit")
    on_plots = True

    def warnings(self, brief: Brief) -> Iterator[str]:
        if brief.plan.visitors and not (brief.has_walkways or brief.site.building):
            yield "visitors has no effect without walkways. Give entrances and a walkway_width."
