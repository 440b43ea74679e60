"""`extend_site`: the one step that chooses the site's length. After it, a site is just a site."""

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from blockplan._grid.encode import encode
from blockplan._grid.lengthen import length_for, lengthened, site_length
from blockplan._grid.rasterize import MAX_BLOCKS
from blockplan._kinds.posed import Posed, Refusal
from blockplan._kinds.steps import pose
from blockplan._model.land import blocks_wanted
from blockplan._model.layout import Study
from blockplan._model.problem import Failure, Found
from blockplan._read.maps.layout import GivenLayout
from blockplan._search.control import Budget
from blockplan._workflow.assess import with_detours

_TRIES = 8  # lengths that are tried, beyond the one that has enough blocks
_TRIAL_EFFORT, _TRIAL_TIME = 0.01, 0.04  # shares, for a search that only asks if a layout exists
_FIRST_STEP, _STEP_GROWTH = 0.02, 1.6  # from one length to the next, as a share of the shortest
_log = logging.getLogger(__name__)


def pose_at_each_length(study: Study) -> Iterator[Posed | Refusal]:
    """The problem on each site that may do, the shortest first. If none may, one refusal."""
    refusal, is_any_posed = None, False
    for columns in _lengths(study):
        posed = pose(_with_length(study, columns))
        if isinstance(posed, Posed):
            is_any_posed = True
            yield posed
        else:
            refusal = posed
    if refusal and not is_any_posed:
        note = ["extend_site does not help: it makes the site longer, but no wider."]
        yield replace(refusal, reasons=refusal.reasons + note * _is_too_narrow(study))


def choose_length(
    study: Study, shortest: Posed, longer: Iterator[Posed | Refusal], budget: Budget
) -> tuple[Posed, list[Found | Failure]]:
    """The problem on the site to use, and any outcomes that the choice has already settled."""
    from blockplan._search.runs import best_first, search

    plan, posed = study.brief.plan, shortest
    if not plan.extend_site:
        return posed, []
    if plan.method == "tabu":
        return _along_the_curve(study, posed, budget)
    # A search that finds nothing uses up its time, so each may have only a part of it.
    trial = replace(plan, runs=1, effort=_TRIAL_EFFORT)
    for turn in range(_TRIES):
        part = budget.part(0, _TRIAL_TIME * (turn + 1), is_main=False)
        if best_first(search(posed.problem, trial, part)):
            break
        _log.info("No layout on a site of %d columns", posed.study.grid.width)
        if not isinstance(following := next(longer, None), Posed):
            break
        posed = following
    return posed, []


def lengthened_for(study: Study, layouts: Sequence[GivenLayout]) -> Study:
    """With the land that was added for these layouts or, where a file does not say, is needed."""
    plan, lengths = study.brief.plan, [0]
    for layout in layouts if plan.extend_site else ():
        pairs = zip(layout.shapes, study.brief.entities, strict=True)
        placed = [shape for shape, entity in pairs if shape and entity.fixed is None]
        paving = layout.walkways and layout.walkways.paving
        reaches = [(placed, plan.setback), ([paving], 0), ([layout.added_land], 0)]
        for shapes, margin in reaches:
            if any(shapes) and _reaches_beyond(study, shapes, margin):
                lengths.append(length_for(study.grid, shapes, margin))
    return _with_length(study, min(max(lengths), _most_columns(study)))


def _reaches_beyond(study: Study, shapes: list, margin: float) -> bool:
    right = max(study.grid.to_blocks(shape).bounds[2] for shape in shapes)
    own = study.grid.to_blocks(study.brief.site.boundary).bounds[2]
    return bool(right + margin / study.grid.cell_size > own + 1e-3)


def _lengths(study: Study) -> list[int]:
    """In columns. The paper's search is given one long site, of which it uses what it needs."""
    brief, grid = study.brief, study.grid
    if not brief.plan.extend_site or _is_too_narrow(study):
        return [0]
    least = site_length(brief, grid) + math.ceil(_blocks_lacking(study) / grid.height)
    if brief.plan.method == "tabu":
        lengths = [max(least + max(4, least // 2), _enough(study))]
    else:
        lengths, beyond, enough = [least], 0, _enough(study)
        while (beyond := beyond + (lengths[-1] >= enough)) < _TRIES:
            step = round(_FIRST_STEP * least * _STEP_GROWTH ** min(len(lengths) - 1, _TRIES - 2))
            lengths.append(lengths[-1] + max(1, step))
    return list(dict.fromkeys(min(length, _most_columns(study)) for length in lengths))


def _blocks_lacking(study: Study) -> int:
    return max(0, blocks_wanted(study.brief, study.grid.cell_size) - int(study.grid.usable.sum()))


def _usable_rows(study: Study) -> int:
    """Of a column of added land: those that the setback leaves."""
    _, top, _, bottom = study.grid.to_blocks(study.brief.site.boundary).bounds
    margin = study.brief.plan.setback / study.grid.cell_size
    return max(0, math.floor(bottom - margin + 1e-3) - math.ceil(top + margin - 1e-3))


def _is_too_narrow(study: Study) -> bool:
    return study.brief.plan.extend_site and not _usable_rows(study)


def _enough(study: Study) -> int:
    """The length at which there are about as many usable blocks as are wanted."""
    added = math.ceil(_blocks_lacking(study) / _usable_rows(study))
    return site_length(study.brief, study.grid) + added


def _most_columns(study: Study) -> int:
    return MAX_BLOCKS // study.grid.height


def _with_length(study: Study, columns: int) -> Study:
    brief, grid = lengthened(study.brief, study.grid, columns)
    return study if grid is study.grid else with_detours(replace(study, brief=brief, grid=grid))


def _along_the_curve(
    study: Study, longest: Posed, budget: Budget
) -> tuple[Posed, list[Found | Failure]]:
    """As in the paper: the curve runs on past the site's end when entities are left over."""
    from blockplan._search.runs import best_first, search

    land = longest.problem.land
    length = min(max(site_length(study.brief, study.grid), 1), land.shape[1])
    own_land = land & (np.arange(land.shape[1]) < length)
    spare = land.shape[1] - length
    problem = replace(
        longest.problem, land=own_land if own_land.any() else land, spare_columns=spare
    )
    outcomes = search(problem, study.brief.plan, budget)
    if not (found := best_first(outcomes)):
        return longest, outcomes
    if not found[0].lies_on(study.grid.usable):
        end = max(int(columns.max()) + 1 for _, columns in found[0].blocks.values())
        margin = math.ceil(study.brief.plan.setback / study.grid.cell_size)
        study = _with_length(study, max(length + 1, end) + margin)
    # Other runs may have gone further than the best one did.
    on_site: list[Found | Failure] = [one for one in found if one.lies_on(study.grid.usable)]
    return Posed(study, encode(study.brief, study.grid, study.detours)), on_site
