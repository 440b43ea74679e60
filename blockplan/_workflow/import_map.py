"""From an OpenStreetMap export to a folder with a plan that can be solved and edited."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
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

_WALKWAY_WIDTH = 3  # metres
_ROOMY = 0.4  # walkways are planned if the programme takes at most this share of reachable land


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
            built = shapely.MultiPolygon(other_buildings(park, [a.shape for a in attractions]))
            site = replace(park.site, obstacles=built, paths=tuple(public_paths(park)))
            park = replace(park, site=site)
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
    def text(shapes: Sequence[BaseGeometry], columns: dict[str, list[str]]) -> str:
        frame = gpd.GeoDataFrame(columns, geometry=list(shapes), crs=site.crs).to_crs(4326)
        frame.geometry = shapely.orient_polygons(frame.geometry.to_numpy())
        return str(frame.to_json(drop_id=True, ensure_ascii=False)) + "\n"

    gates = site.entrances
    layers: dict[str, tuple[Sequence[BaseGeometry], dict[str, list[str]]]] = {
        "site": ([site.boundary], {}),
        "existing": ([a.shape for a in attractions], {"name": [a.name for a in attractions]}),
        "water": (parts(site.water, POLYGONS), {}),
        "entrances": ([gate.point for gate in gates], {"name": [gate.name for gate in gates]}),
        "obstacles": (parts(site.obstacles, POLYGONS), {}),
        "paths": (site.paths, {}),
        "crossings": (site.crossings, {}),
    }
    return {f"{name}.geojson": text(*layer) for name, layer in layers.items() if layer[0]}


def _programme(found: list[Attraction]) -> str:
    rows = [(a.name, max(1, round(a.area)), a.attraction, a.kind, a.area_source) for a in found]
    table = pd.DataFrame(rows, columns=["name", "area", "attraction", "kind", "area_source"])
    # Without the byte order mark, Excel garbles accents.
    return "\ufeff" + table.to_csv(index=False, lineterminator="\n")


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
        with atomic.Drafts(overwrite, inputs) as drafts:
            for name, text in files.items():
                atomic.check_target(folder / name, overwrite, inputs)
                drafts.draft(folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise atomic.failure(folder, error) from error
