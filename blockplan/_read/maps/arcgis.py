"""The JSON of ArcGIS servers and exports."""

import json
import tempfile
from pathlib import Path
from typing import Any

from blockplan._errors import InputError
from blockplan._read.log import Log
from blockplan._read.maps.gdal_formats import as_layer, read_frame
from blockplan._read.maps.layer import Layer
from blockplan._read.source import Source

_KINDS = {"rings": "Polygon", "paths": "Polyline", "points": "Multipoint", "x": "Point"}
_CURVES = {"curveRings", "curvePaths"}


def is_arcgis_json(document: Any) -> bool:
    if not isinstance(document, dict) or "type" in document:
        return False
    return bool({"features", "layers", "featureSet", *_KINDS} & set(document))


def read_arcgis_json(source: Source, document: dict[str, Any], log: Log) -> Layer:
    """GDAL reads a copy that has only the shapes, so that it finds no link to follow."""
    if "layers" in document:
        named = {
            str(one.get("layerDefinition", one).get("name", one.get("id", number))): one
            for number, one in enumerate(document["layers"])
        }
        document = document | named[source.choose_layer(list(named))]
    document = document | document.get("featureSet", {})
    if document.get("exceededTransferLimit"):
        log.warn(f"{source.label} is only the first page of what its server has. Export the rest.")
    features = document.get("features", [{"attributes": {}, "geometry": document}])
    shapes = [feature.get("geometry") or {} for feature in features]
    if any(_CURVES & set(shape) for shape in shapes):
        raise InputError(f"{source.label} has true curves. Export it without, or as a geodatabase.")
    kind = next(
        (kind for shape in shapes for key, kind in _KINDS.items() if key in shape), "Polygon"
    )
    systems = (one.get("spatialReference") for one in (document, *shapes))
    plain: dict[str, Any] = {
        "geometryType": f"esriGeometry{kind}",
        "spatialReference": next(filter(None, systems), {}),
        "fields": [],
        "features": [{"attributes": {}, "geometry": shape or None} for shape in shapes],
    }
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "map.json")).write_text(json.dumps(plain), encoding="utf-8")
        frame = read_frame(copy)
    rows = [feature.get("attributes") or {} for feature in features]
    for key in dict.fromkeys(key for row in rows for key in row if key != "geometry"):
        frame[key] = [row.get(key) for row in rows]
    return as_layer(source, frame)
