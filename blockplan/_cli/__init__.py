"""The command line: one module a command, each of which imports the library only when it runs."""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Any

import click

from blockplan._cli import console
from blockplan._errors import BlockplanError, NoLayoutError

_MODULES = {
    "solve": "solve",
    "check": "check",
    "score": "score",
    "compare": "compare",
    "import": "import_map",
    "sample": "sample",
    "compile": "compile_kernels",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        command: click.Command = import_module(f"{__name__}.{_MODULES[cmd_name]}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        console.use_utf8()
        # The libraries make a million objects that live to the end, and searching them for garbage,
        # as they load and again on leaving, would take a tenth of a usual command's time.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        os.environ["PROJ_NETWORK"] = "OFF"  # or PROJ may fetch datum grids
        try:
            return super().invoke(ctx)
        except BlockplanError as error:
            console.error(str(error))
            sys.exit(3 if isinstance(error, NoLayoutError) else 2)
        except MemoryError:
            console.error("There is not enough memory for this plan. Use a larger cell_size.")
            sys.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="blockplan", message="blockplan %(version)s")
def main() -> None:
    """Lay out a theme park, zoo, museum or fair so that crowds spread out.

    \b
    To try it:
      blockplan sample lakeside-park
      blockplan solve lakeside-park/plan.toml -o park.gpkg --plot park.png
    """
