"""All that `solve` would say of a plan before it searched, and advice on the block size."""

from dataclasses import replace

from blockplan._kinds.posed import Refusal
from blockplan._kinds.steps import grid_for
from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.land import blocks_wanted, free_land, land_lost
from blockplan._model.layout import Study
from blockplan._read.log import Log
from blockplan._workflow.lengthening import pose_at_each_length
from blockplan._workflow.siting import entity_to_locate
from blockplan._workflow.start import with_intricate_shapes_held

_TIGHT = 0.85  # share of the usable blocks above which a search may well fail on irregular land
_LESS_LOST, _LESS_FULL = 0.05, 0.1  # gains worth advising on, as shares of the land and the blocks
_SLOW = 100_000  # blocks from which a grid with a quarter as many is worth advising


def check_programme(brief: Brief, grid: Grid, log: Log) -> None:
    with log.carrying_on():
        entity_to_locate(brief)
    posed = next(pose_at_each_length(with_intricate_shapes_held(Study(brief, grid, ()))))
    if isinstance(posed, Refusal):
        log.problems += posed.reasons
        return
    if posed.study.brief.site.added.area:
        log.warn("The programme needs more than the site has, so extend_site will lengthen it.")
    elif not brief.site.plots and (fill := _fill(brief, grid)) > _TIGHT:
        log.warn(f"The programme takes {fill:.0%} of the usable blocks, so a layout may not exist.")
    for warning in posed.study.warnings:
        log.warn(warning)


def _fill(brief: Brief, grid: Grid) -> float:
    return blocks_wanted(brief, grid.cell_size) / max(int(grid.usable.sum()), 1e-9)


def better_cell_size(brief: Brief, grid: Grid | None) -> tuple[float, str] | None:
    """The size that would be chosen, with the reason, if it is clearly better than the user's."""
    if brief.plan.cell_size is None or brief.site.plots or not (free := free_land(brief)):
        return None
    other = grid_for(replace(brief, plan=replace(brief.plan, cell_size=None)))
    size, lost = other.cell_size, land_lost(brief, other) / free
    if grid is None:
        return size, f"gives {other.usable.size:,} blocks"
    fill, blocks = _fill(brief, other), other.usable.size
    if fill <= 1 < _fill(brief, grid):
        return size, "makes room for the programme"
    if lost < land_lost(brief, grid) / free - _LESS_LOST:
        return size, f"loses only {lost:.0%} of the land"
    if fill < _fill(brief, grid) - _LESS_FULL:
        return size, f"rounds the areas up less, so they take {fill:.0%} of the blocks"
    if grid.usable.size > max(4 * blocks, _SLOW):
        return size, f"is quicker, with {blocks:,} blocks, and loses {lost:.0%} of the land"
    return None
