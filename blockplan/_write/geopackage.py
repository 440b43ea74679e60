"""A whole study in one GeoPackage, beside any layers that the user keeps there."""

import json
import os
import re
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
from geopandas import GeoDataFrame

from blockplan._errors import OutputError
from blockplan._model.brief import Brief
from blockplan._model.layout import Layout
from blockplan._model.plan import SETTINGS
from blockplan._write import layers, package_tables
from blockplan._write.export import Export
from blockplan._write.facts import study_facts
from blockplan._write.frequency import frequency
from blockplan._write.package_tables import RECORD
from blockplan._write.plain_path import plain_path

FORMAT_VERSION = 1
# Later versions of the standard add nothing that is used here, and make older QGIS warn.
_STANDARD = {"VERSION": "1.2"}


def check(target: Path, brief: Brief | None) -> None:
    """Refuses a GeoPackage in which a layer of the user's has a name that will be needed."""
    names = [RECORD]
    if brief is not None:
        names += layers.possible_companions(brief)
        names += ["wishes"] if brief.listed_pairs else []
        names += ["frequency", r"option_\d+.*"] if brief.plan.alternatives > 1 else []
        names += [r"trade_off_\d+.*"] if brief.plan.trade_off else []
    _refuse_clash(target, names)


def write(export: Export, draft: Path, target: Path) -> list[str]:
    site = export.study.brief.site
    frames = {name: layers.in_site_crs(frame, site) for name, frame in _layers(export).items()}
    _refuse_clash(target, [*frames, RECORD])
    tables = frames | {RECORD: _record(export, list(frames), target.parent)}
    with plain_path(draft, ".gpkg") as path:
        package_tables.copy_users_layers(target, path)
        kept = package_tables.tables_in(path)
        for name, table in tables.items():
            pyogrio.write_dataframe(table, path, name, "GPKG", dataset_options=_STANDARD)
        if kept - package_tables.tables_in(path):  # pyogrio starts afresh where GDAL cannot open
            raise package_tables.cannot_keep(target)
        package_tables.finish(path, {name: len(table) for name, table in tables.items()})
    return []


def _refuse_clash(target: Path, patterns: list[str]) -> None:
    for name in package_tables.users_layers(target):
        if re.fullmatch("|".join(patterns), name, re.IGNORECASE):
            raise OutputError(
                f"{target} has a layer '{name}' that blockplan did not write, and the result "
                "needs that name. Rename the layer, or write to another file."
            )


def _layers(export: Export) -> dict[str, GeoDataFrame]:
    study = export.study
    frames = layers.drawing_layers(export)
    if study.brief.listed_pairs:
        frames["wishes"] = layers.wishes(export)
    for number, layout in enumerate(study.layouts[1:], 2):
        frames |= _further_layout(export, layout, f"option_{number}")
    if len(study.layouts) > 1:
        frames["frequency"] = frequency(study)
    for number, layout in enumerate(study.trade_off, 1):
        frames |= _further_layout(export, layout, f"trade_off_{number}")
    return frames


def _further_layout(export: Export, layout: Layout, name: str) -> dict[str, GeoDataFrame]:
    parts = layers.network_layers(export.study, layout).items()
    companions = {f"{name}_{part}": frame for part, frame in parts}
    return {name: layers.entities(export, layout), **companions}


def _record(export: Export, layer_names: list[str], folder: Path) -> pd.DataFrame:
    plan = export.study.brief.plan
    settings = {name: getattr(plan, name) for name in SETTINGS}
    for name, setting in SETTINGS.items():
        if setting.kind in ("layer", "layers", "table"):
            settings[name] = _seen_from(folder, settings[name])
    record = {
        "format_version": str(FORMAT_VERSION),
        "version": version("blockplan"),
        "seed": str(plan.seed),
        "settings": json.dumps(settings, ensure_ascii=False, default=_describe),
        "layers": json.dumps(layer_names),
        "result": json.dumps(study_facts(export), ensure_ascii=False),
    }
    return pd.DataFrame({"key": list(record), "value": list(record.values())})


def _seen_from(folder: Path, source: Any) -> Any:
    """Relative paths stay true when a project moves, and do not show the user's home folder."""
    if isinstance(source, list | tuple):
        return [_seen_from(folder, each) for each in source]
    if isinstance(source, dict) and "path" in source:
        return source | {"path": _seen_from(folder, source["path"])}
    if not isinstance(source, str | os.PathLike):
        return source
    path, bar, options = str(source).partition("|")
    with suppress(ValueError):  # on another drive
        path = Path(os.path.relpath(Path(path).expanduser(), folder)).as_posix()
    return path + bar + options


def _describe(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else f"<{type(value).__name__}>"
