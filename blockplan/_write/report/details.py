"""What the page tells of each entity: on pointing at it, and in the programme's table."""

from collections.abc import Iterator

import pandas as pd

from blockplan._model.brief import Brief
from blockplan._model.explanation import Explanation
from blockplan._model.layout import Layout
from blockplan._rules import wording_of
from blockplan._write.pictures.lettering import one_line
from blockplan._write.plot_words import plot_on_floor, share_text

_CLUSTERS = {
    "high-high": "Popular, among popular neighbours",
    "high-low": "Popular, among quiet neighbours",
    "low-high": "Quiet, among popular neighbours",
    "low-low": "Quiet, among quiet neighbours",
}
_MOST_COLUMNS = 8  # of the user's own; a map export may bring hundreds
_MOST_NAMES = 4


def entity_details(brief: Brief, layout: Layout, explanation: Explanation) -> list[str]:
    """A few lines an entity, its name first."""
    unmet: list[list[str]] = [[] for _ in brief.entities]
    for wish in explanation.wishes:
        if not wish.is_met:
            unmet[wish.a].append(brief.entities[wish.b].name)
            unmet[wish.b].append(brief.entities[wish.a].name)
    details = []
    for i, (entity, facts) in enumerate(zip(brief.entities, explanation.entities, strict=True)):
        corners = "" if layout.allocation else f"Corners: {facts.corners}"
        rules = ", ".join(wording_of(brief, i)) if entity.fixed is None else ""
        lines = [
            entity.name,
            *_stand(layout, i),
            *_plot(brief, layout, i),
            f"Attraction: {plain_number(entity.attraction)}",
            f"Area: {facts.area:,.0f} m² (needs {facts.required_area:,.0f} m²)",
            "Fixed in place" if entity.fixed is not None else corners,
            f"Rules: {rules}" if rules else "",
            "No walkway reaches it" if layout.network and layout.network.doors[i] is None else "",
            _visits(layout, i),
            _CLUSTERS.get(facts.cluster, ""),
            f"Unmet wishes: {_some_of(unmet[i])}" if unmet[i] else "",
            *_own_columns(brief, i),
        ]
        details.append("\n".join(one_line(line) for line in lines if line))
    return details


def _stand(layout: Layout, index: int) -> list[str]:
    if not layout.stands:
        return []
    stand = layout.stands[index]
    pillars = f"Pillars inside: {stand.pillars}" if stand.pillars else ""
    return [f"Number: {stand.number}", f"Open sides: {stand.open_sides}", pillars]


def _plot(brief: Brief, layout: Layout, index: int) -> Iterator[str]:
    if layout.allocation is None:
        return
    site, plot = brief.site, layout.allocation.plots[index]
    if found := layout.circulation:
        yield f"Room: {plot_on_floor(site, plot)}"
        yield f"Entered by {share_text(found.passing[plot])} of all walks"
        yield f"Crowding: {found.crowding[plot]:.2f}"
    if brief.start_plots and (origin := brief.start_plots[index]) != plot:
        yield "Not in the start" if origin is None else f"Moved from {plot_on_floor(site, origin)}"


def _visits(layout: Layout, index: int) -> str:
    if not layout.day:
        return ""
    visits = layout.day.visits[index]
    return f"Visits an hour: {visits.an_hour:,.0f}; wait: {visits.wait:.0f} min"


def plain_number(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def _some_of(names: list[str]) -> str:
    more = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + (f" and {more} more" if more > 0 else "")


def _own_columns(brief: Brief, row: int) -> list[str]:
    if brief.columns is None:
        return []
    cells = [(name, column.iloc[row]) for name, column in brief.columns.items()]
    filled = [(name, value) for name, value in cells if pd.isna(value) is not True and str(value)]
    return [f"{name}: {str(value)[:120]}" for name, value in filled[:_MOST_COLUMNS]]
