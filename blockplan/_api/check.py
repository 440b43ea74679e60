"""Checking a plan without searching."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike
from typing import Any

from blockplan._api.check_result import CheckResult
from blockplan._errors import InputError, NoLayoutError
from blockplan._feasibility.contradictions import contradictions
from blockplan._feasibility.room import Room
from blockplan._grid.block_size import blocks_wanted
from blockplan._grid.rasterize import rasterize
from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.land import free_land, land_lost
from blockplan._model.plan import Plan, with_settings
from blockplan._model.wording import as_one_message
from blockplan._read.brief import read_what_is_sound
from blockplan._read.log import Log
from blockplan._read.plan_file import read_plan

_TIGHT = 0.85  # share of the usable blocks above which a search may well fail on irregular land


def check(plan: Plan | str | PathLike[str], **settings: Any) -> CheckResult:
    """Reads a plan, or a plan file, and measures its land, without searching.

    Bad input raises nothing: the result's `problems` lists all that was found.
    """
    log = Log()
    try:
        sound = with_settings(plan if isinstance(plan, Plan) else read_plan(plan, log), settings)
    except InputError as error:
        return CheckResult(Log([*log.problems, str(error)], inputs=log.inputs))
    if sound.entities is None:
        log.warn("No programme is given, so only the map was checked.")
    brief, grid = read_what_is_sound(sound, log), None
    if brief is None:
        return CheckResult(log)
    with log.carrying_on():
        grid = rasterize(brief)
    if grid is not None and brief.entities:
        _check_programme(brief, grid, log)
    return CheckResult(log, brief, grid, _better_cell_size(brief, grid))


def refuse_if_impossible(brief: Brief, grid: Grid) -> None:
    """InputError for too little land or clashing rules; NoLayoutError for what fits nowhere."""
    room = Room(brief, grid)
    if problems := room.shortages() + contradictions(brief, grid.cell_size):
        raise InputError(as_one_message(problems))
    if misfits := room.misfits():
        raise NoLayoutError(as_one_message(misfits))


def _check_programme(brief: Brief, grid: Grid, log: Log) -> None:
    room = Room(brief, grid)
    log.problems += room.shortages() + contradictions(brief, grid.cell_size) + room.misfits()
    fill = _fill(brief, grid)
    if fill > 1 and brief.plan.extend_site:
        log.warn("The programme needs more than the site has, so extend_site will lengthen it.")
    elif _TIGHT < fill <= 1:
        log.warn(f"The programme takes {fill:.0%} of the usable blocks, so a layout may not exist.")
    _check_as_solve_would(brief, grid, log)


def _check_as_solve_would(brief: Brief, grid: Grid, log: Log) -> None:
    from blockplan._workflow.pose import (  # it imports this
        refuse_what_tabu_cannot_keep,
        with_access,
    )

    if brief.has_walkways and not log.problems:
        try:
            for warning in with_access(brief, grid)[2]:
                log.warn(warning)
        except (InputError, NoLayoutError) as error:
            log.problem(str(error))
    with log.carrying_on():
        refuse_what_tabu_cannot_keep(brief)


def _fill(brief: Brief, grid: Grid) -> float:
    return blocks_wanted(brief, grid.cell_size) / max(int(grid.usable.sum()), 1e-9)


def _better_cell_size(brief: Brief, grid: Grid | None) -> tuple[float, str] | None:
    """The size that would be chosen, with the reason, if it is clearly better than the user's."""
    if brief.plan.cell_size is None or not (free := free_land(brief)):
        return None
    other = rasterize(replace(brief, plan=replace(brief.plan, cell_size=None)))
    size, lost = other.cell_size, land_lost(brief, other) / free
    if grid is None:
        return size, f"gives {other.usable.size:,} blocks"
    if _fill(brief, other) <= 1 < _fill(brief, grid):
        return size, "makes room for the programme"
    if lost < land_lost(brief, grid) / free - 0.05:
        return size, f"loses only {lost:.0%} of the land"
    if _fill(brief, other) < _fill(brief, grid) - 0.1:
        return (
            size,
            f"rounds the areas up less, so they take {_fill(brief, other):.0%} of the blocks",
        )
    if grid.usable.size > max(4 * other.usable.size, 100_000):
        return (
            size,
            f"is quicker, with {other.usable.size:,} blocks, and loses {lost:.0%} of the land",
        )
    return None
