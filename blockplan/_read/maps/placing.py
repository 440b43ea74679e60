"""Brings layers into the site's metric space, and catches those whose coordinates mislead."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from pyproj import CRS

from blockplan._errors import InputError
from blockplan._model.brief import Site
from blockplan._read.log import Log
from blockplan._read.maps import crs as systems
from blockplan._read.maps.crs import Bounds, could_be_degrees, crs_name, span, swapped
from blockplan._read.maps.layer import Layer
from blockplan._read.units import LENGTHS

WIDEST_DEGREES = 2.0  # coordinates that span more are no site's longitudes and latitudes
_LEAST_REACH = 100.0  # metres. A layer is near if it is within this or the site's own span


@dataclass(frozen=True)
class Space:
    """What coordinates mean: multiplied by `scale` they are in `crs`, or in metres without one."""

    crs: CRS | None
    scale: float = 1.0

    def to(self, target: CRS | None, shapes: np.ndarray) -> np.ndarray:
        metric = (
            shapes if self.scale == 1 else shapely.transform(shapes, lambda xy: xy * self.scale)
        )
        return np.asarray(systems.reproject(metric, self.crs, target))

    def window(self, site: Site, margin: float) -> Bounds:
        """The site's surroundings in these coordinates."""
        around = np.add(site.boundary.bounds, [-margin, -margin, margin, margin])
        bounds = systems.reproject_bounds(tuple(around), site.crs, self.crs)
        return scaled(bounds, 1 / self.scale)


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


def space_of(layer: Layer, site: Site, plan_crs: str | None, log: Log) -> Space:
    """The space of any layer but the site's. It must put the layer near the site."""
    source, bounds = layer.source, bounds_of(layer)
    # A floor plan's small coordinates could be degrees too, but would then span a country.
    is_degrees = could_be_degrees(bounds) and (bool(site.crs) or span(bounds) < WIDEST_DEGREES)
    crs, unit, is_settled = stated_system(layer, plan_crs, is_degrees)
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
        check_degrees(layer, bounds, crs)
        space = space_in(crs, layer, unit, log)
    if not is_near(bounds, space, site):
        raise InputError(_far_away(layer, space, site))
    return space


def stated_system(
    layer: Layer, plan_crs: str | None, is_degrees: bool
) -> tuple[CRS | None, float | None, bool]:
    """The CRS, the metres in a drawing's unit, and whether an option or setting gave the CRS."""
    options, label = layer.source.options, layer.source.label
    is_settled = "crs" in options
    crs, unit = systems.parse_crs(options.get("crs", layer.crs), label)
    is_mislabelled = crs is not None and crs.is_geographic and not is_degrees
    if plan_crs is not None and not is_settled and (crs is None or is_mislabelled):
        crs, is_settled = systems.parse_crs(plan_crs, "The plan")[0], True
    return crs, LENGTHS[options["units"]] if "units" in options else layer.unit or unit, is_settled


def space_in(crs: CRS, layer: Layer, unit: float | None, log: Log) -> Space:
    if unit is None or crs.is_geographic or abs(unit / systems.unit_of(crs) - 1) < 1e-5:
        return Space(crs)
    scale, bounds = unit / systems.unit_of(crs), bounds_of(layer)
    if "units" not in layer.source.options and systems.is_in_area_of_use(bounds, crs, 3):
        # GIS programs write a CRS's coordinates into a template that says inches or millimetres.
        log.warn(
            f"{layer.source.label} states units of {unit:g} m, but its coordinates suit "
            f"{crs_name(crs)} as they are, and were not scaled. The units option overrides this."
        )
        return Space(crs)
    return Space(crs, scale)


def check_degrees(layer: Layer, bounds: Bounds, crs: CRS) -> None:
    if not crs.is_geographic or could_be_degrees(bounds):
        return
    if could_be_degrees(swapped(bounds)):
        raise InputError(
            swapped_axes_message(layer, f"a latitude in {corner(bounds)} is beyond 90°")
        )
    raise InputError(not_degrees_message(layer, bounds))


def _guessed_space(layer: Layer, site: Site, unit: float | None, log: Log) -> Space:
    """A layer without a CRS is in one of the site's, if that puts it on the site."""
    source, bounds = layer.source, bounds_of(layer)
    lacks = "no .prj file" if source.suffix in (".shp", ".zip") else "no CRS"
    for crs in filter(None, (site.source_crs, site.crs, systems.DEGREES)):
        if crs.is_geographic and not could_be_degrees(bounds):
            continue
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


def is_near(bounds: Bounds, space: Space, site: Site) -> bool:
    return _overlap(bounds, space.window(site, max(span(site.boundary.bounds), _LEAST_REACH)))


def _far_away(layer: Layer, space: Space, site: Site) -> str:
    source, bounds = layer.source, bounds_of(layer)
    if is_near(swapped(bounds), space, site):
        return (
            f"{source.label} lies nowhere near the site, but would with x and y swapped. One of "
            "the two has swapped axes: add the option swap_axes to that one, as in "
            f"{source.how_to_set('swap_axes', 'true')}."
        )
    centre = space.to(site.crs, np.array([shapely.Point(np.add(bounds[:2], bounds[2:]) / 2)]))[0]
    gap = centre.distance(site.boundary) if np.isfinite(centre.bounds).all() else np.inf
    distance = f" ({gap / 1000:,.1f} km away)" if gap < 2e7 else ""  # half way round the earth
    option = ("crs", "EPSG:...") if site.crs else ("units", "...")
    return (
        f"{source.label} ({source.setting}) lies nowhere near the site{distance}. Check that it "
        f"is the right file, or correct it with {source.how_to_set(*option)}."
    )


def swapped_axes_message(layer: Layer, sign: str) -> str:
    remedy = layer.source.how_to_set("swap_axes", "true")
    return f"{layer.source.label} seems to have its axes swapped: {sign}. Use {remedy}."


def not_degrees_message(layer: Layer, bounds: Bounds) -> str:
    return (
        f"{layer.source.label} is labelled as degrees, but runs from {corner(bounds)} to "
        f"{corner(bounds[2:])}, which looks like metres or feet. Give its real CRS, as in "
        f"{layer.source.how_to_set('crs', 'EPSG:25832')}, or none for a floor plan."
    )


def bounds_of(layer: Layer) -> Bounds:
    return tuple(shapely.total_bounds(layer.shapes).tolist())


def scaled(bounds: Bounds, scale: float) -> Bounds:
    return bounds[0] * scale, bounds[1] * scale, bounds[2] * scale, bounds[3] * scale


def _overlap(a: Bounds, b: Bounds) -> bool:
    is_finite = bool(np.isfinite(b).all())
    return is_finite and a[0] <= b[2] and b[0] <= a[2] and a[1] <= b[3] and b[1] <= a[3]


def corner(bounds: tuple[float, ...]) -> str:
    return f"({bounds[0]:.8g}, {bounds[1]:.8g})"
