"""Plan files: the settings as TOML."""

import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

from blockplan._errors import InputError
from blockplan._model.plan import SETTINGS, Plan, with_settings
from blockplan._read.log import Log
from blockplan._read.source import PathInPlan, Source, TextInPlan, parse_source
from blockplan._read.text import decode, read_bytes


def load_plan(path: str | PathLike[str]) -> Plan:
    """Reads a TOML plan file. Paths in it are relative to the file.

    The maps and tables that it names are read when the plan is used. Raises InputError.
    """
    log = Log()
    plan = read_plan(path, log)
    log.raise_problems()
    return plan


def read_plan(path: str | PathLike[str], log: Log) -> Plan:
    """The plan with the settings that are sound. The others are noted as problems."""
    source = parse_source("plan", path)
    if source.path is None:
        raise InputError("A plan is a plan file's path or a blockplan.Plan, not a data frame.")
    plan = Plan(_file=source.path)
    for name, value in _parse(source, log).items():
        try:
            plan = with_settings(plan, {name: _anchored(name, value, source.path.parent)})
        except InputError as error:
            log.problem(f"{source.label}: {error}")
    return plan


def _parse(source: Source, log: Log) -> dict[str, Any]:
    data = read_bytes(source, log)
    try:
        text = decode(data, source, log).replace("\r\n", "\n").replace("\r", "\n")
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, InputError, RecursionError) as error:
        if source.suffix != ".toml":
            raise InputError(
                f"{source.label} is not a plan file, which is TOML text with lines such as "
                'site = "site.gpkg". To give a map without a plan file, use --site.'
            ) from error
        if isinstance(error, InputError):
            raise
        advice = 'Write each line as key = value, with text in straight quotes: site = "site.gpkg".'
        if b"\\" in data:
            advice += " In paths, write / for \\."
        raise InputError(f"{source.label} is not valid TOML: {error}. {advice}") from error


def _anchored(name: str, value: Any, folder: Path) -> Any:
    kind = SETTINGS[name].kind if name in SETTINGS else None
    if kind == "layers" and isinstance(value, list):
        return [_anchored_source(name, item, folder) for item in value]
    return _anchored_source(name, value, folder) if kind in ("layer", "layers", "table") else value


def _anchored_source(name: str, value: Any, folder: Path) -> Any:
    source = parse_source(name, value, folder)
    path = TextInPlan(source.path) if source.options else PathInPlan(source.path)
    path.spelling = source.spelling
    return {"path": path, **source.options} if source.options else path
