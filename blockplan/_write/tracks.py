"""Chooses what a map shows of the route and the moves."""

from itertools import pairwise

from shapely import Point

from blockplan._model.brief import Brief
from blockplan._model.layout import Layout
from blockplan._model.tracks import Tracks
from blockplan._rules.order import stops_of
from blockplan._write.plot_words import floor_name

_MOST_ARROWS = 12  # more would bury the labels, so only the best sets get them, and each wholly


def tracks_of(brief: Brief, layout: Layout) -> Tracks:
    if layout.tracks:
        return layout.tracks
    site, allocation = brief.site, layout.allocation
    plots, sets = (allocation.plots, allocation.move_sets or ()) if allocation else ((), ())
    legs = layout.circulation.route if layout.circulation else ()
    climbs = []
    for (level, line), (following, _) in pairwise(legs):
        words = f"{'up' if following > level else 'down'} to {floor_name(site, following)}"
        climbs.append((level, Point(line.coords[-1]), words))
    moves = [(number, move) for number, one in enumerate(sets, 1) for move in one.moves]
    # An arrow to another floor's map would cross all that lies between.
    arrows = [
        (number, origin, target)
        for number, (_, origin, target) in moves
        if origin is not None and site.plots[origin].level == site.plots[target].level
    ]
    last = arrows[_MOST_ARROWS][0] - 1 if arrows[_MOST_ARROWS:] else None
    return Tracks(
        legs=legs,
        stops=tuple(enumerate((plots[stop] for stop in stops_of(brief)), 1)) if legs else (),
        climbs=tuple(climbs),
        arrows=tuple(arrow for arrow in arrows if last is None or arrow[0] <= last),
        last_arrowed=last,
        changed={plot: n for n, m in moves for plot in (m.origin, m.target) if plot is not None},
        origins={
            m.entity: "new" if m.origin is None else site.plots[m.origin].name for _, m in moves
        },
    )
