"""A layout that the user gives: drawn by hand, existing, or exported earlier."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.plan import Source


@dataclass(frozen=True, eq=False)
class GivenLayout:
    label: str
    shapes: tuple[BaseGeometry | None, ...]  # in the programme's order and the site's metric CRS
    paving: BaseGeometry | None = None  # a `walkways` layer beside it
    paths: tuple[Path, ...] = ()  # the files that were read
    warnings: tuple[str, ...] = ()


def read_layout(source: Source, brief: Brief) -> GivenLayout:
    if isinstance(source, gpd.GeoDataFrame):
        layer, label = source, "Layout"
    else:
        name = "entities" if str(source).endswith(".gpkg") else None
        layer, label = gpd.read_file(source, layer=name), Path(source).stem
    layer = layer.to_crs(brief.site.crs) if brief.site.crs else layer
    shapes = dict(zip(layer["name"], layer.geometry, strict=True))
    return GivenLayout(label, tuple(map(shapes.get, brief.names)))
