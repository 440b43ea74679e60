"""What visitors meet in a building's rooms: a sentence a fact."""

from collections.abc import Iterator

from blockplan._model.brief import Brief
from blockplan._model.circulation import QUIET, Circulation
from blockplan._model.layout import Layout
from blockplan._model.wording import counted, listed

_MOST_NAMED = 5


def room_walks(brief: Brief, layout: Layout) -> Iterator[str]:
    building, found, allocation = brief.site.building, layout.circulation, layout.allocation
    if not (building and found and allocation):
        return
    peak = building.plots[int(found.crowding[: len(building.plots)].argmax())]
    yield f"Crowding is highest in {peak.name}."
    passing = found.passing[list(allocation.plots)]
    quiet = [brief.names[n] for n in passing.argsort(kind="stable") if passing[n] < QUIET]
    yield (
        f"Rooms that almost nobody enters: {len(quiet):,}, or {found.quiet_rooms:.0%}, those of "
        f"{listed(quiet, _MOST_NAMED)}."
        if quiet
        else "Rooms that almost nobody enters: none."
    )
    if found.busiest is not None:
        rate = found.day.walks_a_minute * found.busiest_flow if found.day else None
        people = "" if rate is None else f", or {rate:,.0f} people a minute"
        name = building.ways[found.busiest].name
        yield f"The busiest way is {name}, with {found.busiest_flow:.1%} of all walks{people}."
    if assumed := sum(way.is_assumed for way in building.ways):
        yield f"These figures rest on {counted(assumed, 'doorway')} assumed in shared walls."


def room_figures(found: Circulation) -> dict[str, str]:
    """By their headings, for a table of layouts side by side."""
    figures = {
        "Mean walk": f"{found.mean_walk:,.0f} m",
        "Rooms that almost nobody enters": f"{found.quiet_rooms:.0%}",
        "Busiest doorway": f"{found.busiest_flow:.1%}",
    }
    if found.route_length is not None:
        figures["Route"] = f"{found.route_length:,.0f} m"
    if found.day:
        figures["Longest wait"] = f"{max(visits.wait for visits in found.day.visits):.0f} min"
    return figures
