"""Poses open ground for the search."""

from dataclasses import replace

from blockplan._errors import InputError, NoLayoutError
from blockplan._grid.block_size import finer_sizes
from blockplan._grid.encode import encode
from blockplan._grid.rasterize import rasterize, rasterize_like
from blockplan._kinds.park.access import find_access
from blockplan._kinds.park.misfits import misfits
from blockplan._kinds.posed import Posed, Refusal, bare_site
from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.land import blocks_needed, blocks_wanted
from blockplan._model.layout import Study


def grid_for(brief: Brief) -> Grid:
    """Where the block size is ours to choose, it is made finer if some entity fits only then."""
    grid = rasterize(brief)
    if not grid.is_size_chosen or brief.plan.extend_site or _is_room_for_each(brief, grid):
        return grid
    finer = (rasterize_like(brief, replace(grid, cell_size=size)) for size in finer_sizes(grid))
    return next((one for one in finer if _is_room_for_each(brief, one)), grid)


def _is_room_for_each(brief: Brief, grid: Grid) -> bool:
    is_enough = blocks_wanted(brief, grid.cell_size) <= grid.usable.sum()
    return not brief.movable or (is_enough and not misfits(brief, grid, encode(brief, grid)))


def pose(study: Study) -> Posed | Refusal:
    brief, grid, access = study.brief, study.grid, None
    if brief.has_walkways:
        study, reach = bare_site(study)
        access, usable, beyond = find_access(reach, grid)
        study, grid = _checked(study, int(usable.sum()), beyond), replace(grid, usable=usable)
    problem = replace(encode(brief, grid, study.detours), access=access)
    if reasons := misfits(brief, grid, problem):
        return Refusal(reasons, NoLayoutError)
    return Posed(study, problem)


def _checked(study: Study, usable: int, beyond: int) -> Study:
    """Given how many blocks walkways can reach and need not keep clear, and how many they miss."""
    grid = study.grid
    needs = [blocks_needed(entity, grid.cell_size) for entity in study.brief.movable]
    if sum(needs) > usable:
        raise InputError(
            f"The programme needs {grid.area_of(sum(needs))} in whole blocks, but walkways can "
            f"reach only {grid.area_of(usable)} of usable land. Add a crossing or an entrance, or "
            "reduce the programme."
        )
    if not needs or beyond < min(needs):
        return study
    return study.warned(
        f"{grid.area_of(beyond)} of usable land cannot be reached from an entrance, and gets no "
        "entity. To use it, add a crossing or an entrance that leads there."
    )
