"""A small hall, and a judge of its polygons by arithmetic that the search does not share."""

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import Point, box
from toy_plans import layer, shapes_of

import blockplan

HALL = box(0, 0, 50, 36)
DOORS = [Point(25, 0), Point(0, 18)]
SIZES = [(3, 3), (4, 3), (5.5, 3), (4, 4), (6, 4.25), (8, 6)]


def stands(count=30, **columns):
    width, depth = np.resize(SIZES, (count, 2)).T
    table = {"name": [f"S{n}" for n in range(count)], "width": width, "depth": depth}
    return pd.DataFrame(table | {"attraction": np.resize([1, 5, 2, 9, 3], count)} | columns)


def hall(**settings):
    usual = {"site": layer(HALL), "entrances": layer(*DOORS, name=["South", "West"])}
    usual |= {"entities": stands(), "indoor": True, "walkway_width": 3, "effort": 0.1}
    return blockplan.Plan(**usual | settings)


def sides(shape):
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))
    return sorted(np.hypot(*np.diff(corners[:3], axis=0).T))


def assert_sound(result, table, floor=HALL, doors=DOORS, width=3):
    shapes = shapes_of(result)
    built = shapely.union_all(list(shapes.values()))
    assert built.area == pytest.approx(sum(shape.area for shape in shapes.values()), rel=1e-5)
    assert floor.buffer(0.01).covers(built)
    wide = floor.difference(built).buffer(0.01 - width / 2, join_style="mitre")
    parts = [part for part in shapely.get_parts(wide) if part.distance(doors[0]) < 2]
    aisles = shapely.union_all(parts).buffer(width / 2 + 0.02, join_style="mitre")
    assert all(aisles.intersects(door) for door in doors)
    for name, front, depth in table[["name", "width", "depth"]].dropna().itertuples(index=False):
        assert sides(shapes[name]) == pytest.approx(sorted([front, depth]), abs=1e-3)
        assert shapes[name].area == pytest.approx(front * depth, rel=1e-4)
        assert aisles.intersection(shapes[name].boundary).length > 0.9 * min(front, depth, 3)
