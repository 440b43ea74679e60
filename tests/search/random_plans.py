"""Seeded random plans that combine all the rules. Each must end in a refusal that says why, or in
a layout that `score` accepts from the written file.

    NUMBA_BOUNDSCHECK=1 python tests/search/random_plans.py FIRST_SEED END_SEED
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely.affinity import rotate, translate

import blockplan


class Maker:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.size = self.pick(5, 8, 10)
        # Some grids are wider than one word of bits.
        self.width = self.size * self.pick(12, 20, 30, 62, 63, 70) + self.pick(0, 0, 3.7)
        self.height = self.size * self.pick(3, 9, 14, 20, 20) + self.pick(0, 0, 2.2)
        self.turn = self.pick(0, 0, 23, 90)

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def maybe(self, chance):
        return self.rng.random() < chance

    def point(self):
        return shapely.Point(self.rng.random(2) * [self.width, self.height])

    def layer(self, *shapes, **columns):
        moved = [translate(rotate(s, self.turn, (0, 0)), 500_000, 5_400_000) for s in shapes]
        return gpd.GeoDataFrame(columns, geometry=moved, crs=32632)

    def column(self, count, chance, *choices):
        return [self.pick(*choices) if self.maybe(chance) else None for _ in range(count)]

    def plan(self):
        site = shapely.box(0, 0, self.width, self.height)
        if self.maybe(0.4):
            site -= shapely.Point(self.width, self.height).buffer(0.5 * self.height)
        count = int(self.rng.integers(2, 11))
        shares = self.rng.dirichlet(np.full(count, 2.0)) * self.pick(0.1, 0.2, 0.3, 0.45, 0.7)
        names = [f"E{number}" for number in range(count)]
        table = {"name": names, "area": (shares * site.area).round() + 1}
        table["attraction"] = self.rng.integers(0, 10, count)
        settings = self.search_settings()
        if settings["method"] != "tabu" or self.maybe(0.1):
            settings |= self.rules(table, names) | self.walkways()
            settings |= self.kinds(table, names, "entrances" in settings)
        if self.maybe(0.6) or any(table.get("waterfront", ())):
            settings["water"] = self.layer(self.point().buffer(0.2 * self.height))
        if self.maybe(0.2):
            settings["exclude"] = self.layer(self.point().buffer(12).envelope)
        if self.maybe(0.3):
            hall = rotate(site.centroid.buffer(0.12 * self.height).envelope, self.pick(0, 30))
            settings["fixed"] = self.layer(hall, name=names[-1:])
        return blockplan.Plan(site=self.layer(site), entities=pd.DataFrame(table), **settings)

    def on_plots(self):
        count, plots = self.pick((2, 2), (5, 9), (14, 14), (12, 20))
        corners = [(10 * (n % 5), 10 * (n // 5)) for n in range(plots)]
        is_rooms, names = self.maybe(0.5), [f"E{number}" for number in range(count)]
        sides = [10 if is_rooms else self.pick(4, 6) for _ in corners]
        shapes = [shapely.box(x, y, x + s, y + s) for (x, y), s in zip(corners, sides, strict=True)]
        table = {"name": names, "area": [self.pick(9, 9, 30) for _ in names]}
        table |= {"attraction": self.rng.integers(0, 10, count)}
        table |= {"group": self.column(count, 0.4, "Sea", "Sky"), "order": range(count)}
        rule = {"a": names[:1], "b": names[-1:], "min_distance": [self.pick(0, 8)]}
        start = pd.DataFrame({"name": names, "plot": range(count)})
        return blockplan.Plan(
            plots=self.layer(*shapes, name=range(plots)),
            entities=pd.DataFrame(table),
            entrances=self.layer(shapely.Point(0 if is_rooms else -4, 2)),
            assume_doorways=bool(is_rooms),
            group_column=self.pick("group", None),
            order_column=self.pick("order", None),
            distances=pd.DataFrame(rule | {"max_distance": [25]}),
            **self.pick({}, {"start": start}, {"start": start, "max_moves": 4}),
            spatial_weights=self.pick("band", "inverse"),
            alternatives=self.pick(1, 2),
            effort=0.02,
        )

    def search_settings(self):
        return {
            "cell_size": self.size,
            "angle": self.pick(self.turn, self.turn, None, 11),
            "method": self.pick("refine", "refine", "refine", "refine", "tabu"),
            "max_corners": self.pick(4, 6, 8, 8, 8, 12, 40),
            "setback": self.pick(0, 0, 0, 2, 6),
            "extend_site": bool(self.maybe(0.2)),
            "distance": self.pick("rectilinear", "rectilinear", "walking"),
            "spatial_weights": self.pick("band", "band", "inverse", "inverse-square"),
            "crowding_weight": self.pick(0, 1, 1),
            "alternatives": self.pick(1, 1, 1, 2),
            "effort": 0.004,
            "runs": 1,
            "stop_after": 10,
            "jobs": 1,
        }

    def rules(self, table, names):
        count, settings = len(names), {}
        table["max_corners"] = self.column(count, 0.15, 4, 6, 8)
        table["corner_rule"] = [c and self.pick(None, "exactly") for c in table["max_corners"]]
        table["max_aspect"] = self.column(count, 0.15, 1, 1.5, 3)
        table["min_width"] = self.column(count, 0.15, 6, 12, 15, 25)
        table["capacity"] = self.column(count, 0.2, 100, 900)
        table["waterfront"] = self.column(count, 0.08, "yes")
        if self.maybe(0.3):
            table["zone"] = self.column(count, 0.3, "West")
            west = shapely.box(-5, -5, 0.55 * self.width, self.height)
            settings["zones"] = self.layer(west, name=["West"])
        if self.maybe(0.4):
            bounds = self.pick((20, None), (None, 10), (None, 0), (10, 60))
            columns = ["a", "b", "min_distance", "max_distance"]
            settings["distances"] = pd.DataFrame([(names[0], names[-1], *bounds)], columns=columns)
        if self.maybe(0.2):
            shapes = [self.point().buffer(area**0.5 / 2).envelope for area in table["area"][:2]]
            settings["start"] = self.layer(*shapes, name=names[:2])
        return settings

    def kinds(self, table, names, has_gates):
        count, settings = len(names), {"indoor": bool(has_gates and self.maybe(0.3))}
        if self.maybe(0.3):
            sides = [area**0.5 if self.maybe(0.5) else None for area in table["area"][1:]]
            table["width"] = [None, *(side and round(1.3 * side, 2) for side in sides)]
            table["depth"] = [None, *(side and round(side / 1.3, 2) for side in sides)]
            settings |= {"width_column": "width", "depth_column": "depth"}
        if settings["indoor"] and count % 2:
            table["sides"] = np.resize([1, 4, None, 2, 3], count)
            settings["sides_column"] = "sides"
        if self.maybe(0.2):
            side = table["area"][0] ** 0.5
            outline = shapely.Polygon([(0, 0), (1.4 * side, 0), (side, 0.6 * side), (0, side)])
            settings["footprints"] = self.layer(outline, name=names[:1])
        for column, values in (("group", ("Sea", "Sky")), ("order", (1, 2, 3, 4))):
            if self.maybe(0.2):
                table[column] = self.column(count, 0.7, *values)
                settings[f"{column}_column"] = column
        if self.maybe(0.25):
            settings["obstacles"] = self.layer(self.point().buffer(self.pick(0.4, 6)).envelope)
        if self.maybe(0.1):
            settings["locate"] = names[0]
        return settings

    def walkways(self):
        if self.maybe(0.5):
            return {}
        gates = [shapely.Point(0, self.height / 2), shapely.Point(self.width / 3, 0)]
        settings = {
            "entrances": self.layer(*gates[: self.pick(1, 2)]),
            "walkway_width": self.pick(2, 3, 5, 9),
        }
        settings["visitors"] = self.pick(None, 300, 4000)
        for name in ("paths", "crossings"):
            if self.maybe(0.25):
                settings[name] = self.layer(shapely.LineString([self.point(), self.point()]))
        return settings


def outcome(seed, folder):
    plan = Maker(seed).on_plots() if seed % 5 == 4 else Maker(seed).plan()
    problems = blockplan.check(plan).problems
    try:
        result = blockplan.solve(plan, seed=seed)
    except blockplan.InputError:
        assert problems, "check passed what solve refuses"
        return "refused"
    except blockplan.NoLayoutError as error:
        assert "breaks a hard rule" not in str(error), error
        return "refused" if problems else "not found"
    assert not problems, problems
    result.to_file(path := folder / f"{seed}{('.gpkg', '.geojson', '.shp')[seed % 3]}")
    again = blockplan.score(plan, path)
    assert again.faults == (), again.faults
    assert np.isclose(again.scores.fitness, result.scores.fitness, rtol=1e-4), "another fitness"
    assert np.isclose(again.scores.peak_crowding, result.scores.peak_crowding, rtol=1e-3)
    return "solved"


if __name__ == "__main__":
    counts = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(*map(int, sys.argv[1:])):
            try:
                counts[outcome(seed, Path(scratch))] += 1
            except Exception as error:
                print(f"Seed {seed}: {error!r}", flush=True)
                counts["FAILED"] += 1
    print(", ".join(f"{count} {what}" for what, count in counts.most_common()))
    sys.exit(bool(counts["FAILED"]))
