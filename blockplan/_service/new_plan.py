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
from blockplan._model.kind import kind_of
from blockplan._model.plan import DEFAULTS, SETTINGS, Plan, with_settings
from blockplan._read.brief import read_what_is_sound
from blockplan._read.log import Log
from blockplan._read.offline import offline
from blockplan._read.plan_file import load_plan
from blockplan._read.source import parse_source
from blockplan._read.tables.programme import read_programme
from blockplan._service import plan_tables, plot_tables, sheet_rows
from blockplan._service.plot_tables import PlotTables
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
    meanings: list[str] | None = None,
    settings: dict[str, Any] | None = None,
) -> list[str]:
    """`crs` is for a site that is yet to be drawn, and `meanings` for a sheet's columns.
    `settings`, such as plots and what joins them, win over those of a plan file.

    Returns the warnings.
    """
    target, log, suffix = Path(file), Log(), Path(source).suffix.lower()
    atomic.check_target(target, overwrite=False)
    with tempfile.TemporaryDirectory() as folder:
        if suffix == ".toml":
            plan = with_settings(load_plan(source), settings or {})
            brief, is_indoor = _read(replace(plan, site=site or plan.site), crs, log), plan.indoor
        elif suffix in _MAP_EXPORTS:
            facts = import_map(source, Path(folder), park, site, as_it_stands=as_it_stands)
            log.warnings += ["The attraction values are placeholders.", *facts["warnings"]]
            brief = _read(load_plan(facts["plan"]), crs, log)
        else:
            brief = _read(Plan(site=site), crs, log)
            brief = replace(brief, plan=with_settings(brief.plan, settings or {}))
        with offline():
            programme, column_settings = (
                _from_sheet(source, meanings, brief.plan, is_indoor, log)
                if source and brief.plan.entities is None
                else plan_tables.programme(brief, is_indoor)
            )
            if brief.plan.plots is None:
                tables = plan_tables.maps(brief, is_indoor, log)
            else:
                brief, tables = _with_plots(brief, list(programme["name"].dropna()), is_indoor, log)
            tables["programme"] = programme
    kept = _settings(brief) | column_settings | {"indoor": is_indoor, "format": FORMAT}
    if suffix != ".toml" and not kind_of(brief.plan).has_rooms:
        kept.setdefault("walkway_width", 3 if is_indoor else 4)
    values = [json.dumps(value) for value in kept.values()]
    record = pd.DataFrame({"key": list(kept), "value": values})
    _write(tables | plan_tables.pairs(brief) | {"blockplan_plan": record}, target)
    return list(dict.fromkeys(log.warnings))


def take(plan: Plan, role: str, file: Path) -> list[str]:
    """Writes one of the plan's maps or tables as a stored plan has it. Returns the warnings."""
    log = Log()
    with offline():
        if plan.plots is not None and role in plot_tables.ROLES:
            names = _without_maps(plan, None, Log()).names
            tables = {role: _plot_tables(plan, log).table(role, names)}
            log.raise_problems()
        else:
            brief = _read(plan, None, log)
            tables = plan_tables.pairs(brief) | (
                plan_tables.maps(brief, False, log)
                if plan.plots is None
                else _with_plots(brief, brief.names, False, log)[1]
            )
    _write({role: tables[role]}, file)
    return list(dict.fromkeys(log.warnings))


def _plot_tables(plan: Plan, log: Log) -> PlotTables:
    given = _read(Plan(site=plan.site, crs=plan.crs), None, log).site
    return PlotTables(plan, None if plan.site is None else given, log)


def _with_plots(
    brief: Brief, names: list[str], is_indoor: bool, log: Log
) -> tuple[Brief, dict[str, pd.DataFrame]]:
    """The brief, which is given its plots if it lacks them, and its maps."""
    plan, own = brief.plan, _plot_tables(brief.plan, log)
    brief = brief if brief.site.plots else replace(brief, site=own.site)
    ground = replace(brief, plan=replace(plan, zones=None, entrances=None))
    tables = plan_tables.maps(ground, is_indoor, log) | own.all(names)
    log.raise_problems()
    if plan.site is None:  # the boundary that is drawn round the plots must go on following them
        tables["site"] = plan_tables.map_table(brief.site, [])
    tables["fixed"] = own.outlines(  # with their levels, since floors overlap
        [
            replace(brief.site.plots[entity.plot], name=entity.name)
            for entity in brief.entities
            if entity.fixed and entity.plot is not None and entity.name not in plan.keep
        ]
    )
    return brief, tables


def _read(plan: Plan, crs: str | None, log: Log) -> Brief:
    brief = None if plan.site is None and plan.plots is None else read_what_is_sound(plan, log)
    log.raise_problems()
    return brief or _without_maps(plan, crs, log)


def _without_maps(plan: Plan, crs: str | None, log: Log) -> Brief:
    site = Site(Polygon(), pyproj.CRS(crs) if crs else None)
    if plan.entities is None:
        return Brief(plan, site, (), np.zeros((0, 0)))
    with offline():
        rows = read_programme(parse_source("entities", plan.entities), plan, None, log)
    log.raise_problems()
    return Brief(plan, site, tuple(rows.entities), np.zeros((0, 0)), columns=rows.columns)


def _from_sheet(
    source: str, meanings: list[str] | None, plan: Plan, is_indoor: bool, log: Log
) -> plan_tables.Programme:
    sheet = sheet_rows.open_table(source, log)
    meanings = meanings or sheet_rows.guess(sheet, is_indoor, plan.plots is not None)
    rows = sheet_rows.read_rows(sheet, meanings, log)
    log.warnings += log.problems
    if "attraction" not in (meant := rows.meant):
        meant = meant.assign(attraction=1.0)
        log.warn("All entities attract alike, since no column gives their attraction.")
    table, settings = plan_tables.completed(meant, rows.own, plan, is_indoor)
    unread = {str(row): texts for row, texts in enumerate(rows.unread, 1) if texts}
    return table, settings | ({"unread": unread} if unread else {})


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
