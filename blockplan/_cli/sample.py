"""blockplan sample"""

from pathlib import Path

import click

from blockplan._cli import options


@click.command("sample")
@click.argument("name", required=False)
@click.argument("folder", type=options.FILE, required=False)
@options.overwrite
def command(name: str | None, folder: Path | None, overwrite: bool) -> None:
    """List the sample plans, or copy one out to edit.

    The sample NAME is copied into FOLDER, which by default has the sample's name.
    """
    from blockplan._workflow.samples import copy_sample, list_samples

    if name is None:
        for sample, description in list_samples().items():
            click.echo(f"{sample:<16}{description}")
        click.echo("\nTo copy one out: blockplan sample NAME [FOLDER]")
        return
    plan = copy_sample(name, folder or Path(name), overwrite=overwrite)
    click.echo(f"Copied {name} to {plan.parent}. To lay it out:")
    click.echo(f'  blockplan solve "{plan}" -o layout.gpkg --plot layout.png')
