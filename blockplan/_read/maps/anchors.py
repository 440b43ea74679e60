"""What ties entities to the map: fixed outlines, outlines kept from a start layout, and zones."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TypeVar

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.brief import Entity, Site
from blockplan._model.wording import listed
from blockplan._read.log import Log
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.reader import MapReader
from blockplan._read.maps.shapes import merged
from blockplan._read.maps.vector import read_layer
from blockplan._read.names import Names, suggestion
from blockplan._read.source import Source
from blockplan._rules.zone import ZONE

_Place = TypeVar("_Place")
_MOST_OUTSIDE = 0.5  # share of an outline. More suggests a wrong CRS, not a rough boundary
_SLIVER = 0.005  # share of an outline that reprojection and rounding may move


def fixed_outlines(layer: Layer, names: Names, maps: MapReader) -> dict[int, BaseGeometry]:
    fixed, source = dict[int, BaseGeometry](), layer.source
    for name, shape in maps.outlines(layer, names):
        position = names.find(name)
        if position is None:
            fault = names.unknown(name) if name else "an outline has no name. Name it or remove it."
            maps.log.problem(f"{source.label}: {fault}")
        elif fixed.setdefault(position, shape) is not shape:
            maps.log.problem(
                f"{source.label}: the name '{name}' is a duplicate. Merge its outlines into one "
                "feature, or remove one."
            )
    return fixed


def kept_places(
    keep: Sequence[str], start: Sequence[_Place | None], names: Names, log: Log
) -> dict[int, _Place]:
    """`start` has each entity's outline, or its plot."""
    kept = {}
    for name in keep:
        if (position := names.find(name)) is None:
            log.problem(f"keep: {names.unknown(name)}")
        elif (place := start[position]) is None:
            log.problem(f"keep: '{name}' is not in the start layout. Add it there, or free it.")
        else:
            kept[position] = place
    return kept


def check_fixed(entities: Sequence[Entity], kept: Collection[str], site: Site, log: Log) -> None:
    """Messages do not call an entity fixed that is only `kept` from a start."""
    fixed = [(entity.name, entity.fixed) for entity in entities if entity.fixed is not None]
    for name, shape in fixed:
        entity = f"{'' if name in kept else 'fixed '}entity '{name}'"
        outside = shape.difference(site.boundary).area / shape.area
        wet = shape.intersection(site.water).area / shape.area
        if outside > _MOST_OUTSIDE:
            log.problem(
                f"The {entity} is off the site ({outside:.0%} of it). Move it, or "
                "check its layer's CRS."
            )
        elif outside > _SLIVER:
            log.warn(f"{outside:.0%} of the {entity} is outside the boundary.")
        if wet > _SLIVER:
            log.warn(f"{wet:.0%} of the {entity} is on water.")
    shapes = [shape for _, shape in fixed]
    for i, j in sorted(shapely.STRtree(shapes).query(shapes).T.tolist() if shapes else []):
        shared = shapes[i].intersection(shapes[j]).area if i < j else 0
        if shared > _SLIVER * min(shapes[i].area, shapes[j].area):
            which = "" if fixed[i][0] in kept or fixed[j][0] in kept else "fixed "
            log.problem(
                f"The {which}entities '{fixed[i][0]}' and '{fixed[j][0]}' overlap by "
                f"{shared:,.1f} m². Redraw one of them."
            )


def read_zones(
    source: Source, entities: Sequence[Entity], maps: MapReader
) -> dict[str, BaseGeometry]:
    """Polygons of the same name are one zone."""
    pieces = defaultdict(list)
    wanted = Names(filter(None, map(ZONE.of, entities)))
    for name, shape in maps.outlines(read_layer(source, maps.log), wanted):
        pieces[name].append(shape)
    if not wanted.names:
        maps.log.warn(f"{source.label} has no effect: no entity has a zone in the programme.")
    return {name: merged(shapes) for name, shapes in pieces.items() if name}


def with_zone(entity: Entity, zones: dict[str, BaseGeometry], place: str) -> Entity:
    if (wanted := ZONE.of(entity)) is None:
        return entity
    position = Names(zones).find(wanted)
    if position is None:
        raise InputError(
            f"{place}: there is no zone '{wanted}'.{suggestion(wanted, zones)} "
            f"The zones are {listed(zones) or 'none'}."
        )
    name = list(zones)[position]
    return replace(entity, zone=zones[name], cells={**entity.cells, ZONE.heading: name})
