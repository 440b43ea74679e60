"""The map of a layout."""

from collections.abc import Collection

import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from blockplan._model.brief import Brief, Site
from blockplan._model.day_words import share_over_limit
from blockplan._model.layout import Layout, Siting, Study
from blockplan._model.wording import counted
from blockplan._write.index import numbers_of
from blockplan._write.pictures import (
    legend,
    overlays,
    palette,
    plot_labels,
    plot_overlays,
    room_overlays,
    visit_overlays,
)
from blockplan._write.pictures.figure import page_for, to_figure
from blockplan._write.pictures.labels import Subject, place_labels
from blockplan._write.pictures.lettering import MISSING, fonts_for, one_line
from blockplan._write.pictures.marks import Drawing, Mark
from blockplan._write.pictures.overlays import Overlay
from blockplan._write.pictures.page import Page, Sheet, filled, heading, page_to_number
from blockplan._write.pictures.stand_labels import floor_labels
from blockplan._write.pictures.view import View
from blockplan._write.plot_words import plots_counted

_LARGEST = 9.0  # points, of a stand's label
_MOST_KEYED = 40  # stands


def draw_layout(study: Study, layout: Layout, ax: Axes | None = None) -> Figure:
    """The layout on a 16:9 slide, or in the given axes. A large fair may get a taller page."""
    page, names = page_for(ax), [one_line(name) for name in study.brief.names]
    _, missing = fonts_for("".join(names))
    unreadable = {row for row, name in enumerate(names, 1) if missing.intersection(name)}
    if ax is None:
        site = study.brief.site
        page = page_to_number(site, study.grid, len(site.plots or layout.stands))
    top = _heading(study, layout, page, has_missing_letters=bool(unreadable))
    sheet = Sheet(study.brief.site, study.grid, page, top, layout.shapes)
    drawing = layout_map(study.brief, layout, sheet, busiest_flow(layout), unreadable, study.siting)
    return to_figure(drawing, ax)


def layout_map(
    brief: Brief,
    layout: Layout,
    sheet: Sheet,
    busiest: float,
    numbered: Collection[int] = (),
    siting: Siting | None = None,
) -> Drawing:
    """Entities whose names find no room are in a key, by their stand number or else by their row in
    the programme. A large fair has too many for a key, and leaves them to the index."""
    keyed, view = set(numbered), None
    rough = _layers(brief, layout, sheet.rough_view, busiest, siting)
    while True:  # A longer key can shrink the map, on which fewer names then fit.
        key = legend.key(_key(brief, layout, keyed))
        arrangement = sheet.arrange(rough, key)
        if arrangement.view != view:
            view = arrangement.view
            labels, needed = _labels(brief, layout, view, keyed)
        if needed <= keyed:
            layers = _layers(brief, layout, view, busiest, siting)
            return filled(arrangement, [*layers, Overlay(plot_labels.clear_of(labels, layers))])
        keyed |= needed


def _key(brief: Brief, layout: Layout, rows: set[int]) -> dict[str, str]:
    names, numbers = brief.names, numbers_of(brief.site, layout)
    if not numbers:
        return {str(row): names[row - 1] for row in sorted(rows)}
    pairs = sorted((numbers[row - 1], names[row - 1]) for row in rows)
    return {str(number): name for number, name in pairs} if len(rows) <= _MOST_KEYED else {}


def busiest_flow(*layouts: Layout) -> float:
    networks = [layout.network for layout in layouts if layout.network]
    flows = [segment.flow for network in networks for segment in network.segments]
    return max(flows + [x.circulation.busiest_flow for x in layouts if x.circulation], default=0)


def title_of(layout: Layout) -> str:
    """A search's only result is labelled just "Layout", which is too bare for a title."""
    is_only_result = layout.label == "Layout" and layout.log_objective is not None
    return "Proposed layout" if is_only_result else layout.label


def area_text(square_metres: float) -> str:
    return f"{square_metres / 1e4:,.1f} ha" if square_metres >= 2e4 else f"{square_metres:,.0f} m²"


def _layers(
    brief: Brief, layout: Layout, view: View, busiest: float, siting: Siting | None
) -> list[Overlay]:
    # A floor plan shows its aisles, not lines down them, and a stand has no one door.
    lines = layout.network
    if (brief.kind.is_floor or brief.is_addition) and lines and not lines.day:
        lines = None
    site = brief.site
    paved = [
        overlays.paving(brief, layout.network, view),
        overlays.paths_and_bridges(brief, view),
        overlays.footfall(lines, view, busiest, brief.kind.is_floor),
    ]
    return [
        overlays.ground(brief, view),
        *overlays.with_lands(brief, overlays.lands(layout, view), paved),
        overlays.new_paving(brief, layout.network, view),
        room_overlays.passages(site, view),
        plot_overlays.spare(site, layout, view),
        overlays.entities(brief, view.outlines(site, layout)),
        visit_overlays.groups(brief, layout, view),
        overlays.pillars(brief, view),
        overlays.walls(brief, view),
        *room_overlays.fabric(site, view),
        visit_overlays.flows(site, layout, view, busiest),
        overlays.doors(None if overlays.has_stands(brief) else layout.network, view),
        overlays.route(brief, layout.network, view),
        visit_overlays.route(brief, layout, view),
        overlays.sites(siting, view),
        overlays.bottlenecks(layout.network, view),
        visit_overlays.bottlenecks(site, layout, view),
        overlays.gates(site, view),
        plot_overlays.moves(brief, layout, view),
    ]


def gate_subjects(site: Site, view: View) -> list[Subject]:
    pairs = zip(site.entrances, overlays.gate_spots(site, view), strict=True)
    return [Subject(one_line(gate.name), overlays.gate_outline(spot)) for gate, spot in pairs]


def _labels(
    brief: Brief, layout: Layout, view: View, keyed: set[int]
) -> tuple[list[Mark], set[int]]:
    site, subjects = brief.site, gate_subjects(brief.site, view)
    outlines, plots = view.outlines(site, layout), layout.allocation and layout.allocation.plots
    entities = [
        Subject(
            one_line(entity.name),
            outline,
            palette.ink_on(overlays.entity_colour(brief, row - 1)),
            row,
            plot_labels.passing(layout, plots[row - 1]) if plots else "",
        )
        for row, (entity, outline) in enumerate(zip(brief.entities, outlines, strict=True), 1)
    ]
    ways = view.place(layout.network.paving) if layout.network else shapely.Polygon()
    if not numbers_of(site, layout):
        return place_labels([*subjects, *entities], view.frame, ways, keyed)
    passages = plot_labels.passage_subjects(site, view, layout)
    marks, nameless = floor_labels(
        brief, layout, view, subjects, entities, _LARGEST, keyed, passages=passages
    )
    return marks, nameless if len(nameless) <= _MOST_KEYED else set()


def _about_plots(study: Study, layout: Layout) -> list[str]:
    brief, building = study.brief, study.brief.site.building
    facts = [f"{counted(len(layout.shapes), 'entity', 'entities')} in {plots_counted(brief)}"]
    if layout.allocation and layout.allocation.move_sets and study.at_start:
        before = study.at_start["peak_crowding"]
        facts.append(f"{layout.allocation.moved:,} moved (peak crowding was {before:.2f})")
    if building and (assumed := sum(way.is_assumed for way in building.ways)):
        facts.append(f"{counted(assumed, 'doorway')} assumed")
    return facts


def _heading(study: Study, layout: Layout, page: Page, has_missing_letters: bool) -> Drawing:
    site, scores = study.brief.site, layout.scores
    facts = [
        f"{len(layout.shapes)} entities on {area_text(site.land.area)} of "
        f"{study.brief.kind.ground}",
        f"peak crowding {scores.peak_crowding:.2f} (a model's index; 1 is perfectly even)",
        f"fitness {scores.fitness:,.1f}",
    ]
    if layout.network and (day := layout.network.day):
        wait = max(visits.wait for visits in day.visits)
        facts[1:] = [
            f"{study.brief.plan.visitors:,.0f} visitors",
            f"mean walk {layout.network.mean_walk:,.0f} m",
            *([f"longest wait {wait:.0f} min"] if wait else []),
            f"{share_over_limit(day)} of walking over the limit",
            f"peak crowding {scores.peak_crowding:.2f}",
        ]
    if site.plots:
        facts[:1] = _about_plots(study, layout)
    if not site.added.is_empty:
        facts[0] += f", of which {area_text(site.added.area)} added"
    if has_missing_letters:
        rows = "" if numbers_of(site, layout) else "; numbers are programme rows"
        facts.append(f"{MISSING} is a letter that no font here has{rows}")
    alarm = None
    if layout.faults:
        count = f"{len(layout.faults)} faults, the first" if layout.faults[1:] else "One fault"
        alarm = f"Not a valid layout. {count}: {layout.faults[0]}"
    return heading(page, title_of(layout), "  ·  ".join(facts), alarm)
