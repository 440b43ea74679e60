"""`locate`: where should this entity go, with all others where they are?"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._grid.rasterize import rasterize_like
from blockplan._grid.vectorize import outlines
from blockplan._kinds.posed import Refusal
from blockplan._kinds.steps import pose
from blockplan._model.brief import Brief, cut_down
from blockplan._model.layout import Candidate, Scores, Siting, Study
from blockplan._model.tolerances import NOISE
from blockplan._model.walkways import Network
from blockplan._read.names import Names
from blockplan._score.faults import find_faults
from blockplan._score.scores import score_shapes

_CANDIDATES = 5
_APART, _APART_SIDES = 0.12, 1.5  # candidates' distance: of the site's length, and in their sides


def entity_to_locate(brief: Brief) -> int | None:
    """Raises InputError, and so is also called before a search."""
    if (name := brief.plan.locate) is None:
        return None
    names = Names(brief.names)
    if (index := names.find(name)) is None:
        raise InputError(f"locate: {names.unknown(name)}")
    if not brief.kind.is_on_blocks:
        raise InputError(
            f"locate rates open ground, and does not work with {brief.kind.setting}. Use "
            "alternatives."
        )
    return index


def with_siting(study: Study, whole: Brief | None = None) -> Study:
    """`whole` is the brief before it was cut down to the layout, which may lack this entity."""
    whole = whole or study.brief
    if (index := entity_to_locate(whole)) is None:
        return study
    from blockplan._search.free.survey import survey

    layout, name = study.layouts[0], whole.names[index]
    drawn = dict(zip(study.brief.names, layout.shapes, strict=True))
    asked = cut_down(whole, [i for i, n in enumerate(whole.names) if n in drawn or n == name])
    brief = _with_the_others_fixed(asked, drawn, layout.network, name)
    index = asked.names.index(name)
    alone = replace(study, brief=brief, grid=rasterize_like(brief, study.grid))
    if isinstance(posed := pose(alone), Refusal):
        return study.warned(f"No place can be rated for '{name}'. {posed.reasons[0]}")
    surface, found = survey(posed.problem, brief.plan)
    side = math.sqrt(posed.problem.movable[0].need)
    apart = max(_APART * max(study.grid.land.shape), _APART_SIDES * side)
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
    scores = [score_shapes(asked, study.grid, shapes, study.detours) for _, shapes in chosen]
    best = chosen[0][0]
    candidates = []
    for (value, shapes), own in zip(chosen, scores, strict=True):
        reasons = tuple(_reasons(brief, index, shapes, own, scores))
        candidates.append(Candidate(shapes[index], math.exp(value - best), own, reasons))
    ratings = np.exp(np.minimum(surface - best, 0))
    return replace(study, siting=Siting(name, ratings, tuple(candidates)))


def _with_the_others_fixed(
    brief: Brief, drawn: dict[str, BaseGeometry], network: Network | None, name: str
) -> Brief:
    """A new park's walkways then count as existing paths, but for the one to this entity."""
    entities = tuple(replace(e, fixed=(drawn | {name: None})[e.name]) for e in brief.entities)
    site, own = brief.site, drawn.get(name)
    if network and not brief.is_addition:
        lines = (s.line for s in network.segments if not s.line.dwithin(own, 2 * NOISE))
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
        is_best = value == best and len(everywhere) > 1
        yield words.format(value) + ", the best of these" * is_best
