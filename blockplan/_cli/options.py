"""Options that commands share. The flags for settings are made from `Plan`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from blockplan._cli import console
from blockplan._model.plan import DEFAULTS, SETTINGS, Plan, Setting, with_settings

FILE = click.Path(path_type=Path)
Decorator = Callable[[Callable[..., None]], Callable[..., None]]

as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
overwrite = click.option("--overwrite", is_flag=True, help="Replace outputs that exist.")
_progress = click.option(
    "--progress",
    type=click.Choice(["bar", "json", "none"]),
    default="bar",
    is_eager=True,
    expose_value=False,
    callback=console.set_style,
    help="json gives progress, warnings and errors as JSON lines on standard error.",
)
_verbose = click.option(
    "-v",
    "--verbose",
    is_flag=True,
    expose_value=False,
    callback=console.show_log,
    help="Tell each step on standard error.",
)


def progress(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options for what is said along the way."""
    return _progress(_verbose(command))


class GroupedHelp(click.Command):
    """A command whose help lists the settings under their headings."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for option in self.get_params(ctx):
            if record := option.get_help_record(ctx):
                setting = SETTINGS.get(option.name or "")
                sections.setdefault(setting.group if setting else "Options", []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def settings(*, without: tuple[str, ...] = ()) -> Decorator:
    """Adds a flag for each setting, but for those in the named groups."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        for name, setting in reversed(SETTINGS.items()):
            if setting.group not in without:
                command = _flag(name, setting)(command)
        return command

    return decorate


def plan_from(path: Path | None, flags: dict[str, Any]) -> Plan:
    """The plan file's settings, if there is one, under the flags that were given."""
    from blockplan._read.plan_file import load_plan

    given = {name: value for name, value in flags.items() if value not in (None, ())}
    return with_settings(load_plan(path) if path else Plan(), given)


def _flag(name: str, setting: Setting) -> Decorator:
    flag, default = "--" + name.replace("_", "-"), DEFAULTS[name]
    if setting.kind == "switch":
        return click.option(f"{flag}/--no-{flag[2:]}", name, default=None, help=setting.help)
    repeats = setting.kind in ("layers", "names")
    text = setting.help + (" May be repeated." if repeats else "")
    if default not in (None, ()):
        text += f" Default: {default:g}." if isinstance(default, float) else f" Default: {default}."
    kinds = {"number": (float, "NUMBER"), "integer": (int, "N"), "text": (str, "TEXT")}
    kind, metavar = kinds.get(setting.kind, (str, "NAME" if setting.kind == "names" else "FILE"))
    if setting.choices:
        return click.option(flag, name, type=click.Choice(setting.choices), help=text)
    return click.option(flag, name, type=kind, metavar=metavar, multiple=repeats, help=text)
