"""The ground that loose lines enclose, whether they meet end to end, in a T or along an edge."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points


def faces_of(lines: list[BaseGeometry], snap: float) -> list[BaseGeometry]:
    """An end counts as meeting a line that it comes within `snap` of."""
    if not lines:
        return []
    ends = shapely.points(np.concatenate([shapely.get_coordinates(one)[[0, -1]] for one in lines]))
    links = []
    for end, near in shapely.STRtree(lines).query(ends, "dwithin", snap).T:
        is_own = end // 2 == near  # each line has two ends, and one may meet the other
        if not (is_own and lines[near].is_closed):
            target = ends[end ^ 1] if is_own else lines[near]
            tip, foot = shapely.get_coordinates(nearest_points(ends[end], target))
            if 0 < (gap := np.hypot(*(foot - tip))) <= snap:
                # A little beyond, so that rounding cannot leave it short.
                links.append(shapely.LineString([tip, foot + (foot - tip) / gap * snap / 100]))
    noded = shapely.union_all([*lines, *links], grid_size=snap / 1e4)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    return [face for face in faces if not face.buffer(-snap).is_empty]


def closed_up(
    loose: list[BaseGeometry], rings: list[BaseGeometry], snap: float
) -> tuple[list[BaseGeometry], list[BaseGeometry]]:
    """The outlines that loose lines enclose, alone or against `rings`, and the lines left over."""
    faces = faces_of(loose, snap)
    if rings and (rest := off_the_edges(loose, faces, snap)):
        insides = [shapely.make_valid(shapely.Polygon(ring.coords)) for ring in rings]
        taken = shapely.union_all([*faces, *insides])
        others = faces_of([*loose, *rings], snap)
        faces += [
            face
            for face in others
            if not taken.intersects(face.point_on_surface())
            and len(off_the_edges(rest, [face], snap)) < len(rest)
        ]
    closed = [shapely.LineString(face.exterior.coords) for face in faces]
    return closed, off_the_edges(loose, faces, snap)


def off_the_edges(
    lines: list[BaseGeometry], faces: list[BaseGeometry], snap: float
) -> list[BaseGeometry]:
    """The lines that run along the edge of a face for less than half their length."""
    if not faces:
        return lines
    edges = shapely.union_all(shapely.boundary(faces)).buffer(snap, quad_segs=1)
    return [line for line in lines if line.intersection(edges).length < line.length / 2]
