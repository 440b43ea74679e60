"""blockplan import"""

from pathlib import Path

import click

from blockplan._cli import console, options


@click.command("import")
@click.argument("file")
@click.option(
    "-o",
    "--output",
    "folder",
    type=options.FILE,
    required=True,
    metavar="FOLDER",
    help="Where to write the plan, the programme and the maps.",
)
@click.option("--park", metavar="NAME", help="The park's name or id, if there are several.")
@click.option("--boundary", metavar="FILE", help="Your own boundary, in place of the map's.")
@click.option(
    "--as-it-stands",
    is_flag=True,
    help="For an addition: attractions are fixed, with the other buildings and the public paths.",
)
@options.overwrite
@options.as_json
@options.progress
def command(
    file: str,
    folder: Path,
    park: str | None,
    boundary: str | None,
    as_it_stands: bool,
    overwrite: bool,
    as_json: bool,
) -> None:
    """Make a plan to edit from an OpenStreetMap export.

    FILE is OSM XML, Overpass JSON, PBF, or GeoJSON with OSM tags. The park's boundary, water,
    attractions, entrances and bridges are found in it.
    """
    from blockplan._workflow.import_map import describe, import_map

    facts = import_map(file, folder, park, boundary, overwrite, as_it_stands)
    console.warn(facts["warnings"])
    console.answer(as_json, facts, describe(facts))
