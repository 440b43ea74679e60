"""blockplan solve"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from blockplan._cli import console, options
from blockplan._cli.outputs import options as output_options

if TYPE_CHECKING:
    from blockplan._write.outputs import Outputs


@click.command("solve", cls=options.GroupedHelp)
@click.argument("plan", type=options.FILE, required=False)
@output_options
@click.option("--existing", metavar="FILE", help="Today's layout, to set the result against.")
@options.as_json
@options.progress
@options.settings()
def command(
    plan: Path | None, outputs: "Outputs", existing: str | None, as_json: bool, **flags: Any
) -> None:
    """Lay out a programme on a site.

    PLAN is a .toml file of settings. A flag wins over the plan's key of the same name. Ctrl-C ends
    the search and writes the best layout so far.
    """
    from blockplan._api.result import Result
    from blockplan._cli.watch import Watch
    from blockplan._workflow.assess import prepare
    from blockplan._workflow.solving import solve_study

    if not outputs.paths:
        raise click.UsageError("Say where to write the layout, such as -o layout.gpkg.")
    outputs.check()
    study = prepare(options.plan_from(plan, flags))
    outputs.check([Path(existing)] if existing else [], brief=study.brief)
    outputs.check_scale(study)
    console.warn(study.warnings)
    with Watch() as watch:
        result = Result(solve_study(study, existing, watch.show, watch.should_stop))
        console.warn(warning for warning in result.warnings if warning not in study.warnings)
        outputs.write(result._export)
    written = ", ".join(map(str, outputs.paths))
    console.answer(as_json, result.to_dict(), f"{result.summary()}\n\nWrote {written}.")
