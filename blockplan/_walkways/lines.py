"""Turns a route of short steps into a line that someone would draw."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

_BEND = np.linspace(0, 1, 7)[:, None]


def straightened(points: np.ndarray, space: BaseGeometry) -> np.ndarray:
    """From each corner, on to the last point that can be seen from it."""
    kept = [0]
    while kept[-1] < len(points) - 1:
        ahead = points[kept[-1] + 1 :]
        sights = shapely.linestrings(np.stack(np.broadcast_arrays(points[kept[-1]], ahead), axis=1))
        visible = np.flatnonzero(shapely.contains_properly(space, sights))
        kept.append(kept[-1] + 1 + (int(visible[-1]) if len(visible) else 0))
    return points[kept]


def rounded(points: np.ndarray, space: BaseGeometry, reach: float) -> np.ndarray:
    """Each corner as the widest curve, up to `reach` along either leg, that stays in the space."""
    parts = [points[:1]]
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        legs = np.array([before - corner, after - corner])
        lengths = np.maximum(np.hypot(*legs.T), 1e-9)
        parts.append(corner[None])
        for share in (1, 0.5, 0.25):
            start, end = corner + legs * (share * np.minimum(reach / lengths, 0.48))[:, None]
            curve = (1 - _BEND) ** 2 * start + 2 * _BEND * (1 - _BEND) * corner + _BEND**2 * end
            if shapely.contains_properly(space, shapely.LineString(curve)):
                parts[-1] = curve
                break
    return np.concatenate([*parts, points[-1:]])
