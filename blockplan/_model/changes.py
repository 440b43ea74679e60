"""A layout's main figures, and how they compare with those of the start."""

from collections.abc import Mapping
from typing import NamedTuple

from blockplan._model.layout import Layout

# By key: the words, the format, and whether more is better.
_FIGURES = {
    "peak_crowding": ("peak crowding", "{:.2f}", False),
    "morans_i": ("Moran's I", "{:.4f}", False),
    "adjacency": ("adjacency", "{:,.0f}", True),
    "mean_walk": ("mean walk", "{:,.0f} m", False),
    "route": ("route in order", "{:,.0f} m", False),
    "quiet_rooms": ("rooms that almost nobody enters", "{:.0%}", False),
    "busiest_doorway": ("busiest doorway", "{:.1%}", False),
    "busiest_stretch": ("busiest stretch", "{:.1%}", False),
    "waiting": ("time spent waiting", "{:.0%}", False),
    "broken_rules": ("broken rules", "{:,.0f}", False),
}
_SAME = 0.005  # share of a figure by which it may differ, and still count as unchanged
# The model of walks is too rough for a smaller change in these to mean anything.
_OF_WALKS, _SAME_WALKS = ("mean_walk", "busiest_doorway", "busiest_stretch", "waiting"), 0.02


class Change(NamedTuple):
    key: str
    before: float
    after: float

    @property
    def words(self) -> str:
        return _FIGURES[self.key][0]

    @property
    def shown(self) -> tuple[str, str]:
        form = _FIGURES[self.key][1]
        return form.format(self.before), form.format(self.after)

    @property
    def verdict(self) -> str:
        """One of better, same and worse."""
        same = (_SAME_WALKS if self.key in _OF_WALKS else _SAME) * abs(self.before)
        if len(set(self.shown)) == 1 or abs(self.after - self.before) <= same:
            return "same"
        return "better" if (self.after > self.before) == _FIGURES[self.key][2] else "worse"


def figures_of(layout: Layout) -> dict[str, float]:
    figures = {key: value for key, value in vars(layout.scores).items() if key in _FIGURES}
    if rooms := layout.circulation:
        figures |= {"quiet_rooms": rooms.quiet_rooms, "busiest_doorway": rooms.busiest_flow}
        figures |= {"route": rooms.route_length} if rooms.route_length else {}
    if layout.network and layout.network.route:
        figures["route"] = layout.network.route.length
    if layout.network and layout.network.segments:
        figures["busiest_stretch"] = layout.network.segments[0].flow
    if walks := layout.circulation or layout.network:
        figures["mean_walk"] = walks.mean_walk
        figures |= {"waiting": walks.day.waiting} if walks.day else {}
    figures["broken_rules"] = len(layout.faults)
    return {key: float(figures[key]) for key in _FIGURES if key in figures}


def changes_of(at_start: Mapping[str, float], layout: Layout) -> list[Change]:
    now = figures_of(layout)
    return [Change(key, at_start[key], now[key]) for key in now if key in at_start]
