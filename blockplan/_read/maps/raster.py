"""Water or excluded ground from the classes of a land-cover raster."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.brief import Site
from blockplan._read.log import Log, unreadable_as_error
from blockplan._read.maps.layer import Layer, shape_array
from blockplan._read.maps.placing import Space, space_of
from blockplan._read.maps.shapes import merged
from blockplan._read.offline import GDAL_OPTIONS
from blockplan._read.source import Source, existing_file

RASTER_DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".img": "HFA", ".asc": "AAIGrid"}
_MOST_PIXELS = 100_000_000
_SLIVER = 0.001  # share of the site that reprojection alone may put on or off the raster
_LONGEST_EDGE = 20  # pixels. Longer straight edges would bend in another CRS
_MARGIN = 100.0  # metres beyond the boundary, for shores that lie just outside it


def read_classes(source: Source, site: Site, plan_crs: str | None, log: Log) -> BaseGeometry:
    """The whole pixels of the chosen classes, as polygons in the site's metric CRS."""
    import rasterio

    path = existing_file(source)
    for option in sorted({"where", "width", "layer", "swap_axes"} & set(source.options)):
        raise InputError(f"{source.label} is a raster, which has no option {option}. Remove it.")
    with (
        unreadable_as_error(source.label, "a raster"),
        rasterio.Env(**GDAL_OPTIONS),
        rasterio.open(path, driver=RASTER_DRIVERS[source.suffix]) as raster,
    ):
        log.record(path, *map(Path, raster.files))
        space = space_of(_extent(source, raster), site, plan_crs, log)
        window = _window(source, raster, space.window(site, _MARGIN))
        values = raster.read(_band(source, raster), window=window, masked=True)
        transform, nodata = raster.window_transform(window), raster.nodata
    is_known = ~np.ma.getmaskarray(values) & np.isfinite(values.data)
    present = ", ".join(f"{value:g}" for value in np.unique(values.data[is_known])[:20]) or "none"
    classes = _classes(source, nodata, present)
    found = _polygons(np.isin(values.data, classes) & is_known, transform, space, site)
    unknown = site.boundary.difference(_polygons(is_known, transform, space, site))
    if (share := unknown.area / site.boundary.area) > 1 - _SLIVER:
        raise InputError(f"{source.label} has no data on the site. Check the file and its CRS.")
    if share > _SLIVER:
        log.warn(f"{source.label} has no data for {share:.1%} of the site, taken as open land.")
    if found.is_empty:
        log.warn(f"{source.label} has none of these classes near the site. It has: {present}.")
    return found


def _extent(source: Source, raster: Any) -> Layer:
    if raster.transform.is_identity:
        raise InputError(f"{source.label} is a picture with no position. Georeference it first.")
    extent = shapely.box(0, 0, raster.width, raster.height)
    shapes = shape_array([affine_transform(extent, raster.transform.to_shapely())])
    return Layer(
        source, pd.DataFrame(index=[0]), shapes, raster.crs.to_wkt() if raster.crs else None
    )


def _band(source: Source, raster: Any) -> int:
    band = source.options.get("band", 1 if raster.count == 1 else 0)
    if not 1 <= band <= raster.count:
        raise InputError(
            f"{source.label} has bands 1 to {raster.count}. Choose the one with the classes, as "
            f"in {source.how_to_set('band', '1')}."
        )
    return int(band)


def _classes(source: Source, nodata: float | None, present: str) -> list[float]:
    if "classes" not in source.options:
        raise InputError(
            f"{source.label} is a raster: say which values are {source.setting}, as in "
            f"{source.how_to_set('classes', '11')}. Near the site it has: {present}."
        )
    if nodata in source.options["classes"]:
        raise InputError(
            f"{source.label} marks missing data with {nodata:g}, so that cannot be a class. "
            f"Near the site it has: {present}."
        )
    return list(source.options["classes"])


def _window(source: Source, raster: Any, bounds: tuple[float, ...]) -> Any:
    from rasterio.windows import Window

    pixels = affine_transform(shapely.box(*bounds), (~raster.transform).to_shapely()).bounds
    size = [raster.width, raster.height]
    start = np.clip(np.floor(pixels[:2]), 0, np.subtract(size, 1)).astype(int)
    width, height = np.clip(np.ceil(pixels[2:]), start + 1, size).astype(int) - start
    if width * height > _MOST_PIXELS:
        raise InputError(
            f"{source.label} has {width * height:,} pixels around the site, and the limit is "
            f"{_MOST_PIXELS:,}. Resample it to larger pixels."
        )
    return Window(*start.tolist(), int(width), int(height))


def _polygons(mask: np.ndarray, transform: Any, space: Space, site: Site) -> BaseGeometry:
    from rasterio.features import shapes

    traced = shapes(mask.astype("uint8"), mask=mask, transform=transform)
    polygons = shapely.make_valid(shape_array(shapely.geometry.shape(item) for item, _ in traced))
    polygons = shapely.segmentize(polygons, _LONGEST_EDGE * abs(transform.determinant) ** 0.5)
    return merged(shapely.make_valid(space.to(site.crs, polygons)))
