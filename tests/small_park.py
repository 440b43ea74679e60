"""A small invented park whose measures are known, for the tests of reading and checking."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from shapely.affinity import translate

from blockplan import InputError, Plan
from blockplan._read.brief import read_brief

UTM = "EPSG:32632"
EAST, NORTH = 456_000, 5_427_000
SITE = shapely.box(0, 0, 200, 100)
LAKE = shapely.box(80, 40, 120, 70)
LAND_AREA = 200 * 100 - 40 * 30


def on_map(shape):
    return None if shape is None else translate(shape, EAST, NORTH)


def layer(*shapes, **columns):
    """Shapes in metres from the site's corner, as a layer in UTM."""
    return gpd.GeoDataFrame(columns, geometry=[on_map(shape) for shape in shapes], crs=UTM)


def programme(**columns):
    usual = {"name": ["Lions", "Otters", "Café"], "area": [2200, 1250, 400]}
    return pd.DataFrame(usual | {"attraction": [0.9, 0.5, 0.25]} | columns)


def plan(**settings):
    usual = {"site": layer(SITE), "water": layer(LAKE), "entities": programme(), "cell_size": 10}
    return Plan(**usual | settings)


def read(**settings):
    return read_brief(plan(**settings))


def refusal(**settings):
    with pytest.raises(InputError) as caught:
        read(**settings)
    return str(caught.value)


def saved(frame, path, **options):
    frame.to_file(path, driver="KML" if path.suffix == ".kml" else None, **options)
    return path


def written(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def is_same(shape, expected, within=0.02):
    return shape.hausdorff_distance(on_map(expected)) < within
