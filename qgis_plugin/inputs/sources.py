"""A parameter's value as a file that the engine can read.

The engine copes with untidy files better than QGIS does: title rows, decimal commas, a drawing's
units. So it gets the file itself wherever that holds just what QGIS shows, and otherwise a copy.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QUrl, QUrlQuery

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_MAPS = (".gpkg", ".shp", ".geojson", ".json", ".fgb", ".kml", ".kmz", ".dxf", ".zip")
_RASTERS = (".tif", ".tiff", ".img", ".asc")
_CAD_LAYER_FILTER = re.compile(r"""\s*"?Layer"?\s*=\s*'([^'|]+)'\s*""", re.IGNORECASE)
# Signs that the user told QGIS how to read a text file.
_TEXT_CHOICES = ("decimalPoint", "skipLines", "useHeader", "encoding", "field")


@dataclass(frozen=True)
class File:
    path: Path
    options: tuple[str, ...] = ()  # each key=value, and the last of a key wins

    def with_options(self, *options: str) -> File:
        return File(self.path, (*self.options, *options))

    def __str__(self) -> str:
        return "|".join([str(self.path), *self.options])


def parse_file(text: str) -> File:
    path, *options = re.split(r"\|(?=\s*\w+\s*=)", text)
    return File(Path(path).expanduser().absolute(), tuple(options))


def plain_value(value: Any, context: QgsProcessingContext) -> Any:
    """The text or layer behind a value, unless the value picks among the layer's features."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        is_part = value.selectedFeaturesOnly or value.featureLimit >= 0
        if is_part or getattr(value, "filterExpression", ""):
            return value
        value = value.source
    if isinstance(value, QgsProperty):
        return value.valueAsString(context.expressionContext())[0]
    return str(value) if isinstance(value, Path) else value


def named_file(value: Any) -> File | None:
    """The file, if the value is the path of one in a format and with options the engine knows."""
    if not isinstance(value, str) or re.search(r"\|(subset|layerid|geometrytype)=", value):
        return None
    file = parse_file(value)
    try:
        is_known = file.path.suffix.lower() in _TABLES + _MAPS + _RASTERS and file.path.is_file()
    except OSError:  # a layer's definition can be too long for a path
        return None
    return file if is_known else None


def path_of(layer: QgsMapLayer) -> Path | None:
    text = _source_parts(layer).get("path")
    return Path(text).absolute() if text and Path(text).is_file() else None


def file_behind(layer: QgsVectorLayer) -> File | None:
    """The layer's file, if it holds just what QGIS shows."""
    path, provider = path_of(layer), layer.dataProvider()
    if path is None or layer.isModified() or layer.crs() != provider.crs():
        return None
    if layer.fields().names() != provider.fields().names():  # joined or virtual fields
        return None
    suffix, parts = path.suffix.lower(), _source_parts(layer)
    if suffix == ".dxf" and (match := _CAD_LAYER_FILTER.fullmatch(layer.subsetString())):
        return File(path, (f"layer={match[1]}",))
    if layer.subsetString() or parts.get("layerId") or parts.get("vsiSuffix"):
        return None
    if suffix in _TABLES:
        return _table(layer, path, parts.get("layerName"))
    if suffix == ".dxf":
        return File(path)
    is_as_read = provider.name() == "ogr" and provider.encoding() in ("UTF-8", "System", "")
    if suffix not in _MAPS or not is_as_read or parts.get("geometryType"):
        return None
    if suffix not in (".gpkg", ".kml", ".kmz"):
        return File(path)
    return File(path, (f"layer={parts['layerName']}",)) if parts.get("layerName") else None


def _table(layer: QgsVectorLayer, path: Path, sheet: str | None) -> File | None:
    if layer.isSpatial():
        return None
    if layer.providerType() == "delimitedtext":
        query = QUrlQuery(QUrl(layer.source()))
        return None if any(map(query.hasQueryItem, _TEXT_CHOICES)) else File(path)
    if path.suffix.lower().startswith((".xls", ".ods")):
        return File(path, (f"sheet={sheet}",) if sheet else ())
    return File(path) if layer.dataProvider().encoding() in ("UTF-8", "System", "") else None


def _source_parts(layer: QgsMapLayer) -> dict[str, Any]:
    return QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
