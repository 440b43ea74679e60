"""Copies what QGIS shows of a layer, with its edits, filter and selection, to a GeoPackage."""

from __future__ import annotations

import re
import secrets
from collections.abc import Iterable
from pathlib import Path

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorLayerSelectedFeatureSource,
    QgsWkbTypes,
)

from ..engine.process import stop_if_cancelled
from .settings import DRAWING_UNITS
from .sources import File, path_of

_KEY, _GEOMETRY = "blockplan_fid", "blockplan_geometry"  # fid and geom may be the user's columns


def snapshot(
    layer: QgsVectorLayer, scratch: Path, name: str, *, only_selected: bool = False
) -> str:
    """A copy in a folder of its own, so that its path is new each time."""
    (folder := scratch / secrets.token_hex(4)).mkdir()
    context = QgsProcessingContext()
    source = QgsVectorLayerSelectedFeatureSource(layer) if only_selected else layer
    features = QgsProcessingFeatureSource(source, context)
    return str(copy(features, layer, folder, QgsProcessingFeedback(), name).path)


def copy(
    source: QgsProcessingFeatureSource,
    layer: QgsVectorLayer | None,
    folder: Path,
    feedback: QgsProcessingFeedback,
    name: str = "",
) -> File:
    """The copy has the layer's name, by which the engine's messages will call it."""
    name = re.sub(r"[^\w ,()+-]+", "_", name or source.sourceName())[:60].strip() or "layer"
    path, columns = folder / f"{name}.gpkg", _columns(source, layer)
    fields = QgsFields()
    for field in columns.values():
        fields.append(field)
    writer = _writer(path, fields, source)
    for feature in _features(source):
        stop_if_cancelled(feedback)
        row, shape = QgsFeature(fields), feature.geometry()
        row.setAttributes([feature.attribute(column) for column in columns])
        if not shape.isNull():
            shape.convertToStraightSegment()
            row.setGeometry(shape)
        if not writer.addFeature(row):
            raise _failure(source, writer)
    del writer  # which closes the file
    return File(path)


def drawing_unit(layer: QgsVectorLayer | None) -> str | None:
    """The unit of a CAD layer that has no CRS, which a copy would lose; "" if none is stated."""
    path = None if layer is None or layer.crs().isValid() else path_of(layer)
    if path is None or path.suffix.lower() != ".dxf":
        return None
    with path.open("rb") as drawing:
        stated = re.search(rb"\$INSUNITS\s+70\s+(\d+)", drawing.read(100_000))
    return DRAWING_UNITS.get(int(stated[1]), "") if stated else ""


def _columns(
    source: QgsProcessingFeatureSource, layer: QgsVectorLayer | None
) -> dict[int, QgsField]:
    """By position. A GeoPackage's own key is no column, and its columns must differ beyond case."""
    keys = [] if layer is None else layer.primaryKeyAttributes()
    columns, taken = {}, set()
    for position, original in enumerate(source.fields()):
        if position in keys and original.name() == "fid":
            continue
        field = QgsField(original)
        field.setLength(0)
        while field.name().lower() in taken:
            field.setName(f"{field.name()}_2")
        taken.add(field.name().lower())
        columns[position] = field
    return columns


def _features(source: QgsProcessingFeatureSource) -> list[QgsFeature]:
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks  # the engine repairs
    return in_order(source.getFeatures(QgsFeatureRequest(), unchecked))


def in_order(features: Iterable[QgsFeature]) -> list[QgsFeature]:
    """In the table's order, which a selection loses. Unsaved rows count down from -1."""
    return sorted(features, key=lambda feature: (feature.id() < 0, abs(feature.id())))


def _writer(
    path: Path, fields: QgsFields, source: QgsProcessingFeatureSource
) -> QgsVectorFileWriter:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName, options.fileEncoding = "GPKG", "features", "UTF-8"
    options.layerOptions = [f"FID={_KEY}", f"GEOMETRY_NAME={_GEOMETRY}", "SPATIAL_INDEX=NO"]
    types = QgsWkbTypes.Type
    kind = types.NoGeometry if source.wkbType() == types.NoGeometry else types.Unknown
    writer = QgsVectorFileWriter.create(
        str(path), fields, kind, source.sourceCrs(), QgsCoordinateTransformContext(), options
    )
    if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
        raise _failure(source, writer)
    return writer


def _failure(source: QgsProcessingFeatureSource, writer: QgsVectorFileWriter) -> Exception:
    return QgsProcessingException(
        f"The layer {source.sourceName()} could not be copied for the engine: "
        f"{writer.errorMessage()} Save it as a GeoPackage, and use that."
    )
