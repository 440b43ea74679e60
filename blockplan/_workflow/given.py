"""Judging layouts that the user gives, which may lack entities or come from other settings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.allocation import with_fixed_plots
from blockplan._model.brief import Brief, cut_down
from blockplan._model.kind import kinds
from blockplan._model.layout import Layout, Study
from blockplan._model.plan import SETTINGS, Input, Plan
from blockplan._model.walkways import DrawnWalkways
from blockplan._read.maps.earlier_result import recorded_settings
from blockplan._read.maps.layout import GivenLayout, read_layout
from blockplan._rules import COLUMNS, RULES
from blockplan._workflow.assess import assess, with_layouts
from blockplan._workflow.lengthening import lengthened_for
from blockplan._workflow.siting import with_siting

# The settings, other than files, by which the same polygons get other scores or faults.
_JUDGING = dict.fromkeys(
    [
        *("default_adjacency", "cell_size", "angle", "spatial_weights", "distance"),
        *(column.heading for column in COLUMNS if column.heading in SETTINGS),
        *(name for rule in RULES for name in rule.settings),
        *(kind.setting for kind in kinds() if kind.setting and not kind.has_plots),
    ]
)
_MOST_NAMED = 10


class Given(NamedTuple):
    source: Input
    label: str | None = None
    # What a result that is still in memory has beside its entities.
    added_land: BaseGeometry | None = None
    walkways: DrawnWalkways | None = None
    mends_walkways: bool = False  # they are from before an edit, and no claim of the layout


def score_given(study: Study, source: Given) -> Study:
    """The study with this one layout, judged. A missing entity is a fault, not an error."""
    study, (given,) = read_given(study, [source])
    judged, scored = assess_given(study, given, may_lack=True)
    return with_siting(with_layouts(judged, [scored]), study.brief)


def read_given(study: Study, sources: Sequence[Given]) -> tuple[Study, list[GivenLayout]]:
    """The layouts, and the study on the site that they were made for."""
    layouts = [read_one(study.brief, source) for source in sources]
    return lengthened_for(study, layouts), layouts


def read_one(brief: Brief, given: Given) -> GivenLayout:
    layout = read_layout(given.source, brief)
    label = given.label or layout.label
    warnings = (*layout.warnings, *_other_settings(brief.plan, given.source, label))
    land, walkways = given.added_land or layout.added_land, given.walkways or layout.walkways
    if given.mends_walkways and walkways:
        walkways = replace(walkways, is_to_mend=True) if walkways.lines else None
    return replace(layout, label=label, warnings=warnings, added_land=land, walkways=walkways)


def assess_given(
    study: Study, given: GivenLayout, *, may_lack: bool = False
) -> tuple[Study, Layout]:
    """The layout, and the study with the warnings and the files that came with it.

    With `may_lack`, a missing entity is a fault, and the study is cut down to the others.
    """
    shapes, warnings = _with_fixed(study.brief, given)
    brief = replace(study.brief, inputs=(*study.brief.inputs, *given.paths))
    missing = [name for i, name in enumerate(brief.names) if i not in shapes]
    if missing and not may_lack:
        what, add = ("plot", "add") if given.plots else ("outline", "draw")
        raise InputError(
            f"{given.label} has no {what} for {_some(missing)}. Only layouts of the same entities "
            f"can be compared: {add} what is missing, or take it out of the programme."
        )
    plots = list(with_fixed_plots(brief, given.plots).values())
    if missing:
        brief, study = cut_down(brief, list(shapes)), replace(study, at_start=None)
        warnings.append(f"The scores are of the {len(shapes)} entities that {given.label} has.")
    study = replace(study, brief=brief).warned(*given.warnings, *warnings)
    drawn = given.walkways
    if drawn and drawn.doors:
        drawn = replace(drawn, doors=tuple(drawn.doors[index] for index in shapes))
    own = replace(brief, earlier=given.numbered or brief.earlier)
    layout = assess(
        replace(study, brief=own), tuple(shapes.values()), given.label, drawn, plots=plots
    )
    absences = [f"{name} is missing from the layout." for name in missing]
    return study, replace(layout, faults=(*absences, *layout.faults))


def _with_fixed(brief: Brief, given: GivenLayout) -> tuple[dict[int, BaseGeometry], list[str]]:
    """Outlines by position in the programme. A fixed entity need not be drawn again."""
    shapes, assumed = {}, []
    for i, (entity, shape) in enumerate(zip(brief.entities, given.shapes, strict=True)):
        if shape is not None and shape.convex_hull.area > 0:
            shapes[i] = shape
        elif entity.fixed is not None:
            shapes[i] = entity.fixed
            assumed.append(entity.name)
    warning = f"{given.label} leaves out {_some(assumed)}: the plan's fixed outlines are used."
    return shapes, [warning] if assumed else []


def _other_settings(plan: Plan, source: Input, label: str) -> list[str]:
    recorded = recorded_settings(source)
    changed = [
        f"{name} {'unset' if recorded[name] is None else f'= {recorded[name]}'}"
        for name in _JUDGING
        if name in recorded and recorded[name] != getattr(plan, name)
    ]
    warning = (
        f"{label} was made with other settings ({', '.join(changed)}). It is judged by the "
        "present ones, so its scores and broken rules may differ from those reported then."
    )
    return [warning] if changed else []


def _some(names: list[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest} more" if rest > 0 else "")
