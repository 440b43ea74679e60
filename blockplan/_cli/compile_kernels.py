"""blockplan compile"""

import click

from blockplan._cli import options
from blockplan._model.kind import kinds
from blockplan._model.plan import Plan


@click.command("compile")
@options.progress
def command() -> None:
    """Compile the search now, so that the first solve need not."""
    from blockplan._cli.watch import Watch
    from blockplan._workflow.solving import compile_search

    with Watch() as watch:
        for kind in kinds():
            compile_search(kind, Plan(), watch.show)
    click.echo("The search is compiled.")
