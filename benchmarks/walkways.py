"""What walkways cost, and how direct they are."""

from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median

import geopandas as gpd
import numpy as np
import shapely
from harness import SEEDS, Facts, Row, case, solve_by_command, table
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

import blockplan

_LAYERS = ("entities", "walkways", "centre_lines", "doors")
_PIXEL = 0.5  # metres
_STEPS = [(0, 1), (1, 0), (1, 1), (1, -1), (1, 2), (2, 1), (1, -2), (2, -1)]


def walkways() -> None:
    heads = [
        "Case",
        "Faults",
        "Rectangles",
        "Fitness",
        "Peak crowding",
        "Share of land",
        "Detour",
        "Detour for a thin walker",
        "Command, over no walkways",
    ]
    table(heads, [_row("karlsruhe-zoo/walkways", "karlsruhe-zoo/plan")])


def _row(name: str, plain: str) -> Row:
    plan = case(name)
    measure = partial(_thin_detour, plan)
    runs = [solve_by_command(plan, "--seed", seed, measure=measure) for seed in SEEDS]
    without = solve_by_command(case(plain))
    return [
        name,
        sum(len(run["faults"]) for run in runs),
        f"{median(run['rectangles'] for run in runs):.0%}",
        f"{median(run['fitness'] for run in runs):,.0f}",
        _spread([run["peak_crowding"] for run in runs], ".2f"),
        _spread([run["walkways"]["share_of_land"] for run in runs], ".1%"),
        _spread([run["walkways"]["detour"] for run in runs], ".2f"),
        _spread([run["thin_detour"] for run in runs], ".2f"),
        f"{median(run['whole_seconds'] for run in runs) / without['whole_seconds']:.2f}×",
    ]


def _spread(values: list[float], style: str) -> str:
    return f"{median(values):{style}} (at most {max(values):{style}})"


def _thin_detour(plan_file: Path, layout: Path, facts: Facts) -> Facts:
    """Measured anew from the output, against a walker 0.8 m wide on a fine raster."""
    plan, crs = blockplan.load_plan(plan_file), facts["grid"]["crs"]
    own = {name: gpd.read_file(layout, layer=name) for name in _LAYERS}

    def merged(source: object) -> shapely.Geometry:
        if isinstance(source, gpd.GeoDataFrame):
            return source.to_crs(crs).union_all()
        paths = source if isinstance(source, list | tuple) else [source] if source else []
        return shapely.union_all(
            [merged(gpd.read_file(path).make_valid().to_frame("geometry")) for path in paths]
        )

    land = merged(plan.site).difference(merged(plan.water))
    ground = shapely.union_all([land, merged(plan.crossings).buffer(2), merged(own["walkways"])])
    doors = shapely.get_coordinates(own["doors"].to_crs(crs).geometry)
    walks = _distances(*line_graph(merged(own["centre_lines"])), doors)
    direct = _distances(*_raster_graph(ground.difference(merged(own["entities"]))), doors)
    is_pair = direct > 0
    return {"thin_detour": float((walks[is_pair] / direct[is_pair]).mean())}


def line_graph(lines: shapely.Geometry) -> tuple[np.ndarray, csr_array]:
    steps = np.array([step for line in shapely.get_parts(lines) for step in pairwise(line.coords)])
    points, numbers = np.unique(steps.reshape(-1, 2).round(4), axis=0, return_inverse=True)
    return _graph(points, numbers.reshape(-1, 2))


def _raster_graph(ground: shapely.Geometry) -> tuple[np.ndarray, csr_array]:
    left, bottom, right, top = ground.bounds
    x, y = np.meshgrid(
        np.arange(left - 2, right + 2, _PIXEL), np.arange(bottom - 2, top + 2, _PIXEL)
    )
    is_open = shapely.contains_xy(ground.buffer(-0.4), x, y)
    numbers = np.where(is_open, is_open.cumsum().reshape(x.shape) - 1, -1)
    edges = np.concatenate(
        [
            np.column_stack([numbers.ravel(), np.roll(numbers, step, (0, 1)).ravel()])
            for step in _STEPS
        ]
    )
    return _graph(np.column_stack([x[is_open], y[is_open]]), edges[edges.min(axis=1) >= 0])


def _graph(points: np.ndarray, edges: np.ndarray) -> tuple[np.ndarray, csr_array]:
    lengths = np.hypot(*(points[edges[:, 0]] - points[edges[:, 1]]).T)
    return points, csr_array((lengths, edges.T), shape=(len(points),) * 2)


def _distances(points: np.ndarray, graph: csr_array, doors: np.ndarray) -> np.ndarray:
    stops = KDTree(points).query(doors)[1]
    return np.asarray(dijkstra(graph, False, stops)[:, stops])
