"""Footprints: outlines of which only the shape counts, wherever they are drawn."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely
from pyproj import CRS
from shapely.affinity import rotate, translate
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.brief import Entity
from blockplan._model.outlines import main_axis
from blockplan._model.wording import listed
from blockplan._read.log import Log
from blockplan._read.maps.crs import could_be_degrees, crs_name, span, unit_of
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.placing import Space, bounds_of, flattened, is_near, stated_system
from blockplan._read.maps.reader import MapReader, names_in
from blockplan._read.maps.shapes import merged, outline
from blockplan._read.maps.site_placing import FLOOR_PLAN_REACH, place_site
from blockplan._read.maps.vector import read_layer
from blockplan._read.names import Names
from blockplan._read.source import Source

_OTHER_UNIT = 2  # a ratio of areas beyond this suggests a wrong unit, not a rough estimate
_WIDEST_DEGREES = 0.1  # no ride is 10 km across, and none is as small as 10 cm


def read_footprints(source: Source, names: Names, maps: MapReader) -> dict[int, BaseGeometry]:
    """In ground metres, by position in the programme. A catalogue may hold others too."""
    layer, log = flattened(read_layer(source, maps.log)), maps.log
    rows, others = defaultdict(list), []
    for row, name in enumerate(names_in(layer, required=True, known=names)):
        if (position := names.find(name)) is None:
            others.append(name or "no name")
        elif shapely.get_num_coordinates(layer.shapes[row]):
            rows[position].append(row)
    if not rows:
        raise InputError(
            f"{source.label} has no outline with a name from the programme, such as "
            f"{listed(names.names, 3)}. It has {listed(others, 3) or 'no outlines'}."
        )
    if others:
        log.warn(f"{source.label}: not in the programme, and so not used: {listed(others)}.")
    found = {}
    for position, own in rows.items():
        placed = _in_metres(layer.subset(own), maps)
        found[position] = merged(outline(placed, row, log) for row in range(len(own)))
        if found[position].geom_type != "Polygon" or not found[position].area:
            log.problem(
                f"{placed.feature(0)}: the footprint of '{names.names[position]}' is not one "
                "closed outline. Join its parts, or draw one line round them."
            )
            del found[position]
    return found


def _in_metres(layer: Layer, maps: MapReader) -> Layer:
    """One footprint, measured where it is on a map, or else as a drawing in some unit."""
    bounds, source, site = bounds_of(layer), layer.source, maps.site
    is_degrees = could_be_degrees(bounds) and span(bounds) < _WIDEST_DEGREES
    own_crs, _, has_option = stated_system(layer, None, is_degrees)
    crs, unit, is_settled = stated_system(layer, maps.plan_crs, is_degrees)
    if is_degrees or (own_crs and crs == own_crs and (has_option or not layer.is_crs_assumed)):
        return place_site(layer, maps.plan_crs, Log())[0]
    crs = crs if is_settled else site.source_crs
    if crs and crs.is_projected and "units" not in source.options:
        is_far_out = is_settled and unit is None and max(map(abs, bounds)) > FLOOR_PLAN_REACH
        if is_far_out or is_near(bounds, Space(crs), site):
            if unit or not is_settled:
                maps.log.warn(f"{source.label} lies by the site, and was read as {crs_name(crs)}.")
            located = replace(layer, crs=crs, is_crs_assumed=False, unit=None)
            return place_site(located, None, Log())[0]
    if unit not in (None, 1) and "units" not in source.options:
        maps.log.warn(f"{source.label} states units of {unit:g} m, and was read so.")
    scale = unit or _unstated_unit(source, crs if is_settled else None, maps)
    return replace(layer, shapes=Space(None, scale).to(None, layer.shapes))


def _unstated_unit(source: Source, plan_crs: CRS | None, maps: MapReader) -> float:
    """The metres in a unit of a drawing that states none."""
    if maps.site.crs is None:
        return maps.site.source_unit
    if plan_crs and plan_crs.is_projected:
        return unit_of(plan_crs)
    remedy = f"as in {source.how_to_set('units', 'ft')}"
    if source.suffix == ".dxf":
        raise InputError(f"{source.label} does not state its units. Give them, {remedy}.")
    if (own := maps.site.source_crs) and own.is_projected and unit_of(own) != 1:
        maps.log.warn(
            f"{source.label} has no CRS, and was read in metres. Or give units, {remedy}."
        )
    return 1.0


def with_footprint(entity: Entity, footprint: BaseGeometry, log: Log) -> Entity:
    if entity.outline is not None:
        log.problem(f"'{entity.name}' has both a footprint and a width and depth. Keep one.")
    area = footprint.area if np.isnan(entity.area) else entity.area
    if not 1 / _OTHER_UNIT < footprint.area / area < _OTHER_UNIT:
        log.warn(
            f"The footprint of '{entity.name}' has {footprint.area:,.0f} m², but its row says "
            f"{entity.area:,.0f} m². It is placed as drawn: check the drawing's units."
        )
    bearing, (left, bottom, _, _) = main_axis(footprint), footprint.bounds
    level = rotate(translate(footprint, -left, -bottom), -bearing, (0, 0))
    centred = translate(level, *-np.reshape(level.bounds, (2, 2)).mean(axis=0))
    return replace(entity, area=area, outline=centred, bearing=bearing)
