"""Why the entities cannot all have a plot, where that is certain before a search."""

from collections.abc import Iterator

import numpy as np

from blockplan._feasibility.shortages import explained, find_shortages
from blockplan._kinds.plots.allowed import allowed, allowed_by_rule
from blockplan._kinds.plots.matching import homes_of, nearest_to_start
from blockplan._model.allocation import Shortage
from blockplan._model.brief import Brief
from blockplan._model.plot_gaps import gaps_from_plot
from blockplan._model.wording import listed
from blockplan._rules.on_plots.distance import bounds_of, is_kept


def shortages(brief: Brief) -> list[Shortage]:
    return find_shortages(allowed_by_rule(brief))


def refusals(brief: Brief) -> list[str]:
    if found := shortages(brief):
        return [explained(brief, shortage) for shortage in found]
    is_allowed = allowed(brief)
    return [*_impossible_distances(brief, is_allowed), *_too_many_moves(brief, is_allowed)]


def _impossible_distances(brief: Brief, is_allowed: np.ndarray) -> Iterator[str]:
    for rule in brief.distance_rules:
        own, others = np.flatnonzero(is_allowed[rule.a]), np.flatnonzero(is_allowed[rule.b])
        gaps = (gaps_from_plot(brief.site, plot)[others[others != plot]] for plot in own.tolist())
        if not any(is_kept(rule, each).any() for each in gaps):
            yield (
                f"'{brief.names[rule.a]}' and '{brief.names[rule.b]}' must be {bounds_of(rule)} "
                "apart, but no two plots that suit them are. Relax the distance or another rule."
            )


def _too_many_moves(brief: Brief, is_allowed: np.ndarray) -> Iterator[str]:
    if (most := brief.plan.max_moves) is None or brief.start_plots is None:
        return
    nearest = nearest_to_start(homes_of(brief), is_allowed)
    rows = zip(brief.names, brief.start_plots, nearest, strict=True)
    if len(moved := [name for name, was, now in rows if was not in (None, now)]) > most:
        yield (
            f"max_moves is {most:,}, but it takes {len(moved):,} to give every entity a plot that "
            f"suits it, as by moving {listed(moved)}. Raise max_moves, or relax their rules."
        )
