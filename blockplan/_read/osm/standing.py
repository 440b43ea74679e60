"""What stands in a park today besides its attractions: other buildings, and public paths."""

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._read.maps import shapes
from blockplan._read.osm.extract import Feature
from blockplan._read.osm.park import Park, area_of

_FOR_WALKERS = ("footway", "path", "pedestrian", "steps", "living_street", "corridor")
_SLIVER = 0.25  # metres: half the width of what is left between two outlines of one building


def other_buildings(park: Park, attractions: list[BaseGeometry]) -> list[BaseGeometry]:
    """A roof on posts is walked under, and so is no obstacle."""
    built = (f for f in park.features if f.has("building") and not f.has("building", "roof"))
    rest = shapes.merged(map(area_of, built)).difference(shapely.union_all(attractions))
    pieces = shapes.parts(rest, shapes.POLYGONS)
    return [piece for piece in pieces if not piece.buffer(-_SLIVER).is_empty]


def public_paths(park: Park) -> list[BaseGeometry]:
    found = []
    for feature in filter(_is_public_path, park.features):
        is_plaza = feature.has("area") or feature.shape.area
        shape = area_of(feature) if is_plaza else feature.shape
        kind = shapes.POLYGONS if is_plaza else shapes.LINES
        found += shapes.parts(shape.intersection(park.site.boundary), kind)
    return shapes.in_order(found)


def _is_public_path(feature: Feature) -> bool:
    is_for_walkers = feature.has("highway", *_FOR_WALKERS) or (
        feature.has("highway") and feature.has("foot", "yes", "designated")
    )
    is_shut = feature.has("access", "private", "no") or feature.has("foot", "private", "no")
    return is_for_walkers and not is_shut and not feature.has("footway", "queue")
