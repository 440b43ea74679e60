"""Opens a vector layer in any of the supported formats."""

import re
import shutil
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path, PurePosixPath

import geopandas as gpd
import pandas as pd

from blockplan._errors import InputError
from blockplan._read.log import Log, unreadable_as_error
from blockplan._read.maps import gdal_formats
from blockplan._read.maps.geojson import read_geojson
from blockplan._read.maps.kml import read_kml
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.wkt_table import TEXT_SUFFIXES, read_wkt_table
from blockplan._read.source import MOST_UNPACKED, Source, existing_file
from blockplan._read.where import matching_rows


def read_dxf(source: Source, path: Path, log: Log) -> Layer:
    from blockplan._read.maps import cad  # ezdxf is slow to load

    return cad.read_dxf(source, path, log)


_READERS = {
    ".gpkg": gdal_formats.read_geopackage,
    ".shp": gdal_formats.read_shapefile,
    ".fgb": gdal_formats.read_flatgeobuf,
    ".kml": read_kml,
    ".gdb": gdal_formats.read_geodatabase,
    ".geojson": read_geojson,
    ".json": read_geojson,
    ".dxf": read_dxf,
}
_ARCHIVES = (".zip", ".kmz", ".shz")
VECTOR_SUFFIXES = (*_READERS, *_ARCHIVES)
_ADVICE = {
    ".dwg": "Save the drawing as DXF.",
    ".osm": "Turn it into a plan with blockplan import.",
    ".pbf": "Turn it into a plan with blockplan import.",
    ".gdbtable": "Name the .gdb folder that it is in.",
    ".tif": "A raster can only give water or excluded ground.",
    **dict.fromkeys((".dbf", ".shx", ".prj", ".cpg"), "Name the .shp file beside it."),
}


def read_layer(source: Source, log: Log) -> Layer:
    """The source's features that pass its filter."""
    layer = read_whole_layer(source, log)
    if "where" in source.options:
        return layer.subset(matching_rows(source, layer.columns, layer.rows()))
    return layer


def read_whole_layer(source: Source, log: Log) -> Layer:
    if source.path is None:
        return _from_frame(source, source.frame)
    path = existing_file(source)
    log.record(path)
    if source.suffix not in (*VECTOR_SUFFIXES, *TEXT_SUFFIXES):
        usual = (
            "Use GeoPackage, Shapefile, GeoJSON, KML, KMZ, DXF, FlatGeobuf, a File Geodatabase, "
            "ArcGIS JSON or CSV with WKT."
        )
        raise InputError(
            f"{source.label} is not in a map format that {source.setting} takes. "
            + _ADVICE.get(source.suffix, usual)
        )
    with unreadable_as_error(source.label, f"a {source.suffix} file"):
        if source.suffix in _ARCHIVES:
            return _from_archive(source, path, log)
        return _READERS.get(source.suffix, read_wkt_table)(source, path, log)


def _from_frame(source: Source, frame: pd.DataFrame | pd.Series) -> Layer:
    """An index that holds names, and not row numbers, becomes a column."""
    if isinstance(frame, gpd.GeoSeries):
        frame = gpd.GeoDataFrame(geometry=frame)
    elif isinstance(frame, pd.Series):
        frame = frame.to_frame()
    labels = frame.index
    is_matrix = set(map(str, labels)) <= set(map(str, frame.columns))
    if labels.name not in list(frame.columns) and len(labels):
        has_names = any(labels.names) or not pd.api.types.is_integer_dtype(labels)
        if has_names or is_matrix:
            heading = "index" if "name" in map(str.lower, map(str, frame.columns)) else "name"
            frame = frame.reset_index(names=None if any(labels.names) else heading)
    return gdal_formats.as_layer(source, frame)


def _from_archive(source: Source, path: Path, log: Log) -> Layer:
    with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
        members = {
            PurePosixPath(item.filename.replace("\\", "/")): item
            for item in archive.infolist()
            if not item.is_dir() and "__MACOSX" not in item.filename
        }
        maps = sorted(name for name in members if name.suffix.lower() in _READERS)
        maps += sorted({name.parent for name in members if name.suffix.lower() == ".gdbtable"})
        maps = [name for name in maps if name.suffix.lower() != ".json"] or maps
        if source.suffix == ".kmz":  # the format's rule: the first KML file is the document
            maps = [name for name in members if name.suffix.lower() == ".kml"][:1]
        chosen, inner = _choose_member(source, maps)
        suffix = chosen.suffix.lower() if chosen in members else ".gdb"
        if chosen in members:
            own = (name for name in members if name.with_suffix("") == chosen.with_suffix(""))
            parts = {name: Path(folder, f"map{name.suffix.lower()}") for name in own}
        else:
            own = (n for n in members if n.parent == chosen and re.fullmatch(r"\w[\w.]*", n.name))
            parts = {name: Path(folder, "map.gdb", name.name) for name in own}
        if sum(members[name].file_size for name in parts) > MOST_UNPACKED:
            raise InputError(f"{source.label} unpacks to over 2 GB. Clip it to the site first.")
        for name, target in parts.items():
            target.parent.mkdir(exist_ok=True)
            with archive.open(members[name]) as packed, target.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
        unrecorded = Log(log.problems, log.warnings)  # the unpacked copies are no inputs
        layer = _READERS[suffix](inner, Path(folder, f"map{suffix}"), unrecorded)
    return replace(layer, source=source)


def _choose_member(source: Source, maps: list[PurePosixPath]) -> tuple[PurePosixPath, Source]:
    """The file to read, and the source without `layer` if that option named the file."""
    if not maps:
        raise InputError(f"{source.label} holds no map. A zipped Shapefile needs its .shp file.")
    if len(maps) == 1 and maps[0].suffix.lower() != ".shp":
        return maps[0], source
    is_distinct = len({name.stem for name in maps}) == len(maps)
    by_name = {name.stem if is_distinct else str(name): name for name in maps}
    others = {key: value for key, value in source.options.items() if key != "layer"}
    return by_name[source.choose_layer(list(by_name))], replace(source, options=others)
