"""What a GeoPackage that blockplan wrote says of itself."""

from __future__ import annotations

import json
import re
from os import PathLike
from pathlib import Path
from typing import Any

import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from blockplan._model.plan import Source

# Whatever is wrong with a file is reported when its layout is read.
_UNREADABLE = (DataLayerError, DataSourceError, KeyError, TypeError, ValueError)


def alternative_layers(source: Source) -> list[str]:
    """The layers `option_2`, `option_3`, ... of a GeoPackage that is named without a layer."""
    if not _is_package(source):
        return []
    try:
        names = [name for name, _ in pyogrio.list_layers(source)]
    except _UNREADABLE:
        return []
    options = [name for name in names if re.fullmatch(r"option_\d+", name)]
    return sorted(options, key=lambda name: (len(name), name)) if "entities" in names else []


def recorded_settings(source: Source) -> dict[str, Any]:
    """The settings that made a GeoPackage; none for any other source."""
    if not _is_package(source):
        return {}
    try:
        record = pyogrio.read_dataframe(source, layer="blockplan").set_index("key")["value"]
        return dict(json.loads(record["settings"]))
    except _UNREADABLE:
        return {}


def _is_package(source: Source) -> bool:
    is_path = isinstance(source, str | PathLike)
    return is_path and Path(source).suffix.lower() == ".gpkg" and Path(source).is_file()
