"""What walkways cost, and how direct they are."""

import json
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from statistics import median

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from harness import SEEDS, Facts, Row, case, check, solve_by_command, table
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

import blockplan

_PIXEL = 0.5  # metres
_STEPS = [(0, 1), (1, 0), (1, 1), (1, -1), (1, 2), (2, 1), (1, -2), (2, -1)]


def walkways() -> None:
    heads = [
        "Case",
        "Faults",
        "Peak crowding",
        "Share of land",
        "Detour",
        "Detour for a thin walker",
        "Command, over no walkways",
        "Search, over no walkways",
    ]
    table(heads, _rows())


def _rows() -> Iterator[Row]:
    yield _row("karlsruhe-zoo/walkways", case("karlsruhe-zoo/walkways"), case("karlsruhe-zoo/plan"))
    for label, scale, cell_size in [
        ("Hall, 10 m blocks", 1, 10),
        ("Hall at 1:5, 1 m blocks", 5, 1),
    ]:
        with tempfile.TemporaryDirectory() as folder:
            yield _row(label, *_hall(Path(folder), scale, cell_size))


def _row(label: str, plan: Path, plain_plan: Path) -> Row:
    timed = [
        [solve_by_command(each, "--seed", seed) for each in (plan, plain_plan)] for seed in SEEDS
    ]
    results = [blockplan.solve(blockplan.load_plan(plan), seed=seed) for seed in SEEDS]
    facts = [check(plan, result) for result in results]
    return [
        label,
        sum(len(each["faults"]) for each in facts),
        _spread([each["peak_crowding"] for each in facts], ".2f"),
        _spread([each["walkways"]["share_of_land"] for each in facts], ".1%"),
        _spread([each["walkways"]["detour"] for each in facts], ".2f"),
        _spread(
            [_detour(plan, result, each) for result, each in zip(results, facts, strict=True)],
            ".2f",
        ),
        f"{median(a['whole_seconds'] / b['whole_seconds'] for a, b in timed):.2f}×",
        f"{median(a['search']['seconds'] / b['search']['seconds'] for a, b in timed):.2f}×",
    ]


def _spread(values: list[float], style: str) -> str:
    return f"{median(values):{style}} (at most {max(values):{style}})"


def _hall(folder: Path, scale: int, cell_size: int) -> tuple[Path, Path]:
    """The paper's 40 exhibits in 60% of a hall with one door: with aisles, and without."""
    source = case("exhibition-40/plan").parent
    exhibits = pd.read_csv(source / "entities.csv")
    exhibits.assign(area=exhibits["area"] / scale**2).to_csv(folder / "entities.csv", index=False)
    x, y, length, width = 500_000, 5_400_000, 350 / scale, 240 / scale
    shapes = {
        "site": shapely.box(x, y, x + length, y + width),
        "door": shapely.Point(x + length / 2, y),
    }
    for name, shape in shapes.items():
        gpd.GeoSeries([shape], crs=32632).to_file(folder / f"{name}.gpkg")
    plain = f'site = "site.gpkg"\nentities = "entities.csv"\ncell_size = {cell_size}\nangle = 0\n'
    plain += f"adjacency = {json.dumps(str(source / 'adjacency.csv'))}\n"
    (folder / "plain.toml").write_text(plain)
    (folder / "hall.toml").write_text(plain + 'entrances = "door.gpkg"\nwalkway_width = 3\n')
    return folder / "hall.toml", folder / "plain.toml"


def _detour(plan_file: Path, result: blockplan.Result, facts: Facts) -> float:
    """Measured anew from the output, against a walker 0.8 m wide on a fine raster."""
    plan, crs = blockplan.load_plan(plan_file), facts["grid"]["crs"]

    def merged(source: object) -> shapely.Geometry:
        if isinstance(source, gpd.GeoDataFrame):
            return source.to_crs(crs).union_all()
        paths = source if isinstance(source, list | tuple) else [source] if source else []
        return shapely.union_all(
            [merged(gpd.read_file(path).make_valid().to_frame("geometry")) for path in paths]
        )

    land = merged(plan.site).difference(merged(plan.water))
    ground = shapely.union_all([land, merged(plan.crossings).buffer(2), merged(result.walkways)])
    doors = shapely.get_coordinates(gpd.GeoDataFrame(result.doors).to_crs(crs).geometry)
    walks = _distances(*line_graph(merged(result.centre_lines)), doors)
    direct = _distances(*_raster_graph(ground.difference(merged(result.entities))), doors)
    is_pair = direct > 0
    return float((walks[is_pair] / direct[is_pair]).mean())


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
