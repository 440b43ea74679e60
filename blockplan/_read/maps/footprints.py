"""Footprints: outlines of which only the shape counts, wherever they are drawn."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely
from shapely.affinity import rotate, translate
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.brief import Entity
from blockplan._model.outlines import main_axis
from blockplan._model.wording import listed
from blockplan._read.log import Log
from blockplan._read.maps.crs import could_be_degrees, span
from blockplan._read.maps.layer import Layer, shape_array
from blockplan._read.maps.placing import flattened
from blockplan._read.maps.reader import MapReader, names_in
from blockplan._read.maps.shapes import merged, outline
from blockplan._read.maps.site_placing import place_site
from blockplan._read.maps.vector import read_layer
from blockplan._read.names import Names
from blockplan._read.source import Source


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
        placed = _in_metres(layer.subset(own), maps.plan_crs, log)
        found[position] = merged(outline(placed, row, log) for row in range(len(own)))
        if found[position].geom_type != "Polygon" or not found[position].area:
            log.problem(
                f"{placed.feature(0)}: the footprint of '{names.names[position]}' is not one "
                "closed outline. Join its parts, or draw one line round them."
            )
            del found[position]
    return found


def _in_metres(layer: Layer, plan_crs: str | None, log: Log) -> Layer:
    """Each is measured where it is. One without a CRS is a drawing, in metres or its own units."""
    bounds = shapely.total_bounds(layer.shapes)
    is_degrees = could_be_degrees(bounds) and span(bounds) < 0.1
    if (
        (layer.crs is None or layer.is_crs_assumed)
        and not is_degrees
        and "crs" not in layer.source.options
    ):
        moved = shape_array(translate(shape, -bounds[0], -bounds[1]) for shape in layer.shapes)
        layer = replace(layer, shapes=moved)
        plan_crs = None if layer.source.suffix == ".dxf" else "none"
    quiet = Log()
    placed = place_site(layer, plan_crs, quiet)[0]
    if layer.unit not in (None, 1) and "units" not in layer.source.options:
        log.warn(f"{layer.source.label} states units of {layer.unit:g} m, and was read so.")
    return placed


def with_footprint(entity: Entity, footprint: BaseGeometry, log: Log) -> Entity:
    if entity.outline is not None:
        log.problem(f"'{entity.name}' has both a footprint and a width and depth. Keep one.")
    if not 0.5 < footprint.area / entity.area < 2 and not np.isnan(entity.area):
        log.warn(
            f"The footprint of '{entity.name}' has {footprint.area:,.0f} m², but its row says "
            f"{entity.area:,.0f} m². It is placed as drawn: check the drawing's units."
        )
    bearing, (left, bottom, _, _) = main_axis(footprint), footprint.bounds
    level = rotate(translate(footprint, -left, -bottom), -bearing, (0, 0))
    centred = translate(level, *-np.reshape(level.bounds, (2, 2)).mean(axis=0))
    area = footprint.area if np.isnan(entity.area) else entity.area
    return replace(entity, area=area, outline=centred, bearing=bearing)
