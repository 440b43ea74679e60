"""The map of a layout."""

from collections.abc import Collection

import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from blockplan._model.brief import Brief
from blockplan._model.day_words import share_over_limit
from blockplan._model.layout import Layout, Siting, Study
from blockplan._write.pictures import legend, overlays, palette
from blockplan._write.pictures.figure import page_for, to_figure
from blockplan._write.pictures.labels import Subject, place_labels
from blockplan._write.pictures.lettering import MISSING, fonts_for, one_line
from blockplan._write.pictures.marks import Drawing, Mark
from blockplan._write.pictures.overlays import Overlay
from blockplan._write.pictures.page import Page, Sheet, filled, heading, poster_for
from blockplan._write.pictures.stand_labels import floor_labels
from blockplan._write.pictures.view import View

_LARGEST = 9.0  # points, of a stand's label
_MOST_KEYED, _MOST_ON_A_SLIDE = 40, 400  # stands


def draw_layout(study: Study, layout: Layout, ax: Axes | None = None) -> Figure:
    """The layout on a 16:9 slide, or in the given axes. A large fair may get a taller page."""
    page, names = page_for(ax), [one_line(name) for name in study.brief.names]
    _, missing = fonts_for("".join(names))
    unreadable = {row for row, name in enumerate(names, 1) if missing.intersection(name)}
    if ax is None and len(layout.stands) > _MOST_ON_A_SLIDE:
        page = poster_for(study.brief.site, study.grid)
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
            return filled(arrangement, [*layers, Overlay(labels)])
        keyed |= needed


def _key(brief: Brief, layout: Layout, rows: set[int]) -> dict[str, str]:
    names = brief.names
    if not layout.stands:
        return {str(row): names[row - 1] for row in sorted(rows)}
    pairs = sorted((layout.stands[row - 1].number, names[row - 1]) for row in rows)
    return {str(number): name for number, name in pairs} if len(rows) <= _MOST_KEYED else {}


def busiest_flow(*layouts: Layout) -> float:
    networks = [layout.network for layout in layouts if layout.network]
    return max((segment.flow for network in networks for segment in network.segments), default=0)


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
    has_stands = brief.kind.is_floor and len(brief.free_form) < len(brief.movable)
    return [
        overlays.ground(brief, view),
        overlays.lands(layout, view),
        overlays.paving(brief, layout.network, view),
        overlays.paths_and_bridges(brief, view),
        overlays.footfall(lines, view, busiest, brief.kind.is_floor),
        overlays.new_paving(brief, layout.network, view),
        overlays.entities(brief, [view.place(shape) for shape in layout.shapes]),
        overlays.pillars(brief, view),
        overlays.walls(brief, view),
        overlays.doors(None if has_stands else layout.network, view),
        overlays.route(brief, layout.network, view),
        overlays.sites(siting, view),
        overlays.bottlenecks(layout.network, view),
        overlays.gates(brief.site, view),
    ]


def _labels(
    brief: Brief, layout: Layout, view: View, keyed: set[int]
) -> tuple[list[Mark], set[int]]:
    subjects = [
        Subject(one_line(entrance.name), overlays.gate_outline(view.place(entrance.point)))
        for entrance in brief.site.entrances
    ]
    entities = [
        Subject(
            one_line(entity.name),
            view.place(shape),
            palette.ink_on(overlays.entity_colour(brief, row - 1)),
            row,
        )
        for row, (entity, shape) in enumerate(zip(brief.entities, layout.shapes, strict=True), 1)
    ]
    ways = view.place(layout.network.paving) if layout.network else shapely.Polygon()
    if not layout.stands:
        return place_labels([*subjects, *entities], view.frame, ways, keyed)
    marks, nameless = floor_labels(brief, layout, view, subjects, entities, _LARGEST, keyed)
    return marks, nameless if len(nameless) <= _MOST_KEYED else set()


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
    if not site.added.is_empty:
        facts[0] += f", of which {area_text(site.added.area)} added"
    if has_missing_letters:
        rows = "" if layout.stands else "; numbers are programme rows"
        facts.append(f"{MISSING} is a letter that no font here has{rows}")
    alarm = None
    if layout.faults:
        count = f"{len(layout.faults)} faults, the first" if layout.faults[1:] else "One fault"
        alarm = f"Not a valid layout. {count}: {layout.faults[0]}"
    return heading(page, title_of(layout), "  ·  ".join(facts), alarm)
