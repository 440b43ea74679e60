"""Reading a plan into a study, and judging a layout of it."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._kinds import steps
from blockplan._model.allocation import allocation_of, with_fixed_plots, with_spare_closed
from blockplan._model.brief import Brief, cut_down
from blockplan._model.changes import figures_of
from blockplan._model.day_words import lack_of_room
from blockplan._model.grid import Grid
from blockplan._model.lands import lands_of
from blockplan._model.layout import Layout, Study
from blockplan._model.plan import Plan
from blockplan._model.problem import Found
from blockplan._model.walkways import DrawnWalkways, Network, Reach
from blockplan._read.brief import read_brief
from blockplan._rules import misfits_in
from blockplan._rules.drawing import Drawing
from blockplan._rules.group import groups_of
from blockplan._score.faults import find_faults
from blockplan._score.move_gains import with_gains
from blockplan._score.scores import score_shapes
from blockplan._walkways.reach import Reachable

_log = logging.getLogger(__name__)


def prepare(plan: Plan) -> Study:
    """A study that has no layouts yet."""
    brief = read_brief(plan)
    grid = steps.grid_for(brief)
    _log.info("Read %d entities", len(brief.entities))
    _log.info("The grid has %d by %d blocks of %g m", grid.width, grid.height, grid.cell_size)
    study = with_detours(Study(brief, grid, (), warnings=brief.warnings))
    return replace(study, at_start=_figures_at_start(study))


def _figures_at_start(study: Study) -> dict[str, float] | None:
    """Of the entities that the start has, or that are fixed."""
    brief = study.brief
    if len(placed := with_fixed_plots(brief, brief.start_plots or ())) < 2:
        return None
    today = replace(study, brief=cut_down(brief, list(placed)))
    return figures_of(assess_allocation(today, list(placed.values()), "Start"))


def with_detours(study: Study) -> Study:
    if study.brief.plan.distance != "walking" or study.brief.site.building:
        return study
    from blockplan._walkways.detours import find_detours

    return replace(study, detours=find_detours(study.brief, study.grid))


def assess(
    study: Study,
    shapes: Sequence[BaseGeometry],
    label: str,
    drawn: DrawnWalkways | None = None,
    found: Found | None = None,
    plots: Sequence[int] = (),
) -> Layout:
    """`drawn` walkways are judged as they are. Otherwise they are laid, as it was `found`.
    Where the site has plots, `plots` must give each entity's."""
    brief, grid = with_spare_closed(study.brief, plots), study.grid
    network, reach = _walkways(brief, grid, shapes, drawn, found)
    faults = find_faults(brief, grid, shapes, reach, plots)
    _log.info("Judged %s: %d broken rules", label, len(faults))
    scores = score_shapes(brief, grid, shapes, study.detours, plots)
    groups = {} if brief.site.building else groups_of(brief)
    pieces = lands_of(brief.site.boundary, shapes, groups) if groups else {}
    ground = brief.site.land.difference(brief.site.obstacles) if groups else None
    lands = {name: shapely.union_all(own).intersection(ground) for name, own in pieces.items()}
    shut = (f"{reach.shut} It is not used.",) if reach and reach.shut else ()
    layout = Layout(label, tuple(shapes), scores, faults, network, lands=lands, warnings=shut)
    stands, signs = steps.stands(study.brief, grid, shapes, plots)
    misfits = misfits_in(Drawing(brief, grid, shapes, None, plots)) if faults else ()
    if brief.site.plots:
        allocation = with_gains(brief, grid, allocation_of(brief, plots))
        layout = replace(layout, allocation=allocation, circulation=steps.circulation(brief, plots))
    return replace(layout, stands=stands, signs=signs, misfits=misfits)


def assess_allocation(study: Study, plots: Sequence[int], label: str) -> Layout:
    """`plots` has a position in `Site.plots` for each entity."""
    return assess(study, tuple(study.brief.site.plot_shapes[list(plots)]), label, plots=plots)


def _walkways(
    brief: Brief,
    grid: Grid,
    shapes: Sequence[BaseGeometry | None],
    drawn: DrawnWalkways | None = None,
    found: Found | None = None,
) -> tuple[Network | None, Reach | None]:
    if not brief.has_walkways:
        return None, None
    if not (reach := Reachable(brief, shapes)).reached:
        return None, Reach(reach.missed, (), reach.shut)
    network, by_drawn = steps.network(reach, grid, drawn, found)
    return network, Reach(reach.missed, by_drawn, reach.shut)


def with_layouts(study: Study, layouts: Sequence[Layout]) -> Study:
    """With what an addition changes, and a warning for each lack of room on the design day."""
    brief = study.brief
    standing = [index for index, entity in enumerate(brief.entities) if entity.fixed is not None]
    if brief.is_addition and standing[1:]:
        today = cut_down(brief, standing)
        before = _walkways(today, study.grid, [entity.fixed for entity in today.entities])[0]
        layouts = [replace(layout, before=before) for layout in layouts]
    lacking = (
        words for layout in layouts for words in (*layout.warnings, *lack_of_room(brief, layout))
    )
    return replace(study, layouts=tuple(layouts)).warned(*lacking)
