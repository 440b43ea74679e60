"""Clean geometry from what people draw."""

from collections.abc import Iterable

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.wording import counted
from blockplan._read.log import Log
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.linework import closed_up

POINTS, LINES, POLYGONS = 0, 1, 2
SNAP = 0.01  # metres within which the ends of lines count as meeting


def parts(shape: BaseGeometry | None, dimension: int) -> list[BaseGeometry]:
    """The single points, lines or polygons in a geometry, however they are nested."""
    if shape is None or shape.is_empty:
        return []
    if hasattr(shape, "geoms"):
        return [part for member in shape.geoms for part in parts(member, dimension)]
    return [shape] if shapely.get_dimensions(shape) == dimension else []


def in_order(shapes: Iterable[BaseGeometry]) -> list[BaseGeometry]:
    """Distinct geometries in an order that does not depend on the file's."""
    distinct = {shape.wkb: shape for shape in map(shapely.normalize, shapes)}
    return sorted(distinct.values(), key=lambda shape: (shape.bounds, shape.wkb))


def merged(polygons: Iterable[BaseGeometry]) -> BaseGeometry:
    pieces = in_order(part for polygon in polygons for part in parts(polygon, POLYGONS))
    return shapely.union_all(pieces).normalize() if pieces else shapely.Polygon()


def mended(polygon: BaseGeometry) -> BaseGeometry:
    if polygon.is_valid:
        return polygon
    return merged([shapely.make_valid(polygon, method="structure", keep_collapsed=False)])


def repaired(polygons: list[BaseGeometry], place: str, log: Log) -> list[BaseGeometry]:
    if not all(polygon.is_valid for polygon in polygons):
        log.warn(f"{place}: the outline crosses or touches itself, and was repaired.")
    return [part for polygon in polygons for part in parts(mended(polygon), POLYGONS)]


def is_ring(line: BaseGeometry, open_share: float = 0.0) -> bool:
    """Whether a line ends where it starts, but for a gap of this share of its length."""
    gap = max(SNAP, open_share * line.length)
    points = shapely.get_coordinates(line)
    return len(points) > 3 and bool(np.hypot(*(points[0] - points[-1])) <= gap)


def filled(rings: Iterable[BaseGeometry], place: str, log: Log) -> list[BaseGeometry]:
    """The ground inside closed lines. As in a CAD hatch, a ring inside another is a hole."""
    discs = in_order(merged(repaired([shapely.Polygon(r.coords)], place, log)) for r in rings)
    discs = sorted((disc for disc in discs if disc.area), key=lambda disc: -disc.area)
    if not discs:
        return []
    outer, inner = shapely.STRtree(discs).query(discs, "contains_properly")
    if len(inner):
        holes = counted(len(set(inner)), "closed line")
        log.warn(f"{place}: {holes} inside another, read as a hole or an island.")
    depth = np.bincount(inner, minlength=len(discs))
    return [
        disc.difference(merged(discs[hole] for hole in inner[outer == position]))
        for position, disc in enumerate(discs)
        if depth[position] % 2 == 0
    ]


def joined(lines: list[BaseGeometry]) -> list[BaseGeometry]:
    """Joins lines that meet end to end, and turns any that enclose ground into closed lines."""
    rings = [line for line in lines if is_ring(line)]
    pieces = in_order(line for line in lines if not is_ring(line))
    if not pieces:
        return rings
    points = [shapely.get_coordinates(piece) for piece in pieces]
    ends = np.concatenate([line[[0, -1]] for line in points])
    tips = shapely.points(ends)
    tip, neighbour = shapely.STRtree(tips).query(tips, "dwithin", SNAP)
    first = np.arange(len(ends))  # ends that nearly meet all move to the first of them
    np.minimum.at(first, tip, neighbour)
    for line, pair in zip(points, ends[first].reshape(-1, 2, 2), strict=True):
        line[[0, -1]] = pair
    merged = parts(shapely.line_merge(shapely.MultiLineString(points)), LINES)
    rings += filter(is_ring, merged)
    closed, loose = closed_up([line for line in merged if not is_ring(line)], rings, SNAP)
    return rings + closed + loose


def outline(layer: Layer, position: int, log: Log) -> BaseGeometry:
    """One feature's polygon, drawn as such or as a closed line. Empty if it has none."""
    shape, place = layer.shapes[position], layer.feature(position)
    polygons = repaired(parts(shape, POLYGONS), place, log)
    return merged(polygons or filled(filter(is_ring, joined(parts(shape, LINES))), place, log))
