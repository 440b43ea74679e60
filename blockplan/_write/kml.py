"""KML and KMZ for Google Earth: a folder a layer, entities coloured by attraction."""

import zipfile
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring  # nosec B405 # only writes

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._write import layers
from blockplan._write.export import Export
from blockplan._write.fields import printable, records

# KML's colours are alpha, blue, green, red.
_COLOURS = {"walkways": "cce0e8ec", "centre_lines": "ff505050", "added_land": "6600d7ff"}
_COLOURS |= {"queues": "ccb8c47f", "new_paving": "cca55f0b", "lands": "33ffffff"}
_COLOURS |= {"rooms": "33ffffff", "spare_plots": "cce0e8ec"}
_OUTLINE = "ff303030"


def write_kml(export: Export, draft: Path, _target: Path) -> list[str]:
    draft.write_bytes(_document(export))
    return []


def write_kmz(export: Export, draft: Path, _target: Path) -> list[str]:
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", _document(export))
    return []


def _document(export: Export) -> bytes:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _named(root, "Document", export.layout.label)
    frames = layers.drawing_layers(export)
    # Google Earth writes the names of points only.
    entities = frames["entities"][["name", "geometry"]]
    if stands := export.layout.stands:
        entities = entities.assign(name=[str(stand.number) for stand in stands])
    frames["labels"] = entities.set_geometry(entities.representative_point())
    for name, frame in frames.items():
        folder = _named(document, "Folder", name)
        shapes = shapely.orient_polygons(layers.reprojected(frame, 4326).geometry.to_numpy())
        for i, (shape, fields) in enumerate(zip(shapes, records(frame), strict=True)):
            placemark = _named(folder, "Placemark", fields.pop("name", ""))
            _style(placemark, name, export.study.brief.attraction[i] if name == "entities" else 0)
            _fields(placemark, fields)
            _geometry(placemark, shape)
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True)


def _named(parent: Element, tag: str, name: str) -> Element:
    element = SubElement(parent, tag)
    _text(element, "name", name)
    return element


def _text(parent: Element, tag: str, value: object) -> None:
    SubElement(parent, tag).text = printable(str(value))


def _style(placemark: Element, layer: str, attraction: float) -> None:
    style = SubElement(placemark, "Style")
    if layer in ("labels", "doors"):
        _text(SubElement(style, "IconStyle"), "scale", 0.4 if layer == "doors" else 0)
        _text(SubElement(style, "LabelStyle"), "scale", 0 if layer == "doors" else 0.8)
    else:
        _text(SubElement(style, "LineStyle"), "color", _OUTLINE)
        _text(SubElement(style, "PolyStyle"), "color", _COLOURS.get(layer) or _heat(attraction))


def _heat(attraction: float) -> str:
    from blockplan._write.pictures.palette import attraction_colour

    red, green, blue = bytes.fromhex(attraction_colour(float(attraction))[1:])
    return f"cc{blue:02x}{green:02x}{red:02x}"


def _fields(placemark: Element, fields: dict[str, Any]) -> None:
    data = SubElement(placemark, "ExtendedData")
    for name, value in fields.items():
        if value is not None:
            _text(SubElement(data, "Data", name=printable(name)), "value", value)


def _geometry(parent: Element, shape: BaseGeometry) -> None:
    if shape.geom_type == "Polygon":
        polygon = SubElement(parent, "Polygon")
        for i, ring in enumerate(shapely.get_rings(shape)):
            _geometry(SubElement(polygon, "innerBoundaryIs" if i else "outerBoundaryIs"), ring)
    elif hasattr(shape, "geoms"):
        several = SubElement(parent, "MultiGeometry")
        for part in shape.geoms:
            _geometry(several, part)
    else:  # shapely and KML call points, lines and rings the same
        points = " ".join(f"{x:.10f},{y:.10f}" for x, y in shapely.get_coordinates(shape))
        _text(SubElement(parent, shape.geom_type), "coordinates", points)
