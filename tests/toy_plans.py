"""Small invented plans on a floor with no CRS, so that every coordinate is a metre."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

import blockplan


def layer(*geometries, **columns):
    return gpd.GeoDataFrame(columns, geometry=list(geometries))


def programme(areas, attraction=None, **columns):
    """Entities named A, B, C and so on."""
    names = [chr(ord("A") + number) for number in range(len(areas))]
    attraction = np.resize([9, 1, 4, 2, 7], len(areas)) if attraction is None else attraction
    return pd.DataFrame({"name": names, "area": areas, "attraction": attraction, **columns})


def plan(width, height, entities, **settings):
    defaults = {"cell_size": 10, "angle": 0, "effort": 0.02}
    site = settings.pop("site", layer(shapely.box(0, 0, width, height)))
    return blockplan.Plan(site=site, entities=entities, **defaults | settings)


def shapes_of(result):
    return dict(zip(result.entities["name"], result.entities.geometry, strict=True))


def corners(polygon):
    return len(polygon.simplify(1e-6).exterior.coords) - 1
