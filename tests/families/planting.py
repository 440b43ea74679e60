"""Derives a plan from a layout. Every rule in the plan is true of that layout."""

import math

import numpy as np
import pandas as pd
import shapely
from families.case import Case
from families.grounds import KINDS, PILLAR, draw_ground
from shapely import box
from shapely.affinity import rotate, translate

EFFORT = 0.05


def kind_of(seed):
    return list(KINDS)[seed % len(KINDS)]


def plant(seed, needs_visitors=False):
    rng, name = np.random.default_rng(seed), kind_of(seed)
    kind = KINDS[name]
    width = float(rng.choice(kind.walkway_widths))
    setback = 3.0 if name == "park" and rng.random() < 0.25 else 0.0
    ground = draw_ground(kind, width, setback, rng)
    draft = _Draft(ground, rng, slack=1.5 if kind.is_indoor else 8)
    draft.settings |= {"indoor": True} if kind.is_indoor else {}
    draft.settings |= {"setback": setback} if setback else {}
    if not kind.is_indoor and rng.random() < 0.5:
        draft.dig_pond(setback)
    if name == "addition":
        draft.build_most()
    elif rng.random() < 0.35:
        draft.fix(rng.integers(1, 3))
    if name == "hall" or rng.random() < 0.25:
        draft.set_sizes(rng.choice([0.8, 1]) if name == "hall" else 0.25)
    for chance, add in [
        (0.2, draft.set_footprint),
        (0.2, draft.limit_shapes),
        (0.25, draft.add_zone),
        (0.2, draft.add_group),
        (0.6 if name == "museum" else 0.15, draft.add_order),
        (0.4, draft.add_wishes),
    ]:
        if rng.random() < chance:
            add()
    if name != "park" or needs_visitors or rng.random() < 0.75:
        draft.add_walkways(width)
        if needs_visitors or rng.random() < 0.35:
            draft.add_visitors()
    if rng.random() < 0.4:
        draft.add_distances()
    return draft.case()


class _Draft:
    """A plan in the making. `slack` is the metres by which the layout clears a rule."""

    def __init__(self, ground, rng, slack):
        self.ground, self.rng, self.slack = ground, rng, slack
        self.shapes = {f"E{number}": plot for number, plot in enumerate(ground.plots)}
        self.rows = {
            name: {"name": name, "area": round(plot.area, 2), "attraction": rng.integers(1, 100)}
            for name, plot in self.shapes.items()
        }
        self.movable = list(self.shapes)
        self.settings, self.tables = {"effort": EFFORT, "jobs": 1}, {}
        self.maps = {
            "site": [(part, {}) for part in shapely.get_parts(ground.outline)],
            "water": [(water, {}) for water in ground.water],
            "obstacles": [(wall, {}) for wall in ground.walls]
            + [(pillar, {"width": PILLAR}) for pillar in ground.pillars],
        }

    def case(self):
        maps = {setting: features for setting, features in self.maps.items() if features}
        maps["planted"] = [(shape, {"name": name}) for name, shape in self.shapes.items()]
        tables = {"entities": pd.DataFrame(self.rows.values()), **self.tables}
        return Case(maps, tables, self.settings)

    def _some(self, names, count):
        return [str(name) for name in self.rng.permutation(list(names))[:count]]

    def _give_up_a_plot(self):
        name = self.movable.pop()
        del self.rows[name]
        return self.shapes.pop(name)

    def dig_pond(self, setback):
        pond = self._give_up_a_plot().buffer(-setback - 3).buffer(3, quad_segs=4)
        self.maps["water"].append((pond, {}))
        for name in [n for n in self.movable if self.shapes[n].distance(pond) < setback + 0.1][:1]:
            self.rows[name]["waterfront"] = "yes"

    def fix(self, count):
        fixed = self._some(self.movable, count)
        self.maps["fixed"] = [(self.shapes[name], {"name": name}) for name in fixed]
        self.movable = [name for name in self.movable if name not in fixed]

    def build_most(self):
        """A park that stands, with its paths and a building that is no attraction."""
        self.maps["obstacles"].append((self._give_up_a_plot(), {}))
        self.maps["paths"] = [(line, {}) for line in self.ground.aisles]
        self.fix(len(self.movable) - self.rng.integers(1, min(4, len(self.movable) // 2) + 1))

    def set_sizes(self, share):
        for name in self._some(self.movable, math.ceil(share * len(self.movable))):
            left, bottom, right, top = self.shapes[name].bounds
            sides = {"width": round(right - left, 6), "depth": round(top - bottom, 6)}
            self.rows[name] |= {"area": None, **sides}
        if "indoor" not in self.settings:
            self.settings |= {"width_column": "width", "depth_column": "depth"}

    def set_footprint(self):
        """An L, drawn beside the site at any angle."""
        name = max(self.movable, key=lambda name: self.shapes[name].area)
        left, bottom, right, top = self.shapes[name].bounds
        notch = box(left, bottom, left + (right - left) / 4, bottom + (top - bottom) / 4)
        self.shapes[name] = self.shapes[name].difference(notch)
        self.rows[name] |= dict.fromkeys({"area", "width", "depth"} & self.rows[name].keys())
        drawn = rotate(translate(self.shapes[name], 0, -top - 20), self.rng.uniform(0, 360))
        self.maps["footprints"] = [(drawn, {"name": name})]

    def limit_shapes(self):
        sides = [np.ptp(np.reshape(s.bounds, (2, 2)), axis=0) for s in self.shapes.values()]
        self.settings["max_corners"] = int(self.rng.choice([4, 6]))
        self.settings["max_aspect"] = math.ceil(max(max(s) / min(s) for s in sides) + 0.1)

    def add_zone(self):
        """Round the entities at the west end."""
        names = sorted(self.movable, key=lambda name: self.shapes[name].bounds[2])[:3]
        zone = box(*shapely.total_bounds([self.shapes[name] for name in names]))
        self.maps["zones"] = [(zone.buffer(self.slack, join_style="mitre"), {"name": "West"})]
        for name in names:
            self.rows[name]["zone"] = "West"

    def add_group(self):
        """Entities that share a wall are together."""

        def beside(name):
            wall = self.shapes[name].buffer(0.001)
            return [n for n, shape in self.shapes.items() if wall.intersection(shape).area > 0.001]

        for name in max(map(beside, self.movable), key=len):
            self.rows[name]["land"] = "Wild"
        self.settings["group_column"] = "land"

    def add_order(self):
        stops = sorted(self._some(self.shapes, 5), key=lambda name: self.shapes[name].centroid.x)
        for number, name in enumerate(stops, 1):
            self.rows[name]["stop"] = number
        self.settings["order_column"] = "stop"

    def add_wishes(self):
        names = self._some(self.shapes, 6)
        pairs = [(a, b, self.rng.integers(0, 6)) for a, b in zip(names, names[1:], strict=False)]
        self.tables["adjacency"] = pd.DataFrame(pairs, columns=["a", "b", "value"])

    def add_walkways(self, width):
        self.settings["walkway_width"] = width
        self.maps["crossings"] = [(bridge, {}) for bridge in self.ground.bridges]
        self.maps["entrances"] = [
            (point, {"name": f"Gate {number}"} | ({"width": width} if width else {}))
            for number, (point, width) in enumerate(self.ground.gates, 1)
        ]

    def add_visitors(self):
        area_each = self.rng.uniform(3, 8) if "indoor" in self.settings else self.rng.uniform(8, 20)
        self.settings["visitors"] = visitors = round(self.ground.land.area / area_each)
        if self.rng.random() < 0.4:
            star = max(self.rows.values(), key=lambda row: row["attraction"])
            star["capacity"] = round(2 * visitors / len(self.rows))

    def add_distances(self):
        """An entity close to its second nearest, one far from another, and one near a gate."""
        near, far, by_gate = (str(name) for name in self.rng.choice(self.movable, 3))

        def by_gap(name):
            gaps = {n: self.shapes[name].distance(s) for n, s in self.shapes.items() if n != name}
            return sorted(gaps.items(), key=lambda item: item[1])

        other, gap = by_gap(near)[1]
        rules = [(near, other, None, math.ceil(gap + self.slack))]
        other, gap = by_gap(far)[-2]
        if gap > 2 * self.slack and {far, other} != set(rules[0][:2]):
            rules.append((far, other, math.floor(gap - self.slack), None))
        for point, about in self.maps.get("entrances", [])[:1]:
            gap = self.shapes[by_gate].distance(point)
            rules.append((by_gate, about["name"], None, math.ceil(gap + self.slack)))
        columns = ["a", "b", "min_distance", "max_distance"]
        self.tables["distances"] = pd.DataFrame(rules, columns=columns)
