"""Scoring and comparing layouts that exist already."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from blockplan._api.result import Result
from blockplan._errors import InputError
from blockplan._model.plan import Input, Plan, with_settings
from blockplan._model.walkways import DrawnWalkways
from blockplan._read.maps.earlier_result import alternatives_in
from blockplan._workflow.assess import prepare, with_layouts
from blockplan._workflow.given import Given, assess_given, read_given, score_given
from blockplan._write.fields import unique_names


def score(plan: Plan, layout: Input, **settings: Any) -> Result:
    """Scores a layer of named polygons, hand-drawn too, and lists the hard rules that it breaks.

    `layout` is a path, a GeoDataFrame or a `Result`, and with `plots` may be a table of name and
    plot. A broken rule is not an error: see the result's `valid` and `faults`. `settings` win
    over the plan's. Raises `InputError`.
    """
    return Result(score_given(prepare(with_settings(plan, settings)), _labelled(layout)))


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
    study, givens = read_given(prepare(with_settings(plan, settings)), sources)
    scored = []
    for given in givens:
        study, layout = assess_given(study, given)
        scored.append(layout)
    labels = unique_names(layout.label for layout in scored)
    named = (replace(layout, label=label) for layout, label in zip(scored, labels, strict=True))
    return Result(with_layouts(study, list(named)))


def _labelled(layout: Input) -> Given:
    if not isinstance(layout, Result):
        return Given(layout)
    network = layout._layout.network
    walkways = None
    if network:
        lines, widths = (
            tuple(getattr(s, key) for s in network.segments) for key in ("line", "width")
        )
        walkways = DrawnWalkways(network.paving, lines, network.doors, widths)
    return Given(layout.entities, layout.label, layout._study.brief.site.added, walkways)


def _expanded(layout: Input) -> Sequence[Given]:
    if isinstance(layout, Result):
        return [_labelled(option) for option in layout.alternatives]
    return [Given(*option) for option in alternatives_in(layout)] or [Given(layout)]
