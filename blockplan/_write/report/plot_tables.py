"""The report's tables on plots: the moves, the spare plots, the busiest ways and quiet rooms."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from blockplan._model.brief import Brief
from blockplan._model.circulation import QUIET
from blockplan._model.layout import Layout, Study
from blockplan._write.move_words import VERDICTS, changes_shown, how_to_make, peak_and_gain
from blockplan._write.plot_words import floor_name, plot_noun, plot_on_floor, share_text
from blockplan._write.report.details import plain_number

_MOST_WAYS = {"doorway": 5, "stair": 3}
_MOST_OPEN = 25  # rows. A longer table is folded on the screen


class Table(NamedTuple):
    title: str
    headings: list[str]
    words: int  # so many columns hold words, and the rest figures
    rows: list[list[str]]
    note: str = ""

    @property
    def is_long(self) -> bool:
        return len(self.rows) > _MOST_OPEN


def plot_tables(study: Study, layout: Layout) -> list[Table]:
    """Those that have any rows."""
    brief = study.brief
    tables = [*_moves(study, layout), *_spare(brief, layout), *_in_rooms(brief, layout)]
    return [table for table in tables if table.rows]


def _moves(study: Study, layout: Layout) -> Iterator[Table]:
    if not (layout.allocation and (sets := layout.allocation.move_sets)):
        return
    brief, site = study.brief, study.brief.site
    rows = [
        [
            "" if step else f"{number}. {how_to_make(one) or 'Alone'}",
            brief.entities[entity].name,
            "(new)" if origin is None else plot_on_floor(site, origin),
            plot_on_floor(site, target),
            plain_number(brief.entities[entity].attraction),
            "" if step else peak_and_gain(one),
        ]
        for number, one in enumerate(sets, 1)
        for step, (entity, origin, target) in enumerate(one.moves)
    ]
    note = (
        "The moves of a set must be made together. In a swap or a cycle, all change at once. "
        f"Otherwise the first goes to a spare {plot_noun(brief)}, and each other to the one just "
        "left. The best set comes first, and each one's peak crowding is that with all above it "
        "made too."
    )
    headings = ["Set", "Entity", "From", "To", "Attraction", "Peak crowding"]
    yield Table("The moves", headings, 4, rows, note)
    rows = [
        [one.words[0].upper() + one.words[1:], VERDICTS[one.verdict], *one.shown]
        for one in changes_shown(study, layout)
    ]
    is_partial = None in (brief.start_plots or ())
    note = "The start's figures are of the entities that it has." * is_partial
    yield Table("What the moves bring", ["Figure", "Verdict", "Start", "After"], 2, rows, note)


def _spare(brief: Brief, layout: Layout) -> Iterator[Table]:
    if layout.allocation:
        site, noun = brief.site, plot_noun(brief)
        rows = [
            [plot_on_floor(site, plot), f"{site.plots[plot].shape.area:,.0f} m²"]
            for plot in layout.allocation.spare
        ]
        yield Table("Left spare", [noun.capitalize(), "Area"], 1, rows)


def _in_rooms(brief: Brief, layout: Layout) -> Iterator[Table]:
    site, building, found = brief.site, brief.site.building, layout.circulation
    if not (building and found and layout.allocation):
        return
    ranked = [
        (building.ways[n], found.flows[n])
        for n in np.argsort(-found.flows.round(9), kind="stable")
        if found.flows[n] > 0
    ]
    for kind, most in _MOST_WAYS.items():
        rows = []
        for way, flow in [each for each in ranked if each[0].kind == kind][:most]:
            rooms = " and ".join(building.rooms[room].name for room in way.rooms)
            floors = (floor_name(site, n) for n in (way.level, way.to_level) if n is not None)
            row = [rooms + " (assumed)" * way.is_assumed, " to ".join(floors), f"{flow:.1%}"]
            rows.append(row + ([f"{found.day.walks_a_minute * flow:,.0f}"] if found.day else []))
        headings = ["Between", "Floor", "Share of all walks"]
        yield Table(
            f"The busiest {kind}s", headings + ["People a minute"] * bool(found.day), 2, rows
        )
    held = sorted(
        zip(layout.allocation.plots, brief.names, strict=True), key=lambda h: found.passing[h[0]]
    )
    rows = [
        [plot_on_floor(site, plot), name, share_text(found.passing[plot])]
        for plot, name in held
        if found.passing[plot] < QUIET
    ]
    note = f"Under {QUIET:.2%} of all walks begin there, end there or pass through."
    headings = ["Room", "Entity", "Share of all walks"]
    yield Table("Rooms that almost nobody enters", headings, 2, rows, note)
