"""Cross-sections: how far a polygon reaches to either side of a line."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry


class Sections:
    def __init__(self, polygon: BaseGeometry) -> None:
        self._polygon = polygon
        shapely.prepare(polygon)
        rings = shapely.get_rings(shapely.get_parts(polygon))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        self._sides = np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]
        self._tree = shapely.STRtree(shapely.linestrings(self._sides))

    def reach(self, points: np.ndarray, across: np.ndarray, most: np.ndarray) -> np.ndarray:
        """For each point, the metres along its unit vector and against it. NaN off the polygon."""
        cuts = np.stack([points - across * most[:, None], points + across * most[:, None]], axis=1)
        cut, side = self._tree.query(shapely.linestrings(cuts))
        start, along = self._sides[side, 0] - points[cut], np.diff(self._sides[side], axis=1)[:, 0]
        with np.errstate(divide="ignore", invalid="ignore"):
            slant = _cross(across[cut], along)
            metres, share = _cross(start, along) / slant, _cross(start, across[cut]) / slant
        reach = np.column_stack([most, most]).astype(float)
        is_hit = (share >= 0) & (share <= 1)
        np.minimum.at(reach, (cut[is_hit], (metres[is_hit] < 0).astype(int)), abs(metres[is_hit]))
        reach[~shapely.contains_xy(self._polygon, *points.T)] = np.nan
        return reach


def normals(directions: np.ndarray) -> np.ndarray:
    lengths = np.maximum(np.hypot(*directions.T), 1e-9)
    return np.asarray(directions[:, ::-1] * [-1, 1] / lengths[:, None])


def sideways(reach: np.ndarray, half: np.ndarray) -> np.ndarray:
    """How far to move along the normal to have `half` on both sides, or else equal room."""
    left, right = np.nan_to_num(reach).T
    fits = np.minimum(half, (left + right) / 2)
    return np.asarray(np.maximum(fits - right, 0) - np.maximum(fits - left, 0))


def _cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.asarray(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0])
