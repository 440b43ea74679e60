"""The settings that need plots, and those that plots rule out."""

from blockplan._model.kind import kind_of
from blockplan._model.plan import DEFAULTS, Plan
from blockplan._read.log import Log
from blockplan._read.source import several

_NEED_PLOTS = ("passages", "doorways", "stairs", "assume_doorways", "max_moves")
_NOT_IN_ROOMS = ("obstacles", "paths", "crossings", "walkway_width")


def check_plot_settings(plan: Plan, log: Log) -> None:
    if not (kind := kind_of(plan)).has_plots:
        for name in (name for name in _NEED_PLOTS if getattr(plan, name) is not DEFAULTS[name]):
            log.problem(f"{name} needs plots: the booths or rooms that stand. Give or remove it.")
        return
    if plan.max_moves is not None and plan.start is None:
        log.problem("max_moves needs start: today's allocation, as a table of name and plot.")
    if plan.extend_site:
        log.problem("extend_site cannot add plots. Remove it, or draw more plots.")
    if plan.sides_column and kind.has_rooms:
        log.problem("sides_column is for booths, and rooms have no open sides. Remove it.")
    elif plan.sides_column and plan.walkway_width is None:
        log.problem(
            "sides_column needs walkway_width, for a side is open if it has that much free ground "
            "in front. Give it, with entrances."
        )
    for name in _NOT_IN_ROOMS if kind.has_rooms else ():
        if several(getattr(plan, name)):
            log.warn(f"{name} has no effect on the walks in rooms, which go by their doorways.")
