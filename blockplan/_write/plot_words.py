"""Spare plots, moves and what the moves bring, in a few sentences."""

from collections import Counter
from collections.abc import Iterator

from blockplan._model.allocation import MoveSet
from blockplan._model.brief import Brief
from blockplan._model.changes import changes_of
from blockplan._model.layout import Layout, Study
from blockplan._model.wording import counted, listed

_MOST_MOVES = 20  # that are spelt out
_VERDICTS = {"better": "Better", "same": "No better", "worse": "Worse"}


def about_what_stands(brief: Brief) -> dict[str, str]:
    """For `check`, by heading."""
    site, count = brief.site, len(brief.entities)
    area, kind = sum(plot.shape.area for plot in site.plots), "rooms" if site.building else "booths"
    rows = {"Plots": f"{len(site.plots):,} {kind}, with {area:,.0f} m²"}
    if building := site.building:
        ways = Counter(way.kind for way in building.ways)
        assumed = sum(way.is_assumed for way in building.ways)
        rows["Levels"] = ", ".join(site.levels)
        rows["Passages"] = f"{len(building.passages):,}, with {building.areas.sum() - area:,.0f} m²"
        rows["Doorways"] = f"{ways['doorway']:,}" + f", {assumed:,} of them assumed" * bool(assumed)
        rows["Stairs"] = f"{ways['stair']:,}"
    if count:
        settled = sum(entity.plot is not None for entity in brief.entities)
        rows["Programme"] = f"{count:,} entities, {settled:,} of them pinned, fixed or kept; "
        rows["Programme"] += counted(max(0, len(site.plots) - count), "spare plot")
    return rows


def about_plots(brief: Brief, layout: Layout) -> Iterator[str]:
    if (allocation := layout.allocation) is None:
        return
    site, spare = brief.site, [brief.site.plots[plot].name for plot in allocation.spare]
    floors = f" on {len(site.levels)} floors" if site.levels[1:] else ""
    left = f"{len(spare):,} spare: {listed(spare)}" if spare else "none spare"
    yield f"{counted(len(site.plots), 'plot')}{floors}, {left}."


def about_moves(study: Study, layout: Layout) -> Iterator[str]:
    """Lines that begin with spaces are items of a list."""
    brief, allocation = study.brief, layout.allocation
    if allocation is None or (sets := allocation.move_sets) is None:
        return
    if not sets:
        yield "Every entity has the plot that it has in the start."
        return
    count = sum(len(one.moves) for one in sets)
    new = f", and new ones placed: {count - allocation.moved:,}" * (count > allocation.moved)
    yield f"Entities moved from the start: {allocation.moved:,} of {len(brief.entities):,}{new}."
    changes = changes_of(study.at_start or {}, layout)
    for verdict, heading in _VERDICTS.items():
        own = [c for c in changes if c.verdict == verdict]
        if own := [c for c in own if c.key != "broken_rules" or c.before or c.after]:
            figures = (f"{c.words} {' to '.join(dict.fromkeys(c.shown))}" for c in own)
            yield f"{heading}: {'; '.join(figures)}."
    yield "The moves, in sets that must each be made together:"
    room = _MOST_MOVES
    for number, one in enumerate(sets, 1):
        if room > 0:
            yield f"  {number}. {_spelt_out(brief, one, room)}."
        room -= len(one.moves)
    if room < 0:
        yield f"  The layer moves and the schedule have the other {-room:,} too."


def _spelt_out(brief: Brief, one: MoveSet, most: int) -> str:
    plots, steps = brief.site.plots, []
    for entity, origin, target in one.moves[:most]:
        was = "" if origin is None else f" from {plots[origin].name}"
        steps.append(f"{brief.entities[entity].name}{was} to {plots[target].name}")
    kind = "Swap: " if len(one.moves) == 2 else "Cycle: "
    kind = kind if one.is_cycle else "In this order: " * (len(one.moves) > 1)
    return kind + "; ".join(steps) + "; and so on" * (len(one.moves) > most)
