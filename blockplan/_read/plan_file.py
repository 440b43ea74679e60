"""Plan files."""

from __future__ import annotations

import tomllib
from os import PathLike
from pathlib import Path

from blockplan._model.plan import SETTINGS, Plan, with_settings


def load_plan(path: str | PathLike[str]) -> Plan:
    """Reads a TOML plan file. Paths in it are relative to the file."""
    file = Path(path).absolute()
    settings = tomllib.loads(file.read_text("utf-8"))
    for name, value in settings.items():
        if name in SETTINGS and SETTINGS[name].kind in ("layer", "layers", "table"):
            many = isinstance(value, list)
            settings[name] = [file.parent / v for v in value] if many else file.parent / value
    return with_settings(Plan(), settings)
