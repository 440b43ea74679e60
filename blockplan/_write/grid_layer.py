"""The block grid as a GeoPackage layer, for a look at it before solving."""

import re
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from blockplan._errors import OutputError
from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._write import layers, package_tables

DISK_ERRORS = (OSError, DataSourceError, DataLayerError)
_LAYER = "grid"
_OWN = re.compile(rf"{_LAYER}|(gpkg|rtree|sqlite)_.*")
_KINDS = np.array(["", "usable", "fixed", "water", "excluded", "unusable"])
_MOST_SINGLE_BLOCKS = 250_000  # beyond this, neighbours of one kind are joined


def refuse_other_layers(target: Path) -> None:
    if target.suffix.lower() != ".gpkg" or not target.exists():
        return
    package_tables.users_layers(target)  # refuses one that is in use or unsound
    others = sorted(name for name in package_tables.tables_in(target) if not _OWN.fullmatch(name))
    if others:
        raise OutputError(
            f"{target} has other layers ({', '.join(others)}), which would be lost. "
            "Write the grid to a file of its own."
        )


def write(brief: Brief, grid: Grid, draft: Path) -> None:
    from rasterio.features import shapes

    kinds = _kinds(brief, grid)
    if np.count_nonzero(kinds) <= _MOST_SINGLE_BLOCKS:
        y, x = np.nonzero(kinds)
        blocks, codes = shapely.box(x, y, x + 1, y + 1), kinds[y, x]
    else:
        traced = list(shapes(kinds, mask=kinds > 0))
        blocks = [shapely.geometry.shape(outline) for outline, _ in traced]
        codes = np.array([code for _, code in traced], dtype=int)
    placed = shapely.transform(blocks, partial(_on_map, grid), interleaved=False)
    frame = layers.layer(brief.site, list(placed)).assign(kind=_KINDS[codes])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pyogrio")  # a floor plan rightly has no CRS
        frame = layers.in_site_crs(frame, brief.site)
        # Older QGIS warns of later versions of the standard.
        pyogrio.write_dataframe(frame, draft, _LAYER, "GPKG", dataset_options={"VERSION": "1.2"})


def _on_map(grid: Grid, columns: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    a, b, c, d, e, f = tuple(grid.transform)[:6]
    return a * columns + b * rows + c, d * columns + e * rows + f


def _kinds(brief: Brief, grid: Grid) -> np.ndarray:
    """A position in _KINDS for each block. One that is not usable goes by its centre."""
    site, (rows, columns) = brief.site, np.indices(grid.usable.shape) + 0.5
    x, y = _on_map(grid, columns, rows)
    fixed = shapely.union_all([entity.fixed for entity in brief.entities])
    on_site = shapely.contains_xy(site.boundary, x, y)
    tests = [
        grid.usable,
        shapely.contains_xy(fixed, x, y),
        on_site & ~grid.land,
        on_site & shapely.contains_xy(site.excluded, x, y),
        on_site,
    ]
    return np.select(tests, list(range(1, len(_KINDS)))).astype("uint8")
