"""`locate`: where should this entity go, with all others where they are?"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._grid.rasterize import rasterize_like
from blockplan._grid.vectorize import outlines
from blockplan._model.brief import Brief
from blockplan._model.layout import Candidate, Layout, Scores, Siting, Study
from blockplan._read.names import Names
from blockplan._score.faults import find_faults
from blockplan._score.scores import score_shapes
from blockplan._workflow.pose import Refusal, pose

_CANDIDATES = 5
_APART = 0.12  # of the site's length


def entity_to_locate(brief: Brief) -> int | None:
    """Raises InputError, and so is also called before a search."""
    if (name := brief.plan.locate) is None:
        return None
    names = Names(brief.names)
    if (index := names.find(name)) is None:
        raise InputError(f"locate: {names.unknown(name)}")
    if brief.plan.indoor:
        raise InputError(
            "locate rates open ground, and does not work with indoor. Use alternatives."
        )
    return index


def with_siting(study: Study) -> Study:
    if (index := entity_to_locate(study.brief)) is None:
        return study
    from blockplan._search.free.survey import survey

    layout, name = study.layouts[0], study.brief.entities[index].name
    brief = _with_the_others_fixed(study.brief, layout, index)
    alone = replace(study, brief=brief, grid=rasterize_like(brief, study.grid))
    if isinstance(posed := pose(alone), Refusal):
        return study.warned(f"No place can be rated for '{name}'. {posed.reasons[0]}")
    surface, found = survey(posed.problem, brief.plan)
    apart = max(_APART * max(study.grid.land.shape), 1.5 * math.sqrt(posed.problem.movable[0].need))
    middles, chosen = list[np.ndarray](), list[tuple[float, tuple[BaseGeometry, ...]]]()
    for one in found:
        middle = np.mean(one.blocks[index], axis=1)
        if len(chosen) < _CANDIDATES and all(math.dist(middle, other) > apart for other in middles):
            shapes = outlines(brief, alone.grid, one)
            if not any(name in fault for fault in find_faults(brief, alone.grid, shapes)):
                middles.append(middle)
                chosen.append((one.log_objective or 0, shapes))
    if not chosen:
        return study.warned(f"No place was found for '{name}' that keeps its rules.")
    scores = [score_shapes(study.brief, study.grid, shapes, study.detours) for _, shapes in chosen]
    best = chosen[0][0]
    candidates = (
        Candidate(
            shapes[index],
            math.exp(value - best),
            own,
            tuple(_reasons(brief, index, shapes, own, scores)),
        )
        for (value, shapes), own in zip(chosen, scores, strict=True)
    )
    return replace(
        study, siting=Siting(name, np.exp(np.minimum(surface - best, 0)), tuple(candidates))
    )


def _with_the_others_fixed(brief: Brief, layout: Layout, index: int) -> Brief:
    """A new park's walkways then count as existing paths, but for the one to this entity."""
    entities = tuple(
        replace(entity, fixed=None if number == index else shape)
        for number, (entity, shape) in enumerate(zip(brief.entities, layout.shapes, strict=True))
    )
    site, own = brief.site, layout.shapes[index]
    if layout.network and not brief.is_addition:
        lines = (s.line for s in layout.network.segments if not s.line.dwithin(own, 0.1))
        site = replace(site, paths=(*site.paths, *lines))
    plan = replace(brief.plan, method="refine", keep=())
    return replace(brief, plan=plan, entities=entities, site=site, start=None)


def _reasons(
    brief: Brief,
    index: int,
    shapes: tuple[BaseGeometry, ...],
    own: Scores,
    everywhere: list[Scores],
) -> Iterator[str]:
    gaps = shapely.distance(shapes[index], shapes)
    nearest = [other for other in np.argsort(gaps, kind="stable") if other != index][:2]
    is_quiet = brief.attraction[nearest].mean() < np.delete(brief.attraction, index).mean()
    names = " and ".join(f"{brief.names[other]} ({gaps[other]:,.0f} m)" for other in nearest)
    yield f"near {names}, {'quieter' if is_quiet else 'busier'} than most"
    if brief.site.paths:
        yield f"{shapely.distance(shapes[index], brief.site.paths).min():,.0f} m from a path"
    for words, value, best in [
        ("peak crowding {:.2f}", own.peak_crowding, min(s.peak_crowding for s in everywhere)),
        ("adjacency {:,.0f}", own.adjacency, max(s.adjacency for s in everywhere)),
    ]:
        yield words.format(value) + (
            ", the best of these" if value == best and everywhere[1:] else ""
        )
