"""OpenStreetMap features from XML, Overpass JSON, PBF or tagged GeoJSON."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.wording import counted, listed
from blockplan._read.log import Log, unreadable_as_error
from blockplan._read.maps.crs import DEGREES, could_be_degrees, parse_crs, reproject
from blockplan._read.maps.gdal_formats import require_start
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.placing import flattened
from blockplan._read.maps.vector import read_layer
from blockplan._read.names import as_text
from blockplan._read.osm.assembly import assemble
from blockplan._read.osm.elements import Element, from_pbf, from_xml
from blockplan._read.source import Source, existing_file
from blockplan._read.text import decode
from blockplan._read.xml_tree import read_xml

_PAIR = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')


@dataclass(frozen=True, eq=False)
class Feature:
    shape: BaseGeometry
    tags: dict[str, str]
    is_cut: bool = False  # the file lacks some of its points

    @property
    def name(self) -> str:
        # A spreadsheet would run a name that starts as a formula does.
        return self.tags.get("name", "").lstrip("=+-@ ")

    @property
    def id(self) -> str:
        keys = ("@id", "osm_id", "osm_way_id", "id")
        return next((self.tags[key] for key in keys if key in self.tags), "")

    def has(self, key: str, *values: str) -> bool:
        """Whether the tag has one of the values or, if none is given, any but "no"."""
        return self.tags.get(key) in values if values else self.tags.get(key, "no") != "no"


def read_features(source: Source, log: Log) -> list[Feature]:
    """In degrees, and in an order that does not depend on the file's."""
    path = existing_file(source)
    log.record(path)
    if source.suffix not in (".osm", ".xml", ".pbf", ".geojson", ".json"):
        raise InputError(
            f"{source.label} is not an .osm, .pbf, .json or .geojson file. Export one."
        )
    with unreadable_as_error(source.label, "OpenStreetMap data"):
        features = _read(source, path, log)
    if not features:
        raise InputError(f"{source.label} has no tagged features. Export the park's area again.")
    if not could_be_degrees(shapely.total_bounds([feature.shape for feature in features])):
        remedy = source.how_to_set("crs", "EPSG:...")
        raise InputError(f"{source.label} is not in longitude and latitude. Use {remedy}.")
    return sorted(features, key=lambda feature: (feature.name, feature.shape.wkb))


def _read(source: Source, path: Path, log: Log) -> list[Feature]:
    if source.suffix == ".pbf":
        require_start(source, path, rb"\0\0..\n\tOSMHeader", "an OSM PBF file")
        return _assembled(source, from_pbf(path), "", log)
    if source.suffix in (".osm", ".xml"):
        root = read_xml(source, path, ("osm",), log)
        return _assembled(source, from_xml(root), root.text_of("remark"), log)
    document = json.loads(decode(path.read_bytes(), source, log))
    if isinstance(document, dict) and "elements" in document:
        return _assembled(source, document["elements"], document.get("remark", ""), log)
    return _features(flattened(read_layer(source, log)))


def _assembled(source: Source, elements: Iterable[Element], remark: str, log: Log) -> list[Feature]:
    if remark:
        log.warn(f"{source.label} may be incomplete. The server said: {as_text(remark)}")
    features, lost = [], []
    for tags, shape, is_cut in assemble(elements):
        if shape is None:
            lost.append(tags.get("name") or f"id {tags['osm_id']}")
        else:
            features.append(Feature(shape, _tags(tags), is_cut))
    remedy = "Export again with all their nodes, as Overpass does with 'out geom'."
    if lost and not features:
        raise InputError(f"{source.label} has features, but not where they are. {remedy}")
    if lost:
        what = f"{counted(len(lost), 'feature')} without coordinates ({listed(sorted(lost), 5)})"
        log.warn(f"{source.label}: left out {what}. {remedy}")
    return features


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
