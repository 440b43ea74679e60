"""Checking a plan without searching."""

from os import PathLike
from typing import Any

from blockplan._api.check_result import CheckResult
from blockplan._errors import InputError
from blockplan._kinds.steps import grid_for, shortages
from blockplan._model.plan import Plan, with_settings
from blockplan._read.brief import read_what_is_sound
from blockplan._read.log import Log
from blockplan._read.plan_file import read_plan
from blockplan._workflow.checking import better_cell_size, check_programme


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
        grid = grid_for(brief)
    if grid is not None and brief.entities:
        check_programme(brief, grid, log)
    return CheckResult(log, brief, grid, better_cell_size(brief, grid), shortages(brief))
