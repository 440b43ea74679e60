"""blockplan compile"""

import click

from blockplan._cli import options


@click.command("compile")
@options.progress
def command() -> None:
    """Compile the search now, so that the first solve need not."""
    from blockplan._api.solve import compile_search
    from blockplan._cli.watch import Watch

    with Watch() as watch:
        compile_search("refine", watch.show)
    click.echo("The search is compiled.")
