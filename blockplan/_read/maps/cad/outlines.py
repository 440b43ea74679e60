"""A CAD item as a shape or as a label."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import shapely
from ezdxf import path
from ezdxf.acis import api as acis
from ezdxf.render import MeshBuilder
from shapely.geometry.base import BaseGeometry

from blockplan._read.maps.cad.document import unescaped

TEXTS = ("TEXT", "MTEXT", "ATTRIB")
_CURVES = ("LWPOLYLINE", "POLYLINE", "LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "HELIX")
_SOLIDS = ("REGION", "3DSOLID", "BODY", "SURFACE", "PLANESURFACE")
_SAG = 1e-5  # share of a curve's length by which its chords may leave it: 1 cm in a kilometre


class Label(NamedTuple):
    text: str
    height: float
    place: shapely.Point


def label_of(item: Any) -> Label:
    if item.dxftype() == "MTEXT":
        height, place = item.dxf.char_height, item.dxf.insert
        item.text = unescaped(item.text)
    else:
        height, place = item.dxf.height, item.ocs().to_wcs(item.get_placement()[1])
    return Label(unescaped(item.plain_text()), height, shapely.Point(place.x, place.y))


def shape_of(item: Any) -> BaseGeometry | None:
    """As seen from above. None for a kind that cannot be read; a broken item raises anything."""
    shape = _shape(item)
    if shape is not None and not np.isfinite(shapely.get_coordinates(shape)).all():
        raise ValueError
    return shape


def _shape(item: Any) -> BaseGeometry | None:
    kind = item.dxftype()
    if kind == "POINT":
        return shapely.Point(item.dxf.location.vec2)
    if kind in ("HATCH", "MPOLYGON"):
        area: BaseGeometry = shapely.Polygon()
        for ring in (_points(part) for one in path.from_hatch(item) for part in one.sub_paths()):
            area = area.symmetric_difference(_covered([ring]))
        return area
    if kind in ("SOLID", "TRACE", "3DFACE"):
        return _covered([item.wcs_vertices()])
    if kind == "WIPEOUT":
        return _covered([item.boundary_path_wcs()])
    if kind == "MLINE":
        points = [point.vec2 for point in item.get_locations()]
        return shapely.LineString(points + points[:1] * item.is_closed)
    if kind == "MESH":
        return _covered(MeshBuilder.from_mesh(item).faces_as_vertices())
    if kind == "POLYLINE" and (item.is_polygon_mesh or item.is_poly_face_mesh):
        return _covered(MeshBuilder.from_polyface(item).faces_as_vertices())
    if kind in _SOLIDS:
        return _flat_faced(item)
    if kind not in _CURVES:
        return None
    points = _points(path.make_path(item))
    return shapely.LineString(points) if len(points) > 1 else shapely.MultiPoint(points)


def _flat_faced(item: Any) -> BaseGeometry | None:
    """None for a solid with a hole or a curved edge, which ezdxf would read wrongly."""
    bodies = acis.load_dxf(item)
    shells = (shell for body in bodies for lump in body.lumps() for shell in lump.shells())
    faces = [face for shell in shells for face in shell.faces()]
    if not faces or any(len(face.loops()) != 1 for face in faces):
        return None
    edges = (one.edge for face in faces for one in face.loop.coedges())
    if any(edge.curve.type != "straight-curve" for edge in edges):
        return None
    meshes = (mesh for body in bodies for mesh in acis.mesh_from_body(body))
    return _covered(face for mesh in meshes for face in mesh.faces_as_vertices())


def _covered(rings: Iterable[Iterable[Any]]) -> BaseGeometry:
    flat = ([(point[0], point[1]) for point in ring] for ring in rings)
    polygons = [shapely.Polygon(ring) for ring in flat if len(set(ring)) > 2]
    valid = shapely.make_valid(np.array(polygons, object), method="structure", keep_collapsed=False)
    return shapely.union_all(valid)


def _points(outline: Any) -> list[tuple[float, float]]:
    if not len(outline):
        return []
    size = shapely.LineString([point.vec2 for point in outline.control_vertices()]).length
    points = [(point.x, point.y) for point in outline.flattening(max(size, 1e-9) * _SAG)]
    return [*points[:-1], points[0]] if outline.is_closed else points
