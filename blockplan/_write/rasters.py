"""GeoTIFFs with a pixel a block. They keep the grid's CRS and turn, so nothing is resampled."""

from pathlib import Path

import numpy as np
from affine import Affine

from blockplan._model.layout import Study
from blockplan._model.room_blocks import painted
from blockplan._write.export import Export

SIDECARS = (".aux.xml", ".ovr")  # statistics and overviews that a GIS keeps of the old pixels
_NOT_LAND = -1


def write_labels(export: Export, draft: Path, _target: Path) -> list[str]:
    """Each block holds its entity's row in the programme, from 1, or 0 for open land."""
    from rasterio.features import rasterize

    study = export.study
    labels = np.where(study.grid.land, 0, _NOT_LAND).astype(np.int16)
    numbered = [(shape, number) for number, shape in enumerate(export.layout.shapes, 1)]
    if (building := study.brief.site.building) and (allocation := export.layout.allocation):
        rows = {plot: number for number, plot in enumerate(allocation.plots, 1)}
        values = (rows.get(room, 0) for room in range(len(building.rooms)))
        floors = painted(study.grid, building.rooms, values, len(study.brief.site.levels))
        labels = np.nan_to_num(floors, nan=_NOT_LAND).astype(np.int16)
    else:
        rasterize(numbered, out=labels, transform=study.grid.transform)
    names = {f"entity_{number}": name for number, name in enumerate(study.brief.names, 1)}
    _write(study, labels, draft, "entity", names)
    return []


def write_crowding(export: Export, draft: Path, _target: Path) -> list[str]:
    explanation = export.explain(export.layout)
    floors = explanation.crowding_by_floor
    crowding = np.nan_to_num(explanation.crowding if floors is None else floors, nan=_NOT_LAND)
    _write(export.study, crowding.astype(np.float32), draft, "crowding", {})
    return []


def write_ratings(export: Export, draft: Path, _target: Path) -> list[str]:
    if (siting := export.study.siting) is None:
        return ["not written, because no place could be rated."]
    ratings = np.nan_to_num(siting.ratings, nan=_NOT_LAND).astype(np.float32)
    _write(export.study, ratings, draft, "rating", {"entity": siting.name})
    return []


def _write(study: Study, values: np.ndarray, path: Path, band: str, tags: dict[str, str]) -> None:
    """A building has a band for each floor."""
    from rasterio.io import MemoryFile

    site, grid = study.brief.site, study.grid
    bands = [f"{band}, level {level}" for level in site.levels] if site.building else [band]
    to_units = Affine.scale(1 if site.crs else 1 / site.source_unit)
    matrix = np.reshape(tuple(to_units), (3, 3)) @ np.reshape(tuple(grid.transform), (3, 3))
    # By way of memory, because Python reports a full disk more surely than GDAL does.
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            width=grid.width,
            height=grid.height,
            count=len(bands),
            dtype=values.dtype,
            crs=site.crs and site.crs.to_wkt(),
            transform=Affine(*matrix.flat[:6]),
            nodata=_NOT_LAND,
            compress="deflate",
        ) as raster:
            raster.write(values.reshape(-1, grid.height, grid.width))
            raster.descriptions = bands
            raster.update_tags(**tags)
        path.write_bytes(memory.read())
