"""The options that name files to write. A command gets them as one argument, `outputs`."""

import functools
from collections.abc import Callable
from typing import Any

import click

from blockplan._cli import console
from blockplan._cli.options import FILE, Decorator, overwrite

_OPTIONS = {
    "files": (
        ("-o", "--output"),
        "Write the layout: .gpkg, .shp, .geojson, .kml, .kmz, .dxf, .tif, .csv or .xlsx. "
        "May be repeated.",
    ),
    "plot": (("--plot",), "Draw a map: .png, .svg or .pdf."),
    "report": (("--report",), "Write a report as one .html page."),
    "sheet": (("--sheet",), "Write a drawing to scale as a .pdf, with a schedule of areas."),
    "heat_map": (("--heat-map",), "Write the crowding surface as a .tif."),
    "rating_map": (("--rating-map",), "With --locate, write how good each place is as a .tif."),
    "trade_off_plot": (("--trade-off-plot",), "Draw the trade-off: .png, .svg or .pdf."),
}
_SHEET_OPTIONS = {
    "paper": "The sheet's paper: A4 to A0, Letter, Legal, Tabloid, ANSI C to E or Arch A to E. "
    "Default: A3, or larger if stand numbers need it.",
    "scale": "The sheet's scale, such as 1:500. Default: the largest round one that fits.",
    "title": "The project's name on the sheet. Default: the file's name.",
}


def only(*names: str) -> Decorator:
    """Adds the options for these fields of `Outputs`, and --overwrite."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def gather(**arguments: Any) -> None:
            from blockplan._write.outputs import Outputs
            from blockplan._write.sheets.paper import SheetOptions

            given = {name: arguments.pop(name) for name in (*names, "overwrite")}
            asked = {name: arguments.pop(name, None) for name in _SHEET_OPTIONS}
            if not given.get("sheet") and (stray := next(filter(asked.get, asked), None)):
                raise click.UsageError(f"--{stray} is for a sheet. Add --sheet FILE.pdf.")
            given["sheet_options"] = SheetOptions.of(**asked)
            command(outputs=Outputs(**given, warn=console.warn), **arguments)

        decorated = overwrite(gather)
        for name in reversed(names):
            for extra, text in reversed(_SHEET_OPTIONS.items()) if name == "sheet" else ():
                decorated = click.option(f"--{extra}", help=text)(decorated)
            flags, text = _OPTIONS[name]
            decorated = click.option(
                *flags, name, type=FILE, metavar="FILE", multiple=name == "files", help=text
            )(decorated)
        return decorated

    return decorate


options = only(*_OPTIONS)
