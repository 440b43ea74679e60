"""Shapefile and GeoJSON. A file holds one layer, so further layers go in files beside it."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyogrio
import shapely
from geopandas import GeoDataFrame

from blockplan._write import layers
from blockplan._write.export import Export
from blockplan._write.fields import shortened, unique_names
from blockplan._write.plain_path import plain_path

SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
SHAPEFILE_INDEXES = (".qix", ".sbn", ".sbx", ".qpj")  # made by a GIS, and wrong for a new file
_NAME_BYTES, _VALUE_BYTES, _MOST_FIELDS = 10, 254, 255


def sibling(path: Path, layer: str) -> Path:
    return path if layer == "entities" else path.with_stem(f"{path.stem}_{layer}")


def write_geojson(export: Export, draft: Path, _target: Path) -> list[str]:
    """RFC 7946. GDAL's writer would turn a name such as [1] into a list."""
    frames = layers.drawing_layers(export)
    for name, frame in frames.items():
        frame = layers.reprojected(frame, 4326)
        frame.geometry = shapely.orient_polygons(frame.geometry.to_numpy())
        text = frame.to_json(drop_id=True, ensure_ascii=False)
        sibling(draft, name).write_text(text + "\n", encoding="utf-8")
    return list(_sibling_note(draft, list(frames)))


def write_shapefile(export: Export, draft: Path, _target: Path) -> list[str]:
    frames, notes = layers.drawing_layers(export), list[str]()
    for name, frame in frames.items():
        table = _fit_to_dbf(layers.in_site_crs(frame, export.study.brief.site), notes)
        with plain_path(sibling(draft, name), ".shp") as path:
            pyogrio.write_dataframe(table, path, driver="ESRI Shapefile", encoding="UTF-8")
            _verify(path, table)
    return [*notes, *_sibling_note(draft, list(frames))]


def _sibling_note(path: Path, names: list[str]) -> Iterator[str]:
    if others := [sibling(path, name).name for name in names[1:]]:
        yield f"the format holds one layer, so the others are in {', '.join(others)}."


def _fit_to_dbf(frame: GeoDataFrame, notes: list[str]) -> GeoDataFrame:
    table = pd.DataFrame(frame.drop(columns="geometry"))
    if (excess := len(table.columns) - _MOST_FIELDS) > 0:
        notes.append(f"a Shapefile holds {_MOST_FIELDS} fields, so the last {excess} are left out.")
        table = table.iloc[:, :_MOST_FIELDS]
    wanted = ["req_area" if name == "required_area" else name for name in table.columns]
    # GDAL turns a colon into an underscore, and drops a space at the end.
    plain = [name.replace(":", "_").replace(" ", "_") for name in wanted]
    names = unique_names(plain, limit=_NAME_BYTES)
    if changes := [f"{a} is {b}" for a, b in zip(wanted, names, strict=True) if a != b]:
        notes.append(f"a Shapefile's field names are short and plain, so {', '.join(changes)}.")
    columns = [_fit_values(column, notes) for _, column in table.items()]
    return GeoDataFrame(dict(zip(names, columns, strict=True)), geometry=frame.geometry)


def _fit_values(column: pd.Series, notes: list[str]) -> pd.Series:
    if pd.api.types.is_bool_dtype(column):
        return column.astype("Int32")  # older GIS read a logical field as text
    if pd.api.types.is_numeric_dtype(column):
        return column
    cut = column.map(lambda text: shortened(text, _VALUE_BYTES), na_action="ignore")
    if count := int((cut.dropna() != column.dropna()).sum()):
        notes.append(
            f"{count} of the values in {column.name} were cut to a Shapefile's {_VALUE_BYTES} "
            "bytes. A GeoPackage keeps them whole."
        )
    return cut.astype(object)


def _verify(path: Path, table: GeoDataFrame) -> None:
    """GDAL can overlook a full disk."""
    stored = pyogrio.read_dataframe(path)
    is_whole = stored.shape == table.shape and stored.geometry.notna().all()
    if not is_whole or (stored.crs is None) != (table.crs is None):
        raise OSError("the Shapefile is incomplete")
