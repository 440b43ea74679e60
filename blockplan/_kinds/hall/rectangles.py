"""Arrays of rectangles, each (left, top, right, bottom) in blocks."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from blockplan._model.tolerances import HAIR

NONE = np.zeros((0, 4))


def sides(rectangles: np.ndarray) -> np.ndarray:
    """Along x and along y."""
    return rectangles[..., 2:] - rectangles[..., :2]


def shared(these: np.ndarray, those: np.ndarray) -> np.ndarray:
    """[one of these, one of those]: their common part. A side is negative if they have none."""
    low = np.maximum(these[:, None, :2], those[:, :2])
    return np.concatenate([low, np.minimum(these[:, None, 2:], those[:, 2:])], axis=2)


def grown(rectangles: np.ndarray, by: float | np.ndarray) -> np.ndarray:
    """On every side. One that shrinks stops at its centre line."""
    low, high = rectangles[..., :2], rectangles[..., 2:]
    middles = (low + high) / 2
    return np.concatenate([np.minimum(low - by, middles), np.maximum(high + by, middles)], axis=-1)


def nearest_point(rectangles: np.ndarray, point: np.ndarray) -> np.ndarray:
    points = np.clip(point, rectangles[:, :2], rectangles[:, 2:])
    return np.asarray(points[np.hypot(*(points - point).T).argmin()])


def pieces(rectangles: np.ndarray, width: float) -> np.ndarray:
    """Numbers them, alike where a square of this width can slide from one to the other."""
    is_open = sides(shared(rectangles, rectangles)).min(axis=2) >= width
    return np.asarray(connected_components(is_open, directed=False)[1])


def overlaps(these: np.ndarray, those: np.ndarray) -> np.ndarray:
    """For each of these, whether it has some floor in common with any of those."""
    return np.asarray((sides(shared(these, those)).min(axis=2) > HAIR).any(axis=1))
