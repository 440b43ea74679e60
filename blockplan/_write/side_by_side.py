"""A building's floors next to each other, for a drawing, in which they would overlap."""

import math

import pandas as pd
from geopandas import GeoDataFrame
from shapely.affinity import translate

from blockplan._model.brief import Site
from blockplan._write.plot_layers import level_values

_ROUND = 10.0  # metres: floors are a multiple of this apart, with at least as much between them


def step_between_floors(site: Site) -> float:
    left, _, right, _ = site.boundary.bounds
    return _ROUND * (math.ceil((right - left) / _ROUND) + 1)


def side_by_side(site: Site, frames: dict[str, GeoDataFrame]) -> dict[str, GeoDataFrame]:
    """The lowest floor stays in place, and each other lies a step further east. A layer without
    levels is repeated for each. The moves are left out, for their lines run between floors."""
    levels = level_values(site, range(len(site.levels))).tolist()
    step, spread = step_between_floors(site), {}
    for name, frame in frames.items():
        if "level" not in frame:
            frame = pd.concat([frame.assign(level=level) for level in levels], ignore_index=True)
        pairs = zip(frame.geometry, frame["level"], strict=True)
        shapes = [translate(shape, step * levels.index(level)) for shape, level in pairs]
        spread[name] = frame.set_geometry(shapes, crs=frame.crs)
    return {name: frame for name, frame in spread.items() if name != "moves"}
