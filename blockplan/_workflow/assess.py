"""Reading a plan into a study, and judging a layout of it."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace

import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from blockplan._grid.rasterize import rasterize
from blockplan._model.brief import cut_down
from blockplan._model.day_words import lack_of_room
from blockplan._model.lands import lands_of
from blockplan._model.layout import Layout, Study
from blockplan._model.plan import Plan
from blockplan._model.walkways import DrawnWalkways
from blockplan._read.brief import read_brief
from blockplan._rules.group import groups_of
from blockplan._score.faults import find_faults
from blockplan._score.scores import score_shapes

_log = logging.getLogger(__name__)


def prepare(plan: Plan) -> Study:
    """A study that has no layouts yet."""
    brief = read_brief(plan)
    grid = rasterize(brief)
    _log.info("Read %d entities", len(brief.entities))
    _log.info("The grid has %d by %d blocks of %g m", grid.width, grid.height, grid.cell_size)
    return with_detours(Study(brief, grid, (), warnings=brief.warnings))


def with_detours(study: Study) -> Study:
    if study.brief.plan.distance != "walking":
        return study
    from blockplan._walkways.detours import find_detours

    return replace(study, detours=find_detours(study.brief, study.grid))


def assess(
    study: Study,
    shapes: Sequence[BaseGeometry],
    label: str,
    drawn: DrawnWalkways | None = None,
    streets: Sequence[LineString] = (),
    doors: Mapping[int, tuple[float, float]] | None = None,
) -> Layout:
    """`drawn` walkways are judged as they are. Otherwise they are laid, along any `streets`."""
    brief, grid, network, reach = study.brief, study.grid, None, None
    if brief.has_walkways:
        from blockplan._walkways.network import lay_walkways

        network, reach = lay_walkways(brief, grid, shapes, drawn, streets, doors)
    faults = find_faults(brief, grid, shapes, reach)
    _log.info("Judged %s: %d broken rules", label, len(faults))
    scores = score_shapes(brief, grid, shapes, study.detours)
    groups = groups_of(brief)
    pieces = lands_of(brief.site.boundary, shapes, groups) if groups else {}
    ground = brief.site.land.difference(brief.site.obstacles) if groups else None
    lands = {name: shapely.union_all(own).intersection(ground) for name, own in pieces.items()}
    return Layout(label, tuple(shapes), scores, faults, network, lands=lands)


def with_layouts(study: Study, layouts: Sequence[Layout]) -> Study:
    """With what an addition changes, and a warning for each lack of room on the design day."""
    brief = study.brief
    standing = [index for index, entity in enumerate(brief.entities) if entity.fixed is not None]
    if brief.is_addition and brief.has_walkways and standing[1:]:
        from blockplan._walkways.network import lay_walkways

        today = cut_down(brief, standing)
        before = lay_walkways(today, study.grid, [entity.fixed for entity in today.entities])[0]
        layouts = [replace(layout, before=before) for layout in layouts]
    lacking = (words for layout in layouts for words in lack_of_room(study.brief, layout))
    return replace(study, layouts=tuple(layouts)).warned(*lacking)
