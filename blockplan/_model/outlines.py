"""Measures of one outline, which may have been drawn by hand or been through a reprojection."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.tolerances import HAIR, NOISE, ON_LINE, WOBBLE

_LEAST_ANGLE = -82.5  # not -90, where the many sites that run due north would tip either way
_NEARLY = 5.0  # degrees: the edges of an old square are this far out
_LEAST_TURN = 0.1  # radians; a gentler bend is part of a curve


def noise(grid: Grid) -> float:
    """The noise in metres, kept well below a block however small that is."""
    return min(NOISE, grid.cell_size / 20)


def count_corners(shape: BaseGeometry) -> int:
    """The turns of the outer walls."""
    count = 0
    for wall in shapely.get_exterior_ring(shapely.get_parts(shape)):
        steps = np.diff(shapely.get_coordinates(wall), axis=0)
        steps = steps[np.hypot(*steps.T) > NOISE]
        headings = np.arctan2(steps[:, 1], steps[:, 0])
        turns = (headings - np.roll(headings, 1) + math.pi) % math.tau - math.pi
        count += int(np.count_nonzero(np.abs(turns) > _LEAST_TURN))
    return count


def main_axis(boundary: BaseGeometry) -> float:
    """Degrees anticlockwise from east of the longer side of the smallest enclosing rectangle."""
    hull = boundary.convex_hull.simplify(ON_LINE)
    corners = (shapely.get_coordinates(hull) - hull.bounds[:2]) @ [1, 1j]
    edges = np.diff(corners)
    turned = corners / (edges / abs(edges))[:, None]
    along, across = np.ptp(turned.real, axis=1), np.ptp(turned.imag, axis=1)
    # Two edges often give rectangles of just the same area, so the longer edge decides.
    best = (abs(edges) * (along * across <= (1 + HAIR) * min(along * across))).argmax()
    lengths = np.array([along[best], across[best]])
    angles = np.angle(edges[best], deg=True) + [0, 90]
    # Of the axis's two directions always the same one, or rounding would move the grid's origin.
    angles = (angles - _LEAST_ANGLE) % 180 + _LEAST_ANGLE
    return float(min(angles[lengths > lengths.max() - NOISE], key=abs))


def axis_of_walls(shapes: Sequence[BaseGeometry | None], about: float) -> float:
    """The median direction, by length, of the walls that run nearly along or across `about`. So a
    corner that is a little out does not turn the whole plan."""
    rings = shapely.get_rings(shapely.get_parts([shape for shape in shapes if shape]))
    walls = np.concatenate([np.diff(r.simplify(WOBBLE).coords, axis=0) for r in rings]) @ [1, 1j]
    turns = (np.angle(walls, deg=True) - about + 45) % 90 - 45
    walls, turns = walls[abs(turns) < _NEARLY], turns[abs(turns) < _NEARLY]
    if not len(walls):
        return about
    return about + float(np.quantile(turns, 0.5, weights=abs(walls), method="inverted_cdf"))


def sides_of(shape: BaseGeometry) -> tuple[float, float]:
    """Of the smallest rectangle round it, the longer first."""
    left, bottom, _, _ = shape.bounds  # far from the origin, GEOS loses digits
    corners = shapely.get_coordinates(translate(shape, -left, -bottom).oriented_envelope)
    sides = np.hypot(*np.diff(corners[:3], axis=0).T)
    return float(sides.max(initial=0)), float(sides.min()) if len(sides) > 1 else 0.0


def is_same_outline(a: BaseGeometry, b: BaseGeometry) -> bool:
    difference = shapely.make_valid(a).symmetric_difference(b)
    return bool(difference.buffer(-NOISE).is_empty)


def whole_blocks(grid: Grid, shape: BaseGeometry) -> BaseGeometry | None:
    """The shape in exact block coordinates, or None if its walls leave the grid's lines."""
    outline = grid.to_blocks(shape)
    for ring in shapely.get_rings(shapely.get_parts(outline)):
        points = shapely.get_coordinates(ring)
        is_off_grid = np.abs(points - points.round()).max() > noise(grid) / grid.cell_size
        if is_off_grid or np.diff(points.round(), axis=0).all(axis=1).any():
            return None
    return shapely.transform(outline, np.round)


def in_blocks(brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry]) -> list[BaseGeometry]:
    """Block coordinates without noise, which would tip ties between bands of distance."""
    outlines = []
    for entity, shape in zip(brief.entities, shapes, strict=True):
        if entity.fixed is None:
            outlines.append(whole_blocks(grid, shape) or grid.to_blocks(shape))
        else:
            is_in_place = shape is entity.fixed or is_same_outline(shape, entity.fixed)
            outlines.append(grid.to_blocks(entity.fixed if is_in_place else shape))
    return outlines


def covered_blocks(outline: BaseGeometry, window: tuple[slice, slice]) -> np.ndarray:
    """Which blocks of a window (rows, columns) have their centre in the outline."""
    rows, columns = np.ogrid[window]
    return shapely.contains_xy(outline, columns + 0.5, rows + 0.5)
