"""A vector layer as its file has it, before any cleaning."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from blockplan._read.source import Source


@dataclass(frozen=True, eq=False)
class Layer:
    source: Source
    attributes: pd.DataFrame  # its index counts the file's features from 0
    shapes: np.ndarray  # a geometry or None a feature
    crs: Any = None  # what the file states, in any form that pyproj takes
    is_crs_assumed: bool = False  # GeoJSON that states none is meant to be in degrees
    unit: float | None = None  # metres in a drawing's unit, if it states one
    siblings: tuple[str, ...] = ()  # all the layers of its file

    @property
    def columns(self) -> list[str]:
        return [str(column) for column in self.attributes.columns]

    def rows(self) -> list[list[Any]]:
        """The attributes as plain values, None where one is missing."""
        cells = self.attributes.astype(object)
        return list(cells.where(cells.notna(), None).to_numpy().tolist())

    def subset(self, positions: Any) -> Layer:
        return replace(
            self, attributes=self.attributes.iloc[positions], shapes=self.shapes[positions]
        )

    def feature(self, position: int) -> str:
        """How messages name a feature."""
        return f"{self.source.label}, feature {self.attributes.index[position] + 1}"


def shape_array(shapes: Any) -> np.ndarray:
    return np.fromiter(shapes, dtype=object)
