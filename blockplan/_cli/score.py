"""blockplan score"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from blockplan._cli import console, options
from blockplan._cli.outputs import only

if TYPE_CHECKING:
    from blockplan._write.outputs import Outputs


@click.command("score", cls=options.GroupedHelp)
@click.argument("arguments", nargs=-1, required=True, metavar="[PLAN] LAYOUT")
@only("files", "plot", "report", "sheet", "heat_map", "rating_map")
@options.as_json
@options.progress
@options.settings(without=("Tabu search",))
def command(arguments: tuple[str, ...], outputs: "Outputs", as_json: bool, **flags: Any) -> None:
    """Score a layout, and list the rules that it breaks.

    LAYOUT is any layer of polygons with the entities' names, hand-drawn too. With plots, a table
    of name and plot will do. The exit status is 0 if it keeps every hard rule, and 1 if not.
    """
    from blockplan._api.score import score

    plan, layouts = split_plan(arguments)
    if len(layouts) != 1:
        raise click.UsageError("Give a plan (.toml) and one layout. For several, use compare.")
    outputs.check()
    result = score(options.plan_from(plan, flags), layouts[0])
    console.warn(result.warnings)
    outputs.write(result._export)
    console.answer(as_json, result.to_dict(), result.summary())
    sys.exit(0 if result.valid else 1)


def split_plan(arguments: tuple[str, ...]) -> tuple[Path | None, tuple[str, ...]]:
    """The plan file, which flags may stand in for, and the layouts."""
    first = Path(arguments[0])
    return (first, arguments[1:]) if first.suffix.lower() == ".toml" else (None, arguments)
