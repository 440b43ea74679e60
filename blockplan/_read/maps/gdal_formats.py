"""The formats that GDAL reads.

GDAL picks its driver by a file's content, and some drivers fetch what a file points to. So each
file must prove to be what its name says before GDAL sees it.
"""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyogrio

from blockplan._errors import InputError
from blockplan._read.log import Log
from blockplan._read.maps.layer import Layer, shape_array
from blockplan._read.source import Source
from blockplan._read.text import encoding_of

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def as_layer(source: Source, frame: pd.DataFrame, siblings: tuple[str, ...] = ()) -> Layer:
    frame = frame.reset_index(drop=True)
    if isinstance(frame, gpd.GeoDataFrame) and frame.active_geometry_name in frame:
        attributes = pd.DataFrame(frame.drop(columns=frame.active_geometry_name))
        return Layer(source, attributes, shape_array(frame.geometry), frame.crs, siblings=siblings)
    return Layer(source, frame, shape_array([None] * len(frame)), siblings=siblings)


def read_geopackage(source: Source, path: Path, log: Log) -> Layer:
    require_start(source, path, rb"SQLite format 3\0", "a GeoPackage")
    return _read_one_of_several(source, path)


def read_geodatabase(source: Source, path: Path, log: Log) -> Layer:
    if not (path / "a00000001.gdbtable").is_file():
        raise InputError(f"{source.label} is not a whole File Geodatabase. Copy all of its folder.")
    return _read_one_of_several(source, path)


def _read_one_of_several(source: Source, path: Path) -> Layer:
    with _plainly_named([path]) as name:
        layers = [str(layer) for layer, _ in pyogrio.list_layers(name) if layer != "layer_styles"]
        return as_layer(source, read_frame(name, layer=source.choose_layer(layers)), tuple(layers))


def read_flatgeobuf(source: Source, path: Path, log: Log) -> Layer:
    require_start(source, path, b"fgb", "FlatGeobuf")
    with _plainly_named([path]) as name:
        return as_layer(source, read_frame(name))


def read_shapefile(source: Source, path: Path, log: Log) -> Layer:
    require_start(source, path, rb"\0\0\x27\x0a", "a Shapefile")
    beside = [item for item in path.parent.iterdir() if item.stem == path.stem]
    parts = {
        item.suffix.lower(): item for item in beside if item.suffix.lower() in _SHAPEFILE_PARTS
    }
    log.record(*parts.values())
    if ".shx" not in parts:
        raise InputError(
            f"{source.label} lacks its .shx file. A Shapefile is several files: keep the .shp, "
            ".shx, .dbf and .prj together."
        )
    with _plainly_named([path, *parts.values()]) as name:
        if "encoding" not in source.options and _states_code_page(parts):
            return as_layer(source, read_frame(name))
        return as_layer(source, _recoded(read_frame(name, encoding="ISO-8859-1"), source, log))


def require_start(source: Source, path: Path, pattern: bytes, kind: str) -> None:
    with path.open("rb") as file:
        if not re.match(pattern, file.read(64), re.DOTALL):
            raise InputError(f"{source.label} is not {kind}, despite its name. Export it again.")


@contextmanager
def _plainly_named(parts: list[Path]) -> Iterator[Path]:
    """The first file, or a copy if its path holds signs that pyogrio reads as those of a URL."""
    if not re.search(r"[!;?]|^//", str(parts[0])):
        yield parts[0]
        return
    copy: Any = shutil.copytree if parts[0].is_dir() else shutil.copyfile
    with tempfile.TemporaryDirectory() as folder:
        copies = [copy(part, Path(folder, f"map{part.suffix}")) for part in parts]
        yield copies[0]


def read_frame(path: Path, **options: Any) -> pd.DataFrame:
    return pyogrio.read_dataframe(path, on_invalid="fix", **options)


def _states_code_page(parts: dict[str, Path]) -> bool:
    if ".cpg" in parts or ".dbf" not in parts:
        return True
    with parts[".dbf"].open("rb") as file:
        return file.read(30)[29:] not in (b"\x00", b"\x57")  # unset, or "the system's own"


def _recoded(frame: pd.DataFrame, source: Source, log: Log) -> pd.DataFrame:
    """Decodes again, in its real encoding, text that was read as Latin-1 to keep its bytes."""
    columns = [name for name in frame if frame[name].dtype.kind == "O" and name != "geometry"]
    texts = [*frame.columns, *(v for name in columns for v in frame[name] if isinstance(v, str))]
    encoding = encoding_of("\n".join(texts).encode("latin-1"), source, log)

    def recode(value: Any) -> Any:
        is_text = isinstance(value, str)
        return value.encode("latin-1").decode(encoding, "replace") if is_text else value

    for name in columns:
        frame[name] = frame[name].map(recode)
    return frame.rename(columns=recode)
