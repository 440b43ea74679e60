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
    "heat_map": (("--heat-map",), "Write the crowding surface as a .tif."),
    "rating_map": (("--rating-map",), "With --locate, write how good each place is as a .tif."),
    "trade_off_plot": (("--trade-off-plot",), "Draw the trade-off: .png, .svg or .pdf."),
}


def only(*names: str) -> Decorator:
    """Adds the options for these fields of `Outputs`, and --overwrite."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def gather(**arguments: Any) -> None:
            from blockplan._write.outputs import Outputs

            given = {name: arguments.pop(name) for name in (*names, "overwrite")}
            command(outputs=Outputs(**given, warn=console.warn), **arguments)

        decorated = overwrite(gather)
        for name in reversed(names):
            flags, text = _OPTIONS[name]
            decorated = click.option(
                *flags, name, type=FILE, metavar="FILE", multiple=name == "files", help=text
            )(decorated)
        return decorated

    return decorate


options = only(*_OPTIONS)
