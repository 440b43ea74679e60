"""Sites with plots on them, in rows along straight aisles, so that every plot can be reached."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Point, Polygon, box
from shapely.affinity import translate

WALL = 0.2  # metres, the thickness of an inner wall
PILLAR = 0.6  # metres across
FAR = 1000  # metres: beyond any site


class Kind(NamedTuple):
    """What is usual for a kind of job. Lengths are metres, and pairs are ranges."""

    is_indoor: bool
    fill: tuple  # the plots' share of the land
    length: tuple  # of the site
    depths: tuple  # of a row
    fronts: tuple  # of a plot
    walkway_widths: tuple


KINDS = {
    "park": Kind(False, (0.35, 0.60), (80, 120), (18, 22, 28), (15, 18, 24, 36), (3, 4, 5)),
    "addition": Kind(False, (0.35, 0.55), (80, 120), (18, 22, 28), (15, 18, 24), (3, 4)),
    "hall": Kind(True, (0.40, 0.55), (24, 38), (3, 4, 5, 6), (3, 4, 5, 6, 8), (2.5, 3, 3.5)),
    "museum": Kind(True, (0.55, 0.68), (28, 42), (6, 7, 8, 9), (5, 6.5, 8, 11), (2, 2.5)),
}


@dataclass
class Ground:
    outline: Polygon
    aisles: list  # centre lines
    gates: list  # (point, width or None)
    plots: list = field(default_factory=list)
    pillars: list = field(default_factory=list)  # points
    walls: list = field(default_factory=list)
    water: list = field(default_factory=list)
    bridges: list = field(default_factory=list)

    @property
    def land(self):
        return self.outline.difference(shapely.union_all(self.water))


def draw_ground(kind, walkway_width, setback, rng):
    """A site whose plots fill a share of it that is usual for its kind."""
    has_two = kind.is_indoor and rng.random() < 0.15
    while True:
        ground = _one_site(kind, walkway_width, setback, rng, most_aisles=1 if has_two else 2)
        if has_two:
            ground = _side_by_side(ground, _one_site(kind, walkway_width, setback, rng, 1))
        most = rng.uniform(*kind.fill) * ground.land.area
        rng.shuffle(ground.plots)
        while shapely.area(ground.plots).sum() > most:
            ground.plots.pop()
        is_full = shapely.area(ground.plots).sum() >= kind.fill[0] * ground.land.area
        if is_full and len(ground.plots) >= 6:
            return ground


def _one_site(kind, walkway_width, setback, rng, most_aisles):
    # Organisers draw aisles at exactly the least width. A park's paths have verges.
    aisle = walkway_width if kind.is_indoor else walkway_width + 2
    has_walls = kind.is_indoor and rng.random() < 0.3
    length, rows, aisle_ys, backs, y = float(rng.integers(*kind.length)), [], [], [], setback
    for _ in range(most_aisles):
        below, above = rng.choice(kind.depths, 2)
        aisle_ys.append(y + below + aisle / 2)
        rows += [(y + below, -below), (y + below + aisle, above)]
        backs.append(y := y + below + aisle + above)
        y += WALL * has_walls
    height, spine_x = backs[-1] + setback, round(rng.uniform(0.25, 0.5) * length)
    outline = _outline(kind, length, height, backs[0], rng)
    lines = [LineString([(-FAR, y), (FAR, y)]) for y in aisle_ys]
    lines.append(LineString([(spine_x, -FAR), (spine_x, FAR)]))
    aisles = [line.intersection(outline) for line in lines]
    ground = Ground(outline, aisles, _gates(aisles, walkway_width, rng))
    open_floor = shapely.union_all(shapely.buffer(lines, aisle / 2))
    if has_walls:
        wall = box(-FAR, backs[0], FAR, backs[0] + WALL)
        wall |= box(x := round(0.8 * length), -FAR, x + WALL, FAR)
        pieces = shapely.get_parts(wall.intersection(outline).difference(open_floor))
        ground.walls = [piece for piece in pieces if piece.area > WALL]
    if kind.is_indoor and rng.random() < 0.3:
        spots = [Point(x, y) for x in np.arange(7, length - 2, 9) for y in np.arange(6, height, 9)]
        ground.pillars = [p for p in spots if outline.contains(p) and p.distance(open_floor) > 0.5]
    if not kind.is_indoor and rng.random() < 0.25:
        stream = box(x := round(0.65 * length), -20, x + 6, height + 20)
        ground.water = [stream]
        ground.bridges = [LineString([(x - 2, y), (x + 8, y)]) for y in aisle_ys]
    taken = [open_floor, *ground.walls, *shapely.buffer(ground.pillars, PILLAR / 2)]
    taken += [
        gate.buffer(width / 2 + 0.5, cap_style="square") for gate, width in ground.gates if width
    ]
    free = ground.land.buffer(-setback).difference(shapely.union_all(taken)).buffer(1e-6)
    ground.plots = [plot for row in rows for plot in _fill_row(free, *row, kind, rng)]
    return ground


def _outline(kind, length, height, step, rng):
    """A rectangle or an L, with walls that are true, a little out of square, or slanting."""
    corners = [(0, 0), (length, 0), (length, height), (0, height)]
    if step < height / 1.3 and rng.random() < 0.3:
        inner = round(0.75 * length)
        corners[2:3] = [(length, step), (inner, step), (inner, height)]
    corners = np.array(corners, dtype=float)
    outwards = np.where(corners > 0, 1, -1)
    if not kind.is_indoor:
        return Polygon(corners + outwards * rng.uniform(0, 7, corners.shape) * (rng.random() < 0.8))
    if (chance := rng.random()) < 0.35:
        corners += outwards * rng.uniform(0, rng.choice([0.005, 0.05, 0.3]), corners.shape)
    elif chance < 0.45:
        corners[0, 0] -= rng.uniform(1, 4)
    return Polygon(corners)


def _gates(aisles, walkway_width, rng):
    ends = shapely.get_parts(shapely.boundary(aisles))
    has_widths = rng.random() < 0.5
    return [
        (point, float(rng.choice([1.5, walkway_width, 2 * walkway_width])) if has_widths else None)
        for point in rng.choice(ends, rng.integers(1, 4), replace=False)
    ]


def _fill_row(free, front_y, depth, kind, rng):
    """Plots with a side on the line `front_y`. A negative depth puts them below it."""
    shapely.prepare(free)
    x, step = 0.0, min(kind.fronts) / 6
    while x < free.bounds[2]:
        own_depth = depth * rng.choice([1, 1, 1, 0.75])
        for front in (rng.choice(kind.fronts), min(kind.fronts)):
            if free.covers(plot := box(x, front_y, x + front, front_y + own_depth)):
                yield plot
                x += front
                break
        else:
            x += step


def _side_by_side(ground, other):
    """Two halls that share no door, with a yard between them."""
    shift = round(ground.outline.bounds[2] - other.outline.bounds[0]) + 8
    ground.outline |= translate(other.outline, shift)
    ground.gates += [(translate(point, shift), width) for point, width in other.gates]
    for name in ("aisles", "plots", "pillars", "walls"):
        getattr(ground, name).extend(translate(shape, shift) for shape in getattr(other, name))
    return ground
