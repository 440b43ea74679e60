"""Scoring and comparing layouts that exist already."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from blockplan._api.result import Result
from blockplan._errors import InputError
from blockplan._grid.lengthen import length_for
from blockplan._model.layout import Study
from blockplan._model.plan import Input, Plan, with_settings
from blockplan._read.maps.earlier_result import alternatives_in
from blockplan._read.maps.layout import read_layout
from blockplan._workflow.assess import prepare, with_length
from blockplan._workflow.given import assess_given
from blockplan._write.fields import unique_names


def score(plan: Plan, layout: Input, **settings: Any) -> Result:
    """Scores a layer of named polygons, hand-drawn too, and lists the hard rules that it breaks.

    `layout` is a path, a GeoDataFrame or a `Result`. A broken rule is not an error: see the
    result's `valid` and `faults`. `settings` win over the plan's. Raises `InputError`.
    """
    source, label = _labelled(layout)
    study = _prepare_for(with_settings(plan, settings), [source])
    study, scored = assess_given(study, source, label, may_lack=True)
    return Result(replace(study, layouts=(scored,)))


def compare(plan: Plan, *layouts: Input, **settings: Any) -> Result:
    """Sets layouts of one plan side by side, factor by factor.

    A GeoPackage or a `Result` with alternatives stands for all of them. The result's
    `alternatives` are the layouts in the order given, and its `summary()` is the table.
    Raises `InputError`, also for a layout that lacks an entity.
    """
    sources = [each for layout in layouts for each in _expanded(layout)]
    if len(sources) < 2:
        raise InputError(
            "A comparison needs two layouts or more, or one GeoPackage with alternatives. "
            "For a single layout, use score."
        )
    study = _prepare_for(with_settings(plan, settings), [source for source, _ in sources])
    scored = []
    for source, label in sources:
        study, layout = assess_given(study, source, label)
        scored.append(layout)
    labels = unique_names(layout.label for layout in scored)
    named = (replace(layout, label=label) for layout, label in zip(scored, labels, strict=True))
    return Result(replace(study, layouts=tuple(named)))


def _prepare_for(plan: Plan, sources: list[Input]) -> Study:
    """With `extend_site`, the site is lengthened as far as any of the layouts reaches."""
    study = prepare(plan)
    if not plan.extend_site:
        return study
    shapes = [shape for one in sources for shape in read_layout(one, study.brief).shapes if shape]
    if length_for(study.grid, shapes) > length_for(study.grid, [study.brief.site.boundary]):
        return with_length(study, length_for(study.grid, shapes))
    return study


def _labelled(layout: Input) -> tuple[Input, str | None]:
    return (layout.entities, layout.label) if isinstance(layout, Result) else (layout, None)


def _expanded(layout: Input) -> Sequence[tuple[Input, str | None]]:
    if isinstance(layout, Result):
        return [_labelled(option) for option in layout.alternatives]
    return alternatives_in(layout) or [_labelled(layout)]
