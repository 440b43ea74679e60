"""blockplan compare"""

from typing import TYPE_CHECKING, Any

import click

from blockplan._cli import console, options
from blockplan._cli.outputs import only
from blockplan._cli.score import split_plan

if TYPE_CHECKING:
    from blockplan._write.outputs import Outputs


@click.command("compare", cls=options.GroupedHelp)
@click.argument("arguments", nargs=-1, required=True, metavar="[PLAN] LAYOUT...")
@only("report", "sheet")
@options.as_json
@options.progress
@options.settings(without=("Tabu search",))
def command(arguments: tuple[str, ...], outputs: "Outputs", as_json: bool, **flags: Any) -> None:
    """Set layouts side by side, factor by factor.

    A GeoPackage with alternatives stands for all of them. A layout that breaks rules, as what
    stands today often does, is compared like any other.
    """
    from blockplan._api.score import compare

    plan, layouts = split_plan(arguments)
    outputs.check()
    result = compare(options.plan_from(plan, flags), *layouts)
    console.warn(result.warnings)
    outputs.write(result._export)
    console.answer(as_json, result.to_dict(), result.summary())
