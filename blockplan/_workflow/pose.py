"""From a study to the problem that the search is set, refusing what it could not solve."""

from __future__ import annotations

from dataclasses import replace

from blockplan._api.check import refuse_if_impossible
from blockplan._errors import InputError, NoLayoutError
from blockplan._grid.encode import encode
from blockplan._grid.rasterize import blocks_entered, blocks_within
from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.layout import Study
from blockplan._model.problem import Access, Problem
from blockplan._model.rules import blocks_needed


def pose(study: Study) -> tuple[Problem, list[str]]:
    """The problem, and what the user should know of it."""
    brief, grid = study.brief, study.grid
    refuse_what_tabu_cannot_keep(brief)
    refuse_if_impossible(brief, grid)
    if not brief.has_walkways:
        return encode(brief, grid, study.detours), []
    grid, access, warnings = with_access(brief, grid)
    return replace(encode(brief, grid, study.detours), access=access), warnings


def refuse_what_tabu_cannot_keep(brief: Brief) -> None:
    if brief.plan.method != "tabu":
        return
    loose = [entity for entity in brief.entities if entity.fixed is None]
    rules = {
        "zones": any(entity.zone is not None for entity in loose),
        "waterfront": any(entity.waterfront for entity in loose),
        "max_aspect": any(entity.max_aspect for entity in loose),
        "min_width": any(entity.min_width for entity in loose),
        "distances": brief.distance_rules,
        "walkways": brief.has_walkways,
        "start": brief.start and not brief.plan.keep,
    }
    if asked := [name for name, is_asked in rules.items() if is_asked]:
        raise InputError(
            f"method = tabu is the paper's search, which knows nothing of: {', '.join(asked)}. "
            "Leave the method out to use the default, or take these out of the plan."
        )


def with_access(brief: Brief, grid: Grid) -> tuple[Grid, Access, list[str]]:
    """The grid less the blocks that cannot be reached or must stay clear, with any warnings."""
    from blockplan._walkways.access import find_approaches
    from blockplan._walkways.ground import open_ground

    where, width = (grid.transform, grid.usable.shape), brief.plan.walkway_width
    open_blocks = blocks_within(open_ground(brief, (e.fixed for e in brief.entities)), *where)
    found = find_approaches(brief, grid, open_blocks)
    shut = f"No walkway {width:g} m wide fits from {', '.join(found.shut_entrances)} into the site."
    if len(found.shut_entrances) == len(brief.site.entrances):
        raise InputError(f"{shut} Move the entrances onto open land, or lower walkway_width.")
    if found.cut_off:
        raise NoLayoutError(
            f"No walkway {width:g} m wide can lead from an entrance to the fixed "
            f"{', '.join(found.cut_off)}. Add a crossing or an entrance, or lower walkway_width."
        )
    warnings = [f"{shut} It is not used."] if found.shut_entrances else []
    usable = grid.usable & found.reachable & ~blocks_entered(found.kept_clear, *where)
    needs = [blocks_needed(e, grid.cell_size) for e in brief.entities if e.fixed is None]
    block, beyond = grid.cell_size**2, int((grid.usable & ~found.reachable).sum())
    if needs and beyond >= min(needs):
        warnings.append(
            f"{beyond * block:,.0f} m² of usable land cannot be reached from an entrance, and gets "
            "no entity. To use it, add a crossing or an entrance that leads there."
        )
    if sum(needs) > usable.sum() and not brief.plan.extend_site:
        raise InputError(
            f"The programme needs {sum(needs) * block:,.0f} m² in whole blocks, but walkways can "
            f"reach only {usable.sum() * block:,.0f} m² of usable land. Add a crossing or an "
            "entrance, or reduce the programme."
        )
    return (
        replace(grid, usable=usable),
        replace(
            found.access,
            always_open=open_blocks & ~usable,
            margins=blocks_entered(found.margins, *where),
        ),
        warnings,
    )
