"""Reading and writing the tables of a GeoPackage that QGIS has open."""

from __future__ import annotations

import json
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from osgeo import gdal
from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsField,
    QgsGeometry,
    QgsProcessingException,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ...canvas import metres

_CHECKPOINT_TRIES, _CHECKPOINT_PAUSE = (
    3,
    0.1,
)  # seconds; a map that is being drawn holds the file for a moment


class Row(NamedTuple):
    values: dict[str, Any]  # without the key, and without empty cells
    shape: bytes = b""  # WKB

    @property
    def geometry(self) -> QgsGeometry:
        made = QgsGeometry()
        if self.shape:
            made.fromWkb(self.shape)
        return made

    def changed(self, values: dict[str, Any]) -> Row:
        merged = {**self.values, **values}
        return Row({name: one for name, one in merged.items() if one is not None}, self.shape)


Rows = dict[int, Row]  # by key, in the table's order


def plain(value: Any) -> Any:
    return None if value == NULL else value


def open_table(path: Path | str, table: str, title: str = "") -> QgsVectorLayer:
    options = QgsVectorLayer.LayerOptions(loadDefaultStyle=bool(title))
    options.skipCrsValidation = True
    return QgsVectorLayer(f"{path}|layername={table}", title, "ogr", options)


def template(kind: str, **columns: str) -> QgsVectorLayer:
    """An empty layer, which gives fields in a way that every version of QGIS understands."""
    fields = "&".join(f"field={name}:{of}" for name, of in columns.items())
    options = QgsVectorLayer.LayerOptions()
    options.skipCrsValidation = True
    return QgsVectorLayer(f"{kind}?{fields}", "", "memory", options)


def new_field(name: str, kind: str) -> QgsField:
    field = QgsField(template("None", column=kind).fields()[0])
    field.setName(name)
    field.setLength(0)
    return field


def columns_of(layer: QgsVectorLayer) -> dict[str, QgsField]:
    """Without its key."""
    provider = layer.dataProvider()
    keys = provider.pkAttributeIndexes()
    return {one.name(): one for n, one in enumerate(provider.fields()) if n not in keys}


def create_table(
    path: Path, table: str, like: QgsVectorLayer, crs: QgsCoordinateReferenceSystem
) -> None:
    """Empty, in place of any of that name."""
    options, actions = QgsVectorFileWriter.SaveVectorOptions(), QgsVectorFileWriter
    options.driverName, options.layerName, options.fileEncoding = "GPKG", table, "UTF-8"
    if path.exists():
        options.actionOnExistingFile = actions.ActionOnExistingFile.CreateOrOverwriteLayer
    crs = crs if metres.is_on_earth(crs) else QgsCoordinateReferenceSystem()
    context = QgsCoordinateTransformContext()
    writer = actions.create(str(path), like.fields(), like.wkbType(), crs, context, options)
    if writer.hasError() != actions.WriterError.NoError:
        raise QgsProcessingException(f"{path} cannot be written. {writer.errorMessage()}")


def rows_of(layer: QgsVectorLayer, crs: QgsCoordinateReferenceSystem | None = None) -> Rows:
    """As saved. With `crs`, as rows for a table in that system."""
    columns, rows = columns_of(layer), {}
    for feature in layer.dataProvider().getFeatures():
        shape = feature.geometry()
        if crs is not None:
            shape = metres.moved(shape, layer.crs(), crs)
        values = {name: plain(feature[name]) for name in columns}
        rows[feature.id()] = Row({}, bytes(shape.asWkb())).changed(values)
    return dict(sorted(rows.items()))


def write_rows(
    layer: QgsVectorLayer, changes: dict[int, Row | None], added: Iterable[Row] = ()
) -> None:
    """None deletes a row. One that is put back has its old key, and so its old place."""
    provider, present = layer.dataProvider(), set(layer.allFeatureIds())
    fields, columns = provider.fields(), columns_of(layer)

    def shape_of(row: Row) -> QgsGeometry:
        shape = row.geometry
        if row.shape and (fitting := provider.convertToProviderType(shape)):
            return fitting
        return shape

    def feature(key: int | None, row: Row) -> QgsFeature:
        made = QgsFeature(fields)
        made.setAttributes([row.values.get(n) if n in columns else key for n in fields.names()])
        made.setGeometry(shape_of(row))
        return made

    kept = {key: row for key, row in changes.items() if row is not None and key in present}
    cells = {k: {fields.indexOf(n): r.values.get(n) for n in columns} for k, r in kept.items()}
    shapes = {key: shape_of(row) for key, row in kept.items() if row.shape}
    new = [feature(key, row) for key, row in changes.items() if row and key not in present]
    new += [feature(None, row) for row in added]
    gone = [key for key, row in changes.items() if row is None and key in present]
    is_written = (
        (not new or provider.addFeatures(new)[0])
        and (not kept or not columns or provider.changeAttributeValues(cells))
        and (not shapes or provider.changeGeometryValues(shapes))
        and (not gone or provider.deleteFeatures(gone))
    )
    layer.updateExtents(True)
    layer.dataChanged.emit()
    layer.triggerRepaint()
    if not is_written:
        raise cannot_write(layer)


def cannot_write(layer: QgsVectorLayer) -> QgsProcessingException:
    path = layer.source().partition("|")[0]
    return QgsProcessingException(
        f"{path} cannot be written. Check that the disk has room, and that you may write there. "
        + layer.dataProvider().lastError()
    )


def make_whole(path: Path) -> bool:
    """QGIS has SQLite keep recent changes in a file beside it, which a copy would lack."""
    log = Path(f"{path}-wal")
    for attempt in range(_CHECKPOINT_TRIES):
        if not (log.exists() and log.stat().st_size):
            return True
        time.sleep(_CHECKPOINT_PAUSE if attempt else 0)
        _checkpoint(path)
    return False


def let_go(path: Path) -> None:
    """The last to close the file takes away those beside it, but only if it may write."""
    if path.exists() and Path(f"{path}-wal").exists():
        _checkpoint(path)


def _checkpoint(path: Path) -> None:
    """With QGIS's own GDAL. Its database connections would never close the file again, and
    Python's SQLite may be another copy, which does not see this process's locks."""
    with suppress(RuntimeError):  # which GDAL raises only if some plugin has asked it to
        if (file := gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE)) is not None:
            file.ReleaseResultSet(file.ExecuteSQL("PRAGMA wal_checkpoint(TRUNCATE)"))


class Record:
    """A table of keys and JSON values."""

    def __init__(self, path: Path, table: str) -> None:
        self.layer = open_table(path, table)
        rows = rows_of(self.layer).values() if self.layer.isValid() else ()
        self.values = {row.values["key"]: json.loads(row.values["value"]) for row in rows}

    def put(self, key: str, value: Any) -> None:
        old = [number for number, row in rows_of(self.layer).items() if row.values["key"] == key]
        new = Row({"key": key, "value": json.dumps(value)})
        write_rows(self.layer, dict.fromkeys(old, new), [] if old else [new])
        self.values[key] = value
