"""blockplan check"""

import sys
from pathlib import Path
from typing import Any

import click

from blockplan._cli import console, options
from blockplan._model.plan import Plan


@click.command("check", cls=options.GroupedHelp)
@click.argument("plan", type=options.FILE, required=False)
@click.option("-o", "--output", type=options.FILE, help="Write the blocks as a GeoPackage.")
@click.option("--plot", type=options.FILE, help="Draw the grid: .png, .svg or .pdf.")
@options.overwrite
@options.as_json
@options.progress
@options.settings(without=("Tabu search",))
def command(
    plan: Path | None,
    output: Path | None,
    plot: Path | None,
    overwrite: bool,
    as_json: bool,
    **flags: Any,
) -> None:
    """Measure the land and report every problem, without searching.

    The exit status is 0 if no problem was found, and 2 otherwise.
    """
    from blockplan._api.check import check

    given = {name: value for name, value in flags.items() if value not in (None, ())}
    result = check(plan or Plan(), **given)
    facts = result.to_dict()
    console.warn(result.warnings)
    console.answer(as_json, facts, "\n".join([*result._figures(), result._verdict()]))
    for problem in result.problems:
        console.error(problem)
    if facts["grid"]:
        result._write([path for path in (output, plot) if path], overwrite)
    sys.exit(0 if result.ok else 2)
