"""From an OpenStreetMap export to a folder with a plan that can be solved and edited."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.brief import Site
from blockplan._model.wording import counted
from blockplan._read.log import Log
from blockplan._read.maps.shapes import POLYGONS, parts
from blockplan._read.offline import offline
from blockplan._read.osm.attractions import Attraction, find_attractions
from blockplan._read.osm.park import Park, find_park
from blockplan._read.osm.standing import other_buildings, public_paths
from blockplan._read.source import parse_source
from blockplan._write import atomic

_WALKWAY_WIDTH = 3
_ROOMY = 0.4  # walkways are switched on if the programme takes at most this of the reachable land


def import_map(
    file: str | Path,
    folder: Path,
    park_name: str | None = None,
    boundary: str | None = None,
    overwrite: bool = False,
    as_it_stands: bool = False,
) -> dict[str, Any]:
    """Writes the folder, whole or not at all, and returns what `--json` prints."""
    if park_name is not None and boundary is not None:
        raise InputError("--park and --boundary both choose the site. Give one of them.")
    log = Log()
    with offline():
        own = None if boundary is None else parse_source("site", boundary)
        park = find_park(parse_source("map", file), park_name, own, log)
        if not park.site.land.area:
            raise InputError(f"'{park.name}' is all water. Choose another outline with --park.")
        attractions = find_attractions(park, log, as_it_stands)
        if as_it_stands:
            park = _standing(park, attractions)
        files = _map_files(park.site, attractions)
    files["entities.csv"] = _programme(attractions)
    has_walkways = _has_room_for_walkways(park.site, [] if as_it_stands else attractions, log)
    files["plan.toml"] = _plan(park, files, has_walkways, as_it_stands)
    _write(files, folder, overwrite, tuple(log.inputs))
    return {
        "plan": str(folder / "plan.toml"),
        "park": park.name,
        "area": park.site.boundary.area,
        "water": park.site.boundary.area - park.site.land.area,
        "entities": len(attractions),
        "measured": sum(item.area_source == "measured" for item in attractions),
        "entrances": len(park.site.entrances),
        "crossings": len(park.site.crossings),
        "warnings": log.warnings,
    }


def _standing(park: Park, attractions: list[Attraction]) -> Park:
    buildings = other_buildings(park, [attraction.shape for attraction in attractions])
    obstacles = shapely.MultiPolygon(buildings)
    return replace(
        park, site=replace(park.site, obstacles=obstacles, paths=tuple(public_paths(park)))
    )


def describe(facts: dict[str, Any]) -> str:
    plan = facts["plan"] if " " not in facts["plan"] else f'"{facts["plan"]}"'
    return (
        f"{facts['park']}: {facts['area'] / 1e4:,.1f} ha with {facts['water']:,.0f} m² of water, "
        f"{counted(facts['entrances'], 'entrance')} and {counted(facts['crossings'], 'bridge')}.\n"
        f"{facts['entities']} attractions: {facts['measured']} with a measured area, the others "
        "with an estimate.\nThe attraction values in entities.csv are placeholders. Put in your "
        f"own, then run:\n  blockplan solve {plan} -o layout.gpkg --plot layout.png"
    )


def _map_files(site: Site, attractions: list[Attraction]) -> dict[str, str]:
    def text(shapes: Sequence[BaseGeometry], **columns: list[str]) -> str:
        frame = gpd.GeoDataFrame(columns, geometry=list(shapes), crs=site.crs).to_crs(4326)
        frame.geometry = shapely.orient_polygons(frame.geometry.to_numpy())
        return str(frame.to_json(drop_id=True, ensure_ascii=False)) + "\n"

    files = {
        "site.geojson": text([site.boundary]),
        "existing.geojson": text(
            [a.shape for a in attractions], name=[a.name for a in attractions]
        ),
    }
    if site.water.area:
        files["water.geojson"] = text(parts(site.water, POLYGONS))
    if gates := site.entrances:
        files["entrances.geojson"] = text([g.point for g in gates], name=[g.name for g in gates])
    if site.obstacles:
        files["obstacles.geojson"] = text(parts(site.obstacles, POLYGONS))
    if site.paths:
        files["paths.geojson"] = text(site.paths)
    if site.crossings:
        files["crossings.geojson"] = text(site.crossings)
    return files


def _programme(attractions: list[Attraction]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["name", "area", "attraction", "kind", "area_source"])
    writer.writerows(
        [item.name, max(1, round(item.area)), item.attraction, item.kind, item.area_source]
        for item in attractions
    )
    return "\ufeff" + text.getvalue()  # without the mark, Excel garbles accents


def _has_room_for_walkways(site: Site, attractions: list[Attraction], log: Log) -> bool:
    if not site.entrances:
        log.warn("No public entrance was found on the boundary, so the plan has no walkways.")
        return False
    bridges = shapely.buffer(site.crossings, _WALKWAY_WIDTH)
    ground = shapely.union_all([site.land, *bridges]).buffer(-_WALKWAY_WIDTH)
    gates = shapely.MultiPoint([entrance.point for entrance in site.entrances])
    reached = [p.area for p in parts(ground, POLYGONS) if p.dwithin(gates, 2 * _WALKWAY_WIDTH)]
    if sum(item.area for item in attractions) <= _ROOMY * sum(reached):
        return True
    log.warn("The land that the entrances lead to is tight, so walkways are off in plan.toml.")
    return False


def _plan(park: Park, files: dict[str, str], has_walkways: bool, as_it_stands: bool) -> str:
    def settings(*names: str) -> list[str]:
        return [f'{name} = "{name}.geojson"' for name in names if f"{name}.geojson" in files]

    walkways = [*settings("entrances", "crossings"), f"walkway_width = {_WALKWAY_WIDTH}"]
    standing = [
        "# All that stands today stays. Add a row to entities.csv for each new entity.",
        'fixed = "existing.geojson"',
        *settings("obstacles", "paths"),
    ]
    movable = [
        "# To keep entities where they stand today, list their names:",
        '# start = "existing.geojson"',
        "# keep = []",
    ]
    lines = [
        f"# {park.name}",
        "# Map data © OpenStreetMap contributors, under the Open Database Licence.",
        *["# The boundary is an estimate: check it."] * park.is_boundary_estimated,
        *settings("site", "water"),
        "",
        "# Areas are in m². The attraction values are placeholders: put in your own, on any scale.",
        'entities = "entities.csv"',
        "",
        *(standing if as_it_stands else movable),
        "",
        *(line if has_walkways else f"# {line}" for line in walkways),
    ]
    return "\n".join(lines) + "\n"


def _write(files: dict[str, str], folder: Path, overwrite: bool, inputs: tuple[Path, ...]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in files:
            atomic.check_target(folder / name, overwrite, inputs)
        with atomic.Drafts(overwrite, inputs) as drafts:
            for name, text in files.items():
                drafts.draft(folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise atomic.failure(folder, error) from error
