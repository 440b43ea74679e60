"""OpenStreetMap features from XML, PBF or tagged GeoJSON."""

from __future__ import annotations

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pyogrio
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._read.log import Log, unreadable_as_error
from blockplan._read.maps.crs import DEGREES, could_be_degrees, parse_crs, reproject
from blockplan._read.maps.gdal_formats import as_layer, plainly_named, read_xml, require_start
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.placing import flattened
from blockplan._read.maps.vector import read_layer
from blockplan._read.names import as_text
from blockplan._read.offline import gdal_options
from blockplan._read.source import Source, existing_file

_PAIR = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')
_KINDS = ("node", "way", "relation")


@dataclass(frozen=True, eq=False)
class Feature:
    shape: BaseGeometry
    tags: dict[str, str]

    @property
    def name(self) -> str:
        # A spreadsheet would run a name that starts as a formula does.
        return self.tags.get("name", "").lstrip("=+-@ ")

    @property
    def id(self) -> str:
        return next(
            (self.tags[k] for k in ("@id", "osm_id", "osm_way_id", "id") if k in self.tags), ""
        )

    def has(self, key: str, *values: str) -> bool:
        """Whether the tag has one of the values or, if none is given, any but "no"."""
        return self.tags.get(key) in values if values else self.tags.get(key, "no") != "no"


def read_features(source: Source, log: Log) -> list[Feature]:
    """In degrees, and in an order that does not depend on the file's."""
    path = existing_file(source)
    log.record(path)
    if source.suffix in (".osm", ".xml", ".pbf"):
        with unreadable_as_error(source.label, "OpenStreetMap data"):
            layers = _osm_layers(source, path, log)
    elif source.suffix in (".geojson", ".json"):
        layers = [read_layer(source, log)]
    else:
        raise InputError(f"{source.label} is not an .osm, .pbf or .geojson file. Export one.")
    features = [feature for layer in layers for feature in _features(flattened(layer))]
    if not features:
        raise InputError(f"{source.label} has no tagged features. Export the park's area again.")
    if not could_be_degrees(shapely.total_bounds([feature.shape for feature in features])):
        remedy = source.how_to_set("crs", "EPSG:...")
        raise InputError(f"{source.label} is not in longitude and latitude. Use {remedy}.")
    return sorted(features, key=lambda feature: (feature.name, feature.shape.wkb))


def _osm_layers(source: Source, path: Path, log: Log) -> list[Layer]:
    with tempfile.TemporaryDirectory() as folder:
        if source.suffix == ".pbf":
            require_start(source, path, rb"\0\0..\n\tOSMHeader", "an OSM PBF file")
        else:
            root, path = read_xml(source, path, "osm", log), Path(folder, "ordered.osm")
            ElementTree.ElementTree(_ordered(root)).write(path, "utf-8", xml_declaration=True)
        # The custom index refuses the negative ids of features that are not yet uploaded.
        options = {"OSM_USE_CUSTOM_INDEXING": "NO", "CPL_TMPDIR": folder}
        with plainly_named([path]) as name, gdal_options(options):
            return [
                as_layer(source, pyogrio.read_dataframe(name, layer=layer, on_invalid="fix"))
                for layer in ("points", "lines", "multipolygons")
            ]


def _ordered(root: ElementTree.Element) -> ElementTree.Element:
    """GDAL needs nodes before ways. Overpass may put them last, or inside the ways."""
    kept: dict[tuple[int, int], ElementTree.Element] = {}
    for element in root:
        if element.tag in _KINDS and element.get("action") != "delete":
            key = _KINDS.index(element.tag), int(element.attrib["id"])
            kept[key] = max(kept.get(key, element), element, key=len)
    for point in root.iterfind("way/nd[@lat][@ref]"):
        place = {"id": point.attrib["ref"], "lat": point.attrib["lat"], "lon": point.attrib["lon"]}
        kept.setdefault((0, int(place["id"])), ElementTree.Element("node", place))
    ordered = ElementTree.Element("osm", version="0.6")
    ordered.extend(kept[key] for key in sorted(kept))
    return ordered


def _features(layer: Layer) -> list[Feature]:
    crs, _ = parse_crs(layer.source.options.get("crs", layer.crs), layer.source.label)
    shapes, columns = reproject(layer.shapes, crs, DEGREES), layer.columns
    features = (
        Feature(shape, _tags(dict(zip(columns, row, strict=True))))
        for shape, row in zip(shapes, layer.rows(), strict=True)
        if shape is not None and not shape.is_empty
    )
    return [feature for feature in features if feature.tags]


def _tags(properties: dict[str, Any]) -> dict[str, str]:
    """Tags are columns, a nested object, or GDAL's text of "key"=>"value" pairs."""
    tags = {key: value for key, value in properties.items() if value is not None}
    for key in ("tags", "other_tags", "all_tags"):
        nested = tags.pop(key, None)
        if isinstance(nested, str):
            nested = {k: re.sub(r"\\(.)", r"\1", v) for k, v in _PAIR.findall(nested)}
        tags |= nested if isinstance(nested, dict) else {}
    return {key: text for key, value in tags.items() if (text := as_text(value))}
