"""What a GeoPackage that blockplan wrote says of itself."""

import json
import re
import sqlite3
from contextlib import closing
from typing import Any

from blockplan._model.plan import Input
from blockplan._read.source import parse_source


def alternatives_in(layout: Input) -> list[tuple[Input, str]]:
    """Each option and its label, if this is a GeoPackage of several and no layer was chosen."""
    source = parse_source("layout", layout)
    names = _query(layout, "SELECT table_name FROM gpkg_contents")
    numbers = sorted(int(m[1]) for name in names if (m := re.fullmatch(r"option_(\d+)", name)))
    if not (source.path and numbers and "entities" in names) or "layer" in source.options:
        return []
    layers = {1: "entities"} | {number: f"option_{number}" for number in numbers}
    return [
        ({**source.options, "path": source.path, "layer": name}, f"{source.path.stem} option {n}")
        for n, name in layers.items()
    ]


def recorded_settings(layout: Input) -> dict[str, Any]:
    """The settings that made a GeoPackage; none for any other source."""
    try:
        (text,) = _query(layout, "SELECT value FROM blockplan WHERE key = 'settings'")
        return dict(json.loads(text))
    except (TypeError, ValueError):
        return {}


def _query(layout: Input, query: str) -> list[str]:
    source = parse_source("layout", layout)
    try:
        if source.path is None or source.suffix != ".gpkg" or not source.path.is_file():
            return []
        # The default mode, unlike read-only, tidies away SQLite's side files on closing.
        with closing(sqlite3.connect(source.path)) as database:
            return [str(value) for (value,) in database.execute(query)]
    except (OSError, sqlite3.Error):
        return []  # whatever is wrong with the file is reported when its layout is read
