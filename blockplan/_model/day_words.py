"""What visitors meet in a layout, in people, metres and minutes: a sentence a fact."""

from collections.abc import Iterator

from blockplan._model.brief import Brief
from blockplan._model.circulation import RoomsDay
from blockplan._model.layout import Layout
from blockplan._model.room_words import room_figures, room_walks
from blockplan._model.walkways import NOT_AN_APPROVAL, Bottleneck, BusyDay, Network, Visits

_MOST_NAMED, _MOST_QUEUES = 5, 10
_PACKED = 2.0  # people a square metre, at which a standing crowd is full
_NOTICEABLE = 1.0  # minutes of wait


def what_visitors_meet(brief: Brief, layout: Layout) -> list[str]:
    return [*_changes(brief, layout), *_on_foot(brief, layout), *_gate_wishes(brief, layout)]


def _gate_wishes(brief: Brief, layout: Layout) -> list[str]:
    facts = []
    for tie in [tie for tie in brief.gate_ties if tie.wish][:_MOST_NAMED]:
        gate = brief.site.entrances[tie.entrance]
        metres = layout.shapes[tie.entity].distance(gate.point)
        if brief.site.building and layout.allocation:
            metres = brief.site.building.gate_gaps[
                tie.entrance, layout.allocation.plots[tie.entity]
            ]
        facts.append(f"{brief.names[tie.entity]} is {metres:,.0f} m from {gate.name}")
    return [f"{'; '.join(facts)}."] if facts else []


def _changes(brief: Brief, layout: Layout) -> Iterator[str]:
    now, then = layout.network, layout.before
    if now and now.new_paving is not None:
        length = sum(segment.line.length for segment in now.segments if not segment.is_existing)
        yield f"New paving: {now.new_paving.area:,.0f} m², with {length:,.0f} m of new walkway."
    if not (now and then):
        return
    shares = zip(now.arrivals, brief.entities, strict=True)
    drawn = sum(share for share, entity in shares if entity.fixed is None)
    changes = f"the mean walk goes from {then.mean_walk:,.0f} to {now.mean_walk:,.0f} m"
    if then.segments:
        before, after = then.segments[0].flow, now.segments[0].flow
        changes += f", and the busiest stretch from {before:.0%} to {after:.0%} of all trips"
    if then.day and now.day:
        before, after = then.day.waiting, now.day.waiting
        changes += f", and the share of time spent waiting from {before:.0%} to {after:.0%}"
    yield f"What is new draws {drawn:.0%} of all visits. Against the park as it stands, {changes}."


def _on_foot(brief: Brief, layout: Layout) -> list[str]:
    if (network := layout.network) is None:
        return list(_in_rooms(brief, layout))
    if (day := network.day) is None:
        return list(_walks(brief, network))
    return [
        _time_spent(brief, day),
        *_walks(brief, network),
        *_comfort(brief, network, day),
        *_waits(brief, day),
        *_cramped_queues(brief, day),
        _clearing(day),
    ]


def _in_rooms(brief: Brief, layout: Layout) -> Iterator[str]:
    if (found := layout.circulation) is None:
        return
    if found.day:
        yield _time_spent(brief, found.day)
    yield from _lengths(found.mean_walk, found.longest_exit_walk, found.route_length)
    yield from room_walks(brief, layout)
    if found.day:
        yield from _narrow_places(found.day)
        yield from _waits(brief, found.day)


def _time_spent(brief: Brief, day: BusyDay | RoomsDay) -> str:
    return (
        f"With {brief.plan.visitors:,.0f} people on site, each makes {visits_each(brief, day):.1f} "
        f"visits an hour, and spends {day.walking:.0%} of the time walking, {day.waiting:.0%} "
        f"waiting and {day.visiting:.0%} visiting."
    )


def visitor_figures(brief: Brief, layout: Layout) -> dict[str, str]:
    """The main figures by their headings, for a table of layouts side by side."""
    if (network := layout.network) is None:
        return room_figures(layout.circulation) if layout.circulation else {}
    figures = {
        "Mean walk": f"{network.mean_walk:,.0f} m",
        "Paving": f"{network.paving.area:,.0f} m²",
    }
    if day := network.day:
        closed = day.clearing_less_a_gate.minutes
        figures |= {
            "Visits an hour each": f"{visits_each(brief, day):.2f}",
            "Longest wait": f"{max(visits.wait for visits in day.visits):.0f} min",
            "Walking over the limit": share_over_limit(day),
            "Time to clear (estimate)": f"{day.clearing.minutes:.1f} min",
            "With a gate closed": "no way out" if closed is None else f"{closed:.1f} min",
        }
    return figures


def share_over_limit(day: BusyDay) -> str:
    """Never 0% where some place is too narrow."""
    return "under 1%" if day.bottlenecks and day.over_limit < 0.005 else f"{day.over_limit:.0%}"


def visits_each(brief: Brief, day: BusyDay | RoomsDay) -> float:
    return 60 * day.walks_a_minute / (brief.plan.visitors or 1)


def short_of_capacity(brief: Brief, day: BusyDay | RoomsDay) -> list[tuple[str, Visits]]:
    """The longest wait first."""
    ranked = sorted(zip(brief.names, day.visits, strict=True), key=lambda each: -each[1].wait)
    return [(name, visits) for name, visits in ranked if visits.wait >= _NOTICEABLE]


def lack_of_room(brief: Brief, layout: Layout) -> Iterator[str]:
    """Warnings of walkways that are too narrow and of queues that lack room."""
    area = brief.site.building.areas.sum() if brief.site.building else brief.site.land.area
    if (density := (brief.plan.visitors or 0) / area) > _PACKED:
        yield f"So many visitors are {density:.1f} to a square metre of the site: too many to move."
    if narrow := layout.day.bottlenecks if layout.day else ():
        more = f" Other places that are too narrow: {len(narrow) - 1}." if narrow[1:] else ""
        yield f"{layout.label}: {too_narrow(narrow[0])}{more}"
    if layout.network and (day := layout.network.day):
        yield from (f"{layout.label}: {words}" for words in _cramped_queues(brief, day))


def too_narrow(place: Bottleneck) -> str:
    return (
        f"{place.place[0].upper()}{place.place[1:]} is too narrow: {place.people:,.0f} people a "
        f"minute need {place.width_needed:g} m, and it has {place.width:.3g} m."
    )


def _lengths(mean_walk: float, longest_exit_walk: float, route: float | None) -> Iterator[str]:
    yield (
        f"The mean walk between attractions is {mean_walk:,.0f} m, and the longest to an "
        f"exit {longest_exit_walk:,.0f} m."
    )
    if route is not None:
        yield f"The route by all stops in their order is {route:,.0f} m long."


def _walks(brief: Brief, network: Network) -> Iterator[str]:
    route = network.route.length if network.route else None
    yield from _lengths(network.mean_walk, network.longest_exit_walk, route)
    dead_ends = round(network.dead_end_doors * sum(door is not None for door in network.doors))
    length = sum(segment.line.length for segment in network.segments)
    area, share = network.paving.area, network.paving.area / brief.site.land.area
    has_booths = brief.kind.has_plots and brief.kind.is_floor
    paved, doors = ("", "Booths") if has_booths else (" of paving", "Doors")
    yield (
        f"{brief.kind.walkway.capitalize()}s: {length:,.0f} m, with {area:,.0f} m²{paved} on "
        f"{share:.1%} of the {brief.kind.ground}. {doors} down a dead end: {dead_ends or 'none'}."
    )
    if not network.day and (busiest := [f"{s.flow:.0%} by {s.near}" for s in network.busiest(3)]):
        yield f"Busiest stretches, as shares of all trips: {'; '.join(busiest)}."


def _comfort(brief: Brief, network: Network, day: BusyDay) -> Iterator[str]:
    for busiest in network.segments[:1]:
        yield (
            f"The busiest stretch, by {busiest.near}, carries {busiest.people:,.0f} people a "
            f"minute on {busiest.width:g} m: level of service {busiest.level_of_service}."
        )
    limit = f"{brief.plan.flow_limit:g} people a minute a metre"
    if not day.bottlenecks:
        yield f"Every walkway and gate is within the limit of {limit}."
        return
    yield f"{share_over_limit(day).capitalize()} of all walking is over the limit of {limit}."
    yield from _narrow_places(day)


def _narrow_places(day: BusyDay | RoomsDay) -> Iterator[str]:
    yield from map(too_narrow, day.bottlenecks[:_MOST_NAMED])
    if rest := len(day.bottlenecks[_MOST_NAMED:]):
        yield f"So are {rest} more: the layer and the JSON key bottlenecks have them all."


def _waits(brief: Brief, day: BusyDay | RoomsDay) -> Iterator[str]:
    if short := short_of_capacity(brief, day):
        named = [
            f"{name} ({visits.wait:.0f} min, {visits.in_queue:,.0f} in the queue)"
            for name, visits in short[:_MOST_NAMED]
        ]
        more = f"; and {len(short) - _MOST_NAMED} more" if short[_MOST_NAMED:] else ""
        yield f"Short of capacity: {'; '.join(named)}{more}."


def _cramped_queues(brief: Brief, day: BusyDay) -> Iterator[str]:
    cramped = [
        f"{name} needs {visits.room_needed:,.0f} m² and has {visits.room.area:,.0f}"
        for name, visits in zip(brief.names, day.visits, strict=True)
        if visits.room.area < visits.room_needed - 1
    ]
    if cramped:
        more = f"; and {rest} more" if (rest := len(cramped[_MOST_QUEUES:])) else ""
        yield f"Some queues lack room at the door: {'; '.join(cramped[:_MOST_QUEUES])}{more}."


def _clearing(day: BusyDay) -> str:
    all_open, one_closed = (
        case.limit if case.minutes is None else f"{case.minutes:.1f} min, limited by {case.limit}"
        for case in (day.clearing, day.clearing_less_a_gate)
    )
    gate = day.clearing_less_a_gate.closed_gate
    times = f"{all_open}. With {gate} closed: {one_closed}"
    return f"Time to clear the site: {times}. {NOT_AN_APPROVAL}"
