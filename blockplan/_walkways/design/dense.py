"""Centre lines as many points, at any of which a link or a door may join."""

from collections.abc import Iterable

import numpy as np
import shapely
from scipy.sparse import csr_array
from shapely.geometry.base import BaseGeometry

from blockplan._model.graph import Place


class Dense:
    def __init__(self, lines: Iterable[BaseGeometry], spacing: float, stops: list[Place]) -> None:
        self.lines = shapely.segmentize(np.array(list(lines), object), spacing)
        points, line = shapely.get_coordinates(self.lines, return_index=True)
        self.points, number = np.unique([*points, *stops], axis=0, return_inverse=True)
        self.stops, number = number[len(points) :], number[: len(points)]
        self.edges = np.column_stack([number[:-1], number[1:]])[line[:-1] == line[1:]]
        self.line = line[:-1][line[:-1] == line[1:]]  # of each edge
        lengths = np.hypot(*np.diff(self.points[self.edges], axis=1)[:, 0].T)
        shape = (len(self.points),) * 2
        self.matrix = csr_array((np.maximum(lengths, 1e-9), self.edges.T), shape=shape)
