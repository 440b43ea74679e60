"""Makes the one GeoPackage in which the panel keeps a plan, from whatever the planner has."""

from __future__ import annotations

import json
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
import pyproj
from geopandas import GeoDataFrame
from shapely import Polygon

from blockplan._model.brief import Brief, Site
from blockplan._model.plan import DEFAULTS, SETTINGS, Plan
from blockplan._read.brief import read_what_is_sound
from blockplan._read.log import Log
from blockplan._read.maps.reader import MapReader
from blockplan._read.offline import offline
from blockplan._read.plan_file import load_plan
from blockplan._read.source import parse_source
from blockplan._read.tables.programme import read_programme
from blockplan._service import plan_tables
from blockplan._workflow.import_map import import_map
from blockplan._write import atomic
from blockplan._write.grid_layer import DISK_ERRORS
from blockplan._write.plain_path import plain_path

FORMAT = 1
_MAP_EXPORTS = (".osm", ".xml", ".pbf", ".json", ".geojson")
# The stored tables have the usual headings and units, and the stored maps their CRS.
_SPENT = ("name_column", "area_column", "attraction_column", "area_unit", "crs")


def new_plan(
    file: str,
    is_indoor: bool = False,
    site: str | None = None,
    source: str = "",
    park: str | None = None,
    as_it_stands: bool = False,
    crs: str | None = None,
) -> list[str]:
    """`crs` is for a site that is yet to be drawn. Returns the warnings."""
    target, log, suffix = Path(file), Log(), Path(source).suffix.lower()
    atomic.check_target(target, overwrite=False)
    with tempfile.TemporaryDirectory() as folder:
        if suffix == ".toml":
            plan = load_plan(source)
            brief, is_indoor = _read(replace(plan, site=site or plan.site), crs, log), plan.indoor
        elif suffix in _MAP_EXPORTS:
            facts = import_map(source, Path(folder), park, site, as_it_stands=as_it_stands)
            log.warnings += ["The attraction values are placeholders.", *facts["warnings"]]
            brief = _read(load_plan(facts["plan"]), crs, log)
        else:  # read apart from the site, since a hall has no doors yet
            brief = _read(Plan(site=site), crs, log)
            brief = _with_rows(brief, Plan(entities=source or None, indoor=is_indoor), log)
        with offline():
            tables = plan_tables.maps(brief, is_indoor, log)
            tables["programme"], column_settings = plan_tables.programme(brief, is_indoor)
    settings = _settings(brief) | column_settings | {"indoor": is_indoor, "format": FORMAT}
    if suffix != ".toml":
        settings.setdefault("walkway_width", 3 if is_indoor else 4)
    values = [json.dumps(value) for value in settings.values()]
    record = pd.DataFrame({"key": list(settings), "value": values})
    _write(tables | plan_tables.pairs(brief) | {"blockplan_plan": record}, target)
    return log.warnings


def _read(plan: Plan, crs: str | None, log: Log) -> Brief:
    brief = None if plan.site is None else read_what_is_sound(plan, log)
    log.raise_problems()
    site = Site(Polygon(), pyproj.CRS(crs) if crs else None)
    return brief or _with_rows(Brief(plan, site, (), np.zeros((0, 0))), plan, log)


def _with_rows(brief: Brief, plan: Plan, log: Log) -> Brief:
    if plan.entities is None:
        return brief
    maps = MapReader(brief.site, plan.crs, log) if brief.site.boundary.area else None
    with offline():
        rows = read_programme(parse_source("entities", plan.entities), plan, maps, log)
    log.raise_problems()
    return replace(brief, plan=plan, entities=tuple(rows.entities), columns=rows.columns)


def _settings(brief: Brief) -> dict[str, Any]:
    values = {
        name: getattr(brief.plan, name)
        for name, setting in SETTINGS.items()
        if setting.kind not in ("layer", "layers", "table") and name not in _SPENT
    }
    changed = {name: value for name, value in values.items() if value != DEFAULTS[name]}
    return changed | ({} if brief.site.crs else {"crs": "none"})


def _write(tables: dict[str, pd.DataFrame], target: Path) -> None:
    try:
        with (
            offline(),
            atomic.Drafts(overwrite=False) as drafts,
            plain_path(drafts.draft(target), ".gpkg") as path,
        ):
            for name, table in tables.items():
                kind = table.attrs["kind"] if isinstance(table, GeoDataFrame) else None
                pyogrio.write_dataframe(
                    table,
                    path,
                    name,
                    "GPKG",
                    geometry_type=kind,
                    promote_to_multi=kind == "MultiPolygon",
                    dataset_options={"VERSION": "1.2"},
                )
    except DISK_ERRORS as error:
        raise atomic.failure(target, error) from error
