"""Works out the site's CRS or unit, and the metric CRS that all other layers are brought into."""

from dataclasses import replace

import numpy as np
import shapely
from pyproj import CRS

from blockplan._errors import InputError
from blockplan._model.brief import Site
from blockplan._read.log import Log
from blockplan._read.maps import crs as systems
from blockplan._read.maps.crs import Bounds, could_be_degrees, crs_name, span, swapped
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.placing import (
    WIDEST_DEGREES,
    Space,
    bounds_of,
    check_degrees,
    corner,
    not_degrees_message,
    scaled,
    space_in,
    stated_system,
    swapped_axes_message,
)

FLOOR_PLAN_REACH = 20_000  # coordinates beyond this are a projection's, not a building's
_NARROWEST_SITE = 1.0  # metres. Coordinates that span less must be degrees
_WIDEST_SITE = 100_000.0  # metres


def place_site(layer: Layer, plan_crs: str | None, log: Log) -> tuple[Layer, Site]:
    """The site's layer in metres, and a Site that has its coordinate systems but no outline yet."""
    bounds = bounds_of(layer)
    is_degrees = span(bounds) < WIDEST_DEGREES and could_be_degrees(bounds)
    crs, unit, is_settled = stated_system(layer, plan_crs, is_degrees)
    if layer.is_crs_assumed and not is_settled and span(bounds) > WIDEST_DEGREES:
        crs = None
    if crs is None:
        space = Space(None, _floor_plan_unit(layer, unit, is_settled, log))
        site = Site(shapely.Polygon(), source_unit=space.scale)
    else:
        space = space_in(crs, layer, unit, log)
        _check_site_coordinates(layer, scaled(bounds, space.scale), crs, log)
        site = Site(shapely.Polygon(), systems.working_crs(scaled(bounds, space.scale), crs), crs)
    placed = replace(layer, shapes=space.to(site.crs, layer.shapes))
    if not (size := span(bounds_of(placed))) <= _WIDEST_SITE:  # true of NaN too
        raise InputError(
            f"{layer.source.label} is {size / 1000:,.0f} km across, and a site can be at most "
            f"{_WIDEST_SITE / 1000:.0f} km. Pick the site's feature with the where option, or "
            f"correct the crs or the units, as in {layer.source.how_to_set('units', 'mm')}."
        )
    return placed, site


def _floor_plan_unit(layer: Layer, unit: float | None, is_settled: bool, log: Log) -> float:
    source, bounds = layer.source, bounds_of(layer)
    if "units" in source.options:
        return unit or 1.0
    size = f"{(bounds[2] - bounds[0]) * (unit or 1):,.1f} m by "
    size += f"{(bounds[3] - bounds[1]) * (unit or 1):,.1f} m"
    lacks = "has no .prj file, so no CRS" if source.suffix in (".shp", ".zip") else "has no CRS"
    if unit is not None:
        if unit != 1:
            log.warn(
                f"{source.label} states units of {unit:g} m, which makes the site {size}. "
                f"If that is wrong, use {source.how_to_set('units', 'm')}."
            )
        return unit
    if is_settled:
        return 1.0
    if source.suffix == ".dxf":
        raise InputError(
            f"{source.label} does not state its units. In metres the site would be {size}. Give "
            f"them, as in {source.how_to_set('units', 'm')}, or give the drawing's crs."
        )
    if span(bounds) < _NARROWEST_SITE:
        raise InputError(
            f"{source.label} {lacks}, and its coordinates look like degrees. If they are, "
            f'set crs = "EPSG:4326" or use {source.how_to_set("crs", "EPSG:4326")}.'
        )
    if max(map(abs, bounds)) > FLOOR_PLAN_REACH:
        raise InputError(
            f"{source.label} {lacks}, and coordinates such as {corner(bounds)} are not degrees: "
            'they could be metres or feet. Give the CRS, as in crs = "EPSG:25832", or, for a '
            f"floor plan, the unit, as in {source.how_to_set('units', 'm')}."
        )
    if source.suffix in (".shp", ".zip", ".geojson", ".json", ".csv"):
        log.warn(
            f'{source.label} {lacks}, and was read as a floor plan of {size}. Set crs = "none" '
            "to confirm that, or give its crs or units."
        )
    return 1.0


def _check_site_coordinates(layer: Layer, bounds: Bounds, crs: CRS, log: Log) -> None:
    source = layer.source
    if crs.is_geographic:
        if span(bounds) > WIDEST_DEGREES:
            raise InputError(not_degrees_message(layer, bounds))
        check_degrees(layer, bounds, crs)
    elif span(bounds) < _NARROWEST_SITE and could_be_degrees(bounds):
        raise InputError(
            f"{source.label} is labelled {crs_name(crs)}, but coordinates such as "
            f"{corner(bounds)} look like degrees. Use {source.how_to_set('crs', 'EPSG:4326')}."
        )
    elif not systems.is_in_area_of_use(bounds, crs):
        where = f"{corner(bounds)} is far outside the area of {crs_name(crs)}"
        if systems.is_in_area_of_use(swapped(bounds), crs, 1):
            raise InputError(swapped_axes_message(layer, where))
        message = f"{source.label}: {where}. Correct it with {source.how_to_set('crs', '...')}"
        message += ", which is none for a floor plan."
        if not np.isfinite(systems.centre_in_degrees(bounds, crs)).all():
            raise InputError(message)
        log.warn(message)
