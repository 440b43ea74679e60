"""A small fair drawn by hand. Its main aisles run east, at y = 3 to 6 and 12 to 15.

N0 N1 N2 N3          along the north wall
B0 B1 B2 B3          back to back with
A0 A1 A2 A3   Isle
S0 S1 .. S3          along the south wall, with a gap
"""

import pandas as pd
from shapely import Point, box
from shapely.affinity import translate
from toy_plans import layer

import blockplan

ROWS = {"S": 0, "A": 6, "B": 9, "N": 15}
PLACES = {
    f"{row}{n}": box(3 + 4 * n, y, 7 + 4 * n, y + 3) for row, y in ROWS.items() for n in range(4)
}
GAP = PLACES.pop("S2")
PLACES["Isle"] = box(22, 6, 34, 12)
FLOOR = box(0, 0, 37, 18)


def on_map(*shapes, **columns):
    return layer(*(translate(s, 500_000, 5_400_000) for s in shapes), **columns).set_crs(25832)


def drawn(places=PLACES):
    return on_map(*places.values(), name=list(places))


def fair(places=PLACES, types=None, columns=None, **settings):
    rows = [
        (name, s.bounds[2] - s.bounds[0], s.bounds[3] - s.bounds[1]) for name, s in places.items()
    ]
    table = pd.DataFrame(rows, columns=["name", "width", "depth"])
    table = table.assign(attraction=table.index % 5 + 1, **columns or {})
    usual = {"site": on_map(FLOOR), "entrances": on_map(Point(0, 4.5)), "entities": table}
    if types is not None:
        table["Type"], usual["sides_column"] = table["name"].map(types), "Type"
    return blockplan.Plan(**usual | {"indoor": True, "walkway_width": 3, "effort": 0.05} | settings)


def field(result, name):
    return result.entities.set_index("name")[name].to_dict()
