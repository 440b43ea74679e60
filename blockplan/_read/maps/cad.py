"""DXF drawings: the outlines on one CAD layer, named by the text that stands in them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._read.log import Log
from blockplan._read.maps.layer import Layer, shape_array
from blockplan._read.source import Source
from blockplan._read.units import LENGTHS

# The codes of the header variable $INSUNITS.
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 21: "usft"}
_CURVES = ("LWPOLYLINE", "POLYLINE", "LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_DEEPEST_BLOCK = 8


def read_dxf(source: Source, path: Path, log: Log) -> Layer:
    import ezdxf

    drawing = ezdxf.readfile(path, encoding=source.options.get("encoding"))
    drawn: dict[str, list[BaseGeometry]] = defaultdict(list)
    texts = []
    for cad_layer, item in _items(drawing.modelspace()):
        if item.dxftype() in ("TEXT", "MTEXT", "ATTRIB"):
            texts.append(_text(item))
        elif (shape := _shape(item)) is not None:
            drawn[cad_layer].append(shape)
    chosen = source.choose_layer(sorted(drawn))
    shapes = _without_hatched_twins(drawn[chosen])
    names = [_label(shape, texts) or chosen for shape in shapes]
    # Before R2000 a drawing had no units, and ezdxf fills in a default.
    has_units = (drawing.loaded_dxfversion or "") >= "AC1015"
    code = drawing.header.get("$INSUNITS", 0) if has_units else 0
    return Layer(
        source,
        pd.DataFrame({"name": names, "layer": chosen}),
        shape_array(shapes),
        unit=LENGTHS[_UNITS[code]] if code in _UNITS else None,
        siblings=tuple(drawn),
    )


def _items(items: Iterable[Any], parent: str = "0", depth: int = 0) -> Iterator[tuple[str, Any]]:
    """Each item with its layer. In an inserted block, layer 0 stands for that of the insert."""
    for item in items:
        own = item.dxf.get("layer", "0") if item.dxf.is_supported("layer") else "0"
        cad_layer = parent if own == "0" else own
        if item.dxftype() != "INSERT":
            yield cad_layer, item
        elif depth < _DEEPEST_BLOCK:
            for copy in item.multi_insert() if item.mcount > 1 else [item]:
                yield from _items([*copy.attribs, *copy.virtual_entities()], cad_layer, depth + 1)


def _shape(item: Any) -> BaseGeometry | None:
    from ezdxf import path

    kind = item.dxftype()
    if kind == "POINT":
        return shapely.Point(item.dxf.location.vec2)
    if kind in ("HATCH", "MPOLYGON"):
        rings = [_points(part) for outline in path.from_hatch(item) for part in outline.sub_paths()]
        filled = [shapely.make_valid(shapely.Polygon(ring)) for ring in rings if len(ring) > 2]
        area: BaseGeometry = shapely.Polygon()
        for polygon in filled:
            area = area.symmetric_difference(polygon)
        return area
    is_mesh = kind == "POLYLINE" and (item.is_polygon_mesh or item.is_poly_face_mesh)
    if kind not in _CURVES or is_mesh:
        return None
    points = _points(path.make_path(item))
    return shapely.LineString(points) if len(points) > 1 else None


def _points(outline: Any) -> list[tuple[float, float]]:
    if not len(outline):
        return []
    size = shapely.LineString([point.vec2 for point in outline.control_vertices()]).length
    points = [(point.x, point.y) for point in outline.flattening(max(size, 1e-9) * 1e-5)]
    return [*points[:-1], points[0]] if outline.is_closed else points


def _without_hatched_twins(shapes: list[BaseGeometry]) -> list[BaseGeometry]:
    """A filled outline is drawn twice: as a hatch, and as the lines around it."""
    edges = shapely.union_all([shape.boundary for shape in shapes if shape.area])
    if edges.is_empty:
        return shapes
    near = edges.buffer(edges.length * 1e-6)
    shapely.prepare(near)
    return [shape for shape in shapes if shape.area or not (shape.length and near.covers(shape))]


def _text(item: Any) -> tuple[str, float, shapely.Point]:
    from ezdxf import decode_dxf_unicode

    if item.dxftype() == "MTEXT":
        height, place = item.dxf.char_height, item.dxf.insert
    else:
        height, place = item.dxf.height, item.ocs().to_wcs(item.get_placement()[1])
    return decode_dxf_unicode(item.plain_text()), height, shapely.Point(place.x, place.y)


def _label(shape: BaseGeometry, texts: list[tuple[str, float, shapely.Point]]) -> str:
    """The largest text inside an outline."""
    if shape.is_closed and shapely.get_num_points(shape) > 3:
        shape = shapely.Polygon(shape.coords)
    if not texts or not shape.area:
        return ""
    inside = shapely.contains(shapely.make_valid(shape), [place for _, _, place in texts])
    ranked = [(-text[1], -text[2].y, text[0]) for text, i in zip(texts, inside, strict=True) if i]
    return min(ranked)[2] if ranked else ""
