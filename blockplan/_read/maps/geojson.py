"""GeoJSON, read here because GDAL would fetch a linked CRS and turn text into dates."""

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._read.log import Log
from blockplan._read.maps.arcgis import is_arcgis_json, read_arcgis_json
from blockplan._read.maps.layer import Layer, shape_array
from blockplan._read.source import Source
from blockplan._read.text import decode

_LANGUAGE = re.compile(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8})*")


def read_geojson(source: Source, path: Path, log: Log) -> Layer:
    document = json.loads(decode(path.read_bytes(), source, log))
    if is_arcgis_json(document):
        return read_arcgis_json(source, document, log)
    features = _features(source, document)
    attributes = pd.DataFrame(
        [_in_languages(feature.get("properties") or {}) for feature in features],
        index=range(len(features)),
        dtype=object,
    )
    shapes = shape_array(
        _shape(feature.get("geometry"), f"{source.label}, feature {number}")
        for number, feature in enumerate(features, 1)
    )
    stated = document.get("crs")
    if not stated:
        return Layer(source, attributes, shapes, "EPSG:4326", is_crs_assumed=True)
    details = stated.get("properties", {}) if isinstance(stated, dict) else {"name": stated}
    return Layer(source, attributes, shapes, details.get("name") or details.get("code") or "a link")


def _in_languages(properties: dict[str, Any]) -> dict[str, Any]:
    """IMDF gives a name in several languages. English, or else the first, is `name`, and each is
    also a column such as `name:de`."""
    flat = dict(properties)
    for key, value in properties.items():
        is_label = isinstance(value, dict) and value and ("name" in key.lower() or key == "title")
        if is_label and all(
            _LANGUAGE.fullmatch(tag) and isinstance(t, str) for tag, t in value.items()
        ):
            flat[key] = value[min(value, key=lambda tag: not tag.lower().startswith("en"))]
            flat |= {f"{key}:{tag}": text for tag, text in value.items() if len(value) > 1}
    return flat


def _features(source: Source, document: Any) -> list[dict[str, Any]]:
    if isinstance(document, dict):
        if document.get("type") == "FeatureCollection":
            return list(document.get("features") or [])
        if document.get("type") == "Feature":
            return [document]
        if "coordinates" in document or "geometries" in document:
            return [{"geometry": document}]
        if "elements" in document:
            raise InputError(
                f"{source.label} is Overpass JSON. Turn it into a plan with blockplan import."
            )
    raise InputError(f"{source.label} is neither GeoJSON nor ArcGIS JSON. Export it as GeoJSON.")


def _shape(geometry: Any, place: str) -> BaseGeometry | None:
    if not geometry or not (geometry.get("coordinates") or geometry.get("geometries")):
        return None
    try:
        return shapely.geometry.shape(geometry)
    except (ValueError, TypeError, LookupError, shapely.errors.ShapelyError) as error:
        raise InputError(f"{place} has a broken outline ({error}). Redraw or delete it.") from error
