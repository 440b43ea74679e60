"""Brings layers into the site's metric space, and catches those whose coordinates mislead."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely
from pyproj import CRS

from blockplan._errors import InputError
from blockplan._model.brief import Site
from blockplan._read import crs as systems
from blockplan._read.crs import Bounds, could_be_degrees, crs_name, span, swapped
from blockplan._read.layer import Layer
from blockplan._read.log import Log
from blockplan._read.units import LENGTHS

_FLOOR_PLAN_REACH = 20_000  # coordinates beyond this are a projection's, not a building's
_WIDEST_DEGREES = 1.0
_WIDEST_SITE = 100_000.0


@dataclass(frozen=True)
class Space:
    """What coordinates mean: multiplied by `scale` they are in `crs`, or in metres without one."""

    crs: CRS | None
    scale: float = 1.0

    def to(self, target: CRS | None, shapes: np.ndarray) -> np.ndarray:
        scaled = (
            shapes if self.scale == 1 else shapely.transform(shapes, lambda xy: xy * self.scale)
        )
        return np.asarray(systems.reproject(scaled, self.crs, target))

    def window(self, site: Site, margin: float) -> Bounds:
        """The site's surroundings in these coordinates."""
        around = np.add(site.boundary.bounds, [-margin, -margin, margin, margin])
        bounds = systems.reproject_bounds(tuple(around), site.crs, self.crs)
        return _scaled(bounds, 1 / self.scale)


def with_sound_coordinates(layer: Layer) -> Layer:
    points, owners = shapely.get_coordinates(layer.shapes, return_index=True)
    if len(bad := owners[~(np.abs(points) < 1e12).all(axis=1)]):
        raise InputError(f"{layer.feature(bad[0])} has an impossible coordinate. Redraw it.")
    return layer


def flattened(layer: Layer) -> Layer:
    """Without Z values, and with the axes swapped if that was asked for."""
    shapes = shapely.force_2d(with_sound_coordinates(layer).shapes)
    if layer.source.options.get("swap_axes"):
        shapes = shapely.transform(shapes, lambda xy: xy[:, ::-1])
    return replace(layer, shapes=shapes)


def place_site(layer: Layer, plan_crs: str | None, log: Log) -> tuple[Layer, Site]:
    """The site's layer in metres, and a Site that has its coordinate systems but no outline yet."""
    bounds = _bounds(layer)
    is_degrees = span(bounds) < 2 * _WIDEST_DEGREES and could_be_degrees(bounds)
    crs, unit, is_settled = _stated(layer, plan_crs, is_degrees)
    if layer.is_crs_assumed and not is_settled and not is_degrees and span(bounds) > 2:
        crs = None
    if crs is None:
        space = Space(None, _floor_plan_unit(layer, unit, is_settled, log))
        site = Site(shapely.Polygon(), source_unit=space.scale)
    else:
        space = _space_in(crs, layer, unit, log)
        _check_site_coordinates(layer, _scaled(bounds, space.scale), crs, log)
        site = Site(shapely.Polygon(), systems.working_crs(_scaled(bounds, space.scale), crs), crs)
    placed = replace(layer, shapes=space.to(site.crs, layer.shapes))
    if not (size := span(_bounds(placed))) <= _WIDEST_SITE:
        raise InputError(
            f"{layer.source.label} is {size / 1000:,.0f} km across, and a site can be at most "
            f"{_WIDEST_SITE / 1000:.0f} km. Pick the site's feature with the where option, or "
            f"correct the crs or the units, as in {layer.source.how_to_set('units', 'mm')}."
        )
    return placed, site


def space_of(layer: Layer, site: Site, plan_crs: str | None, log: Log) -> Space:
    """The space of any layer but the site's. It must put the layer near the site."""
    source, bounds = layer.source, _bounds(layer)
    crs, unit, is_settled = _stated(layer, plan_crs, could_be_degrees(bounds))
    is_unknown = crs is None or (layer.is_crs_assumed and not is_settled)
    if site.crs is None:
        if not is_unknown:
            raise InputError(
                f"{source.label} has a CRS but the site has none, so they cannot be overlaid. "
                'Give the site\'s with the setting crs = "EPSG:...", or, if both are one floor '
                f"plan, use {source.how_to_set('crs', 'none')}."
            )
        space = Space(None, unit or site.source_unit)
    elif crs is None or (is_unknown and not could_be_degrees(bounds)):
        return _guessed_space(layer, site, unit, log)
    else:
        _check_degrees(layer, bounds, crs)
        space = _space_in(crs, layer, unit, log)
    if not _is_near(bounds, space, site):
        raise InputError(_far_away(layer, space, site))
    return space


def _stated(
    layer: Layer, plan_crs: str | None, is_degrees: bool
) -> tuple[CRS | None, float | None, bool]:
    """The CRS, the drawing's unit, and whether the user said which CRS it is."""
    options, label = layer.source.options, layer.source.label
    is_settled = "crs" in options
    crs, unit = systems.parse_crs(options.get("crs", layer.crs), label)
    is_mislabelled = crs is not None and crs.is_geographic and not is_degrees
    if plan_crs is not None and not is_settled and (crs is None or is_mislabelled):
        crs, is_settled = systems.parse_crs(plan_crs, "The plan")[0], True
    return crs, LENGTHS[options["units"]] if "units" in options else layer.unit or unit, is_settled


def _space_in(crs: CRS, layer: Layer, unit: float | None, log: Log) -> Space:
    if unit is None or crs.is_geographic or abs(unit / systems.unit_of(crs) - 1) < 1e-5:
        return Space(crs)
    scale, bounds = unit / systems.unit_of(crs), _bounds(layer)
    if "units" not in layer.source.options and systems.is_in_area_of_use(bounds, crs, 3):
        # GIS programs write a CRS's coordinates into a template that says inches or millimetres.
        log.warn(
            f"{layer.source.label} states units of {unit:g} m, but its coordinates suit "
            f"{crs_name(crs)} as they are, and were not scaled. The units option overrides this."
        )
        return Space(crs)
    return Space(crs, scale)


def _floor_plan_unit(layer: Layer, unit: float | None, is_settled: bool, log: Log) -> float:
    source, bounds = layer.source, _bounds(layer)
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
    if span(bounds) < _WIDEST_DEGREES:
        raise InputError(
            f"{source.label} {lacks}, and its coordinates look like degrees. If they are, "
            f'set crs = "EPSG:4326" or use {source.how_to_set("crs", "EPSG:4326")}.'
        )
    if max(map(abs, bounds)) > _FLOOR_PLAN_REACH:
        raise InputError(
            f"{source.label} {lacks}, and coordinates such as {_corner(bounds)} are not degrees: "
            'they could be metres or feet. Give the CRS, as in crs = "EPSG:25832", or, for a '
            f"floor plan, the unit, as in {source.how_to_set('units', 'm')}."
        )
    if source.suffix in (".shp", ".zip", ".geojson", ".json"):
        log.warn(
            f'{source.label} {lacks}, and was read as a floor plan of {size}. Set crs = "none" '
            "to confirm that, or give its crs or units."
        )
    return 1.0


def _check_degrees(layer: Layer, bounds: Bounds, crs: CRS) -> None:
    if not crs.is_geographic or could_be_degrees(bounds):
        return
    if could_be_degrees(swapped(bounds)):
        raise InputError(_swapped_axes(layer, f"a latitude in {_corner(bounds)} is beyond 90°"))
    raise InputError(_not_degrees(layer, bounds))


def _check_site_coordinates(layer: Layer, bounds: Bounds, crs: CRS, log: Log) -> None:
    source = layer.source
    if crs.is_geographic:
        if span(bounds) > 2 * _WIDEST_DEGREES:
            raise InputError(_not_degrees(layer, bounds))
        _check_degrees(layer, bounds, crs)
    elif span(bounds) < _WIDEST_DEGREES and could_be_degrees(bounds):
        raise InputError(
            f"{source.label} is labelled {crs_name(crs)}, but coordinates such as "
            f"{_corner(bounds)} look like degrees. Use {source.how_to_set('crs', 'EPSG:4326')}."
        )
    elif not systems.is_in_area_of_use(bounds, crs):
        where = f"{_corner(bounds)} is far outside the area of {crs_name(crs)}"
        if systems.is_in_area_of_use(swapped(bounds), crs, 1):
            raise InputError(_swapped_axes(layer, where))
        message = f"{source.label}: {where}. Correct it with {source.how_to_set('crs', '...')}"
        message += ", which is none for a floor plan."
        if not np.isfinite(systems.centre_in_degrees(bounds, crs)).all():
            raise InputError(message)
        log.warn(message)


def _guessed_space(layer: Layer, site: Site, unit: float | None, log: Log) -> Space:
    """A layer without a CRS is in one of the site's, if that puts it on the site."""
    source, bounds = layer.source, _bounds(layer)
    lacks = "no .prj file" if source.suffix in (".shp", ".zip") else "no CRS"
    for crs in (site.source_crs, site.crs, systems.DEGREES):
        assert crs is not None
        scales = [unit / systems.unit_of(crs)] if unit and crs.is_projected else []
        for space in (Space(crs, scale) for scale in (1.0, *scales)):
            if _overlap(bounds, space.window(site, 1.0)):
                log.warn(
                    f"{source.label} has {lacks}. It was read as {crs_name(crs)}, which puts it "
                    f"on the site. If that is wrong, use {source.how_to_set('crs', 'EPSG:...')}."
                )
                return space
    raise InputError(
        f"{source.label} has {lacks}, and in the site's CRS it is not on the site. "
        f"Give its own, as in {source.how_to_set('crs', 'EPSG:25832')}."
    )


def _is_near(bounds: Bounds, space: Space, site: Site) -> bool:
    return _overlap(bounds, space.window(site, max(span(site.boundary.bounds), 100.0)))


def _far_away(layer: Layer, space: Space, site: Site) -> str:
    source, bounds = layer.source, _bounds(layer)
    if _is_near(swapped(bounds), space, site):
        return (
            f"{source.label} lies nowhere near the site, but would with x and y swapped. One of "
            "the two has swapped axes: add the option swap_axes to that one, as in "
            f"{source.how_to_set('swap_axes', 'true')}."
        )
    centre = space.to(site.crs, np.array([shapely.Point(np.add(bounds[:2], bounds[2:]) / 2)]))[0]
    gap = centre.distance(site.boundary) if np.isfinite(centre.bounds).all() else np.inf
    distance = f" ({gap / 1000:,.1f} km away)" if gap < 2e7 else ""
    option = ("crs", "EPSG:...") if site.crs else ("units", "...")
    return (
        f"{source.label} ({source.setting}) lies nowhere near the site{distance}. Check that it "
        f"is the right file, or correct it with {source.how_to_set(*option)}."
    )


def _swapped_axes(layer: Layer, sign: str) -> str:
    remedy = layer.source.how_to_set("swap_axes", "true")
    return f"{layer.source.label} seems to have its axes swapped: {sign}. Use {remedy}."


def _not_degrees(layer: Layer, bounds: Bounds) -> str:
    return (
        f"{layer.source.label} is labelled as degrees, but runs from {_corner(bounds)} to "
        f"{_corner(bounds[2:])}, which looks like metres or feet. Give its real CRS, as in "
        f"{layer.source.how_to_set('crs', 'EPSG:25832')}, or none for a floor plan."
    )


def _bounds(layer: Layer) -> Bounds:
    left, bottom, right, top = shapely.total_bounds(layer.shapes).tolist()
    return left, bottom, right, top


def _scaled(bounds: Bounds, scale: float) -> Bounds:
    return bounds[0] * scale, bounds[1] * scale, bounds[2] * scale, bounds[3] * scale


def _overlap(a: Bounds, b: Bounds) -> bool:
    is_finite = bool(np.isfinite(b).all())
    return is_finite and a[0] <= b[2] and b[0] <= a[2] and a[1] <= b[3] and b[1] <= a[3]


def _corner(bounds: tuple[float, ...]) -> str:
    return f"({bounds[0]:.8g}, {bounds[1]:.8g})"
