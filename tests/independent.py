"""Checks of a result that use none of blockplan's own: only shapely, on the layers it gives."""

from itertools import combinations

import shapely


def assert_sound(result, land, areas=None):
    """Simple polygons of their full area, on the land, and clear of each other."""
    entities = result.entities
    areas = entities["required_area"] if areas is None else areas
    if entities.crs is not None:
        entities = entities.to_crs(result.to_dict()["grid"]["crs"])
    placed = entities[~entities["fixed"]]
    for shape, area, is_fixed in zip(entities.geometry, areas, entities["fixed"], strict=True):
        assert is_fixed or (shape.geom_type == "Polygon" and shape.is_valid and not shape.interiors)
        assert is_fixed or shape.area >= 0.999 * area
    assert shapely.union_all(placed.geometry).difference(land.buffer(0.02)).is_empty
    for one, other in combinations(entities.geometry, 2):
        assert one.intersection(other).area < 0.01
