"""Coordinate systems: the one that a layer is really in, and the one to work in."""

import math
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError

from blockplan._errors import InputError

Bounds = tuple[float, float, float, float]
DEGREES = CRS.from_epsg(4326)
_TRUE_SCALE = 0.001  # the error in lengths that is accepted, which is UTM's at a zone's edge


def parse_crs(value: Any, owner: str) -> tuple[CRS | None, float | None]:
    """The CRS without heights, and None. For a local system: None, and its unit in metres."""
    if value is None or (isinstance(value, str) and value.strip().lower() == "none"):
        return None, None
    try:
        crs = CRS.from_user_input(value)
        crs = crs.to_2d() if len(crs.axis_info) > 2 else crs
    except ProjError as error:
        raise InputError(
            f"{owner} has the CRS '{str(value)[:80]}', which is not known. Set crs to a code such "
            "as EPSG:25832, or to none for a floor plan."
        ) from error
    if crs.name.lower().startswith("undefined"):
        return None, None
    if crs.is_engineering:
        return None, unit_of(crs)
    if not (crs.is_geographic or crs.is_projected):
        raise InputError(f"{owner} is in {crs.name}, which is not a map's CRS. Reproject it.")
    return crs, None


def unit_of(crs: CRS) -> float:
    return float(crs.axis_info[0].unit_conversion_factor)


def crs_name(crs: CRS) -> str:
    code = crs.to_authority(min_confidence=90)
    return ":".join(code) if code else f"'{crs.name}'"


def reproject(shapes: Any, source: CRS | None, target: CRS | None) -> Any:
    if source is None or target is None or source == target:
        return shapes
    return shapely.transform(shapes, _transformer(source, target).transform, interleaved=False)


def reproject_bounds(bounds: Bounds, source: CRS | None, target: CRS | None) -> Bounds:
    outline = shapely.box(*bounds)
    outline = outline.segmentize(outline.length / 40)
    left, bottom, right, top = reproject(outline, source, target).bounds
    return left, bottom, right, top


def could_be_degrees(bounds: Bounds) -> bool:
    left, bottom, right, top = bounds
    return left >= -180.001 and right <= 360 and bottom >= -90.001 and top <= 90.001


def swapped(bounds: Bounds) -> Bounds:
    return bounds[1], bounds[0], bounds[3], bounds[2]


def span(bounds: Bounds) -> float:
    return math.hypot(bounds[2] - bounds[0], bounds[3] - bounds[1])


def centre_in_degrees(bounds: Bounds, crs: CRS) -> tuple[float, float]:
    x, y = (bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2
    longitude, latitude = _transformer(crs, DEGREES).transform(x, y)
    return (longitude + 180) % 360 - 180, latitude


def is_in_area_of_use(bounds: Bounds, crs: CRS, margin: float = 12) -> bool:
    """Or within `margin` degrees. The default is two UTM zones, as countries often use just one."""
    longitude, latitude = centre_in_degrees(bounds, crs)
    if not math.isfinite(longitude + latitude):
        return False
    code = None if crs.area_of_use else crs.to_epsg()
    area = CRS.from_epsg(code).area_of_use if code else crs.area_of_use
    if area is None:
        return True
    width = (area.east - area.west) % 360 or 360
    is_between = (longitude - area.west + margin) % 360 <= width + 2 * margin
    return bool(is_between and area.south - margin <= latitude <= area.north + margin)


def working_crs(bounds: Bounds, own: CRS) -> CRS:
    """The site's own CRS if its unit is the ground metre there; else UTM or a local projection."""
    longitude, latitude = centre_in_degrees(bounds, own)
    zone = int((longitude + 180) // 6) % 60 + 1
    for crs in (own, CRS.from_epsg((32600 if latitude >= 0 else 32700) + zone)):
        if crs.is_projected and unit_of(crs) == 1 and _is_true_to_scale(crs, longitude, latitude):
            return crs
    return CRS(f"+proj=aeqd +lat_0={latitude:.4f} +lon_0={longitude:.4f} +datum=WGS84 +units=m")


def _is_true_to_scale(crs: CRS, longitude: float, latitude: float) -> bool:
    """Projects steps of 100 m in four directions. PROJ's own scale is wrong for Web Mercator."""
    bearings, step = np.arange(0.0, 180, 45), 100.0
    start = np.full(4, longitude), np.full(4, latitude)
    ends = Geod(ellps="WGS84").fwd(*start, bearings, np.full(4, step))[:2]
    project = _transformer(DEGREES, crs).transform
    lengths = np.hypot(*np.subtract(project(*ends), project(*start)))
    return bool(np.all(np.abs(lengths / step - 1) <= _TRUE_SCALE))


def _transformer(source: CRS, target: CRS) -> Transformer:
    try:
        return Transformer.from_crs(source, target, always_xy=True)
    except ProjError as error:
        raise InputError(
            f"Coordinates cannot be converted from {crs_name(source)} to {crs_name(target)}. "
            "Reproject the layer in a GIS, or correct its CRS with the crs option."
        ) from error
