"""KML, read here because GDAL would lose subfolders, and holes that share an element."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.wording import counted
from blockplan._read.log import Log
from blockplan._read.maps.layer import Layer, shape_array
from blockplan._read.names import as_text, folded
from blockplan._read.source import Source
from blockplan._read.xml_tree import Element, read_xml

_FOLDERS = ("Document", "Folder")
_SHAPES = ("Polygon", "LinearRing", "LineString", "Point", "Track")
_UNREAD = {"GroundOverlay": "image overlay", "PhotoOverlay": "photo", "Model": "3D model"}


def read_kml(source: Source, path: Path, log: Log) -> Layer:
    top = Element("", {}, 0, [read_xml(source, path, ("kml", *_FOLDERS), log)])
    if any(top.below("NetworkLink")):
        log.warn(f"{source.label} links to other files, which were not read.")
    for tag, count in Counter(element.tag for element in top.below(*_UNREAD)).items():
        log.warn(f"{source.label}: ignored {counted(count, _UNREAD[tag])}.")
    unnamed = source.path.stem if source.path else "Document"
    placemarks = [(trail or (unnamed,), one) for trail, one in _placemarks(top, ())]
    # Any folder may be chosen. If only one holds placemarks directly, no choice is needed.
    holders = list({folded(trail[-1]): trail[-1] for trail, _ in placemarks}.values())
    names = {folded(name): name for name in (*holders, *(n for t, _ in placemarks for n in t))}
    folders = list(names.values())
    is_plain = len(holders) == 1 and "layer" not in source.options
    chosen = folded(source.choose_layer(holders if is_plain else folders))
    own = [one for trail, one in placemarks if chosen in map(folded, trail)]
    attributes = pd.DataFrame(map(_attributes, own), index=range(len(own)), dtype=object)
    shapes = shape_array(_geometry(source, one) for one in own)
    return Layer(source, attributes, shapes, "EPSG:4326", siblings=tuple(folders))


def _placemarks(
    parent: Element, trail: tuple[str, ...]
) -> Iterator[tuple[tuple[str, ...], Element]]:
    """Each with the names of the folders above it."""
    for element in parent.below("Placemark", *_FOLDERS):
        if element.tag == "Placemark":
            yield trail, element
        else:
            name = as_text(element.text_of("name"))
            yield from _placemarks(element, (*trail, name) if name else trail)


def _attributes(placemark: Element) -> dict[str, str | None]:
    values = {"name": placemark.text_of("name")}
    if description := placemark.text_of("description"):
        values["description"] = description
    for item in placemark.below("Data", "SimpleData"):
        key, value = item.attributes.get("name", ""), item.text_of("value") or item.text.strip()
        key = "name" if key.lower() == "name" else key
        values[key] = values.get(key) or value
    return {key: value or None for key, value in values.items()}


def _geometry(source: Source, placemark: Element) -> BaseGeometry | None:
    try:
        shapes = [shape for element in placemark.below(*_SHAPES) for shape in _shapes(element)]
    except (ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"{source.label}, line {placemark.line}: '{placemark.text_of('name')}' has broken "
            "coordinates. Redraw or delete it."
        ) from error
    return shapely.GeometryCollection(shapes) if shapes[1:] else next(iter(shapes), None)


def _shapes(element: Element) -> list[BaseGeometry]:
    if element.tag == "Polygon":
        outer = _rings(element.all("outerBoundaryIs")) or _rings(element.all("LinearRing"))
        holes = _rings(element.all("innerBoundaryIs"))
        if len(outer) == 1:
            return [shapely.Polygon(outer[0], holes)]
        return [
            shapely.Polygon(ring, [h for h in holes if shapely.intersects_xy(disc, *h[0])])
            for ring, disc in zip(outer, map(shapely.Polygon, outer), strict=True)
        ]
    points = _points(element)
    if element.tag == "LinearRing":
        points += points[:1]
    if len(points) < 2 or element.tag == "Point":
        return [shapely.Point(point) for point in points]
    return [shapely.LineString(points)]


def _rings(sides: list[Element]) -> list[list[tuple[float, float]]]:
    rings = Element("", {}, 0, sides).below("LinearRing")
    return [points for points in map(_points, rings) if points]


def _points(element: Element) -> list[tuple[float, float]]:
    tuples = [one.text.split() for one in element.all("coord")]
    for one in element.all("coordinates"):
        tidy = re.sub(r"\s*,[ \t]*", ",", one.text)
        tuples += [text.strip(",").split(",") for text in tidy.split()]
    if any(len(numbers) > 3 for numbers in tuples):
        raise ValueError
    return [(float(x), float(y)) for x, y, *_ in tuples]
