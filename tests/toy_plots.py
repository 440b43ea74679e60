"""A museum on two floors and a small fair, with figures that can be worked out by hand."""

import pandas as pd
from shapely import Point, box
from toy_plans import layer

import blockplan

ROOMS = {
    "A": ("G", box(10, 0, 20, 10)),
    "B": ("Ground", box(20, 0, 30, 10)),
    "Store": ("0", box(30, 0, 40, 10)),  # it has no doorway
    "C": ("1.0", box(10, 0, 20, 10)),  # just above A
    "D": (1, box(20, 0, 30, 10) | box(26, 10, 30, 30)),
    "E": ("Level 1", box(16, 24, 26, 30)),
}
TODAY = {"Masks": "A", "Coins": "B", "Maps": "C", "Icons": "E"}
DOORS = [Point(10, 5), Point(20, 5), Point(10, 5), Point(20, 5), Point(26, 27)]


def allocation(plots):
    return pd.DataFrame({"name": list(plots), "plot": list(plots.values())})


def displays(**columns):
    table = {"name": list(TODAY), "area": [90, 50, 100.4, 60], "attraction": [8, 1, 2, 4]}
    return pd.DataFrame(table | columns)


def rooms(**fields):
    levels, shapes = zip(*ROOMS.values(), strict=True)
    return layer(*shapes, name=list(ROOMS), Level=list(map(str, levels)), **fields)


def museum(**settings):
    hall = box(0, 0, 10, 10)
    usual = {
        "plots": rooms(),
        "passages": layer(hall, hall, name=["Lobby", "Landing"], level=[0, 1]),
        "doorways": layer(*DOORS, level=["EG", "EG", "1. OG", "1", "1"]),
        "stairs": layer(Point(5, 8), level=[0.0], to_level=[1.0]),
        "entrances": layer(Point(0, 5), name=["Door"], level=["g"]),
        "entities": displays(),
    }
    return blockplan.Plan(**usual | settings)


# Two rows of four booths, back to back, and an island.
BOOTHS = {
    101 + n: box(6 + 3 * (n % 4), 6 + 3 * (n // 4), 9 + 3 * (n % 4), 9 + 3 * (n // 4))
    for n in range(8)
} | {200: box(22, 6, 28, 12)}
LET = {"Ada": 101, "Bell": 102, "Cray": 106, "Dell": 200}


def exhibitors(**columns):
    table = {"name": list(LET), "width": [3, 3, 3, 6], "depth": [3, 3, 3, 6]}
    table |= {"type": ["corner", "row", "row", "island"], "attraction": [3, 1, 2, 9]}
    return pd.DataFrame(table | columns)


def fair(**settings):
    usual = {
        "site": layer(box(0, 0, 34, 18)),
        "plots": layer(*BOOTHS.values(), Booth_No=list(map(float, BOOTHS))),
        "entrances": layer(Point(0, 3), name=["West"]),
        "entities": exhibitors(),
    }
    usual |= {"walkway_width": 3, "indoor": True, "sides_column": "type"}
    return blockplan.Plan(**usual | settings)
