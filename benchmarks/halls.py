"""Halls and a museum, by the outside checker, against their organisers' own plans."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely
from harness import SEEDS, SHARED, Facts, Row, case, command, medians, solve_by_command, table

_FIGURES = {
    "Mean turns": ("mean_turns", "{:.2f}"),
    "Deepest dead end": ("dead_end", "{:.0f} m"),
    "Idle floor": ("idle_floor", "{:.1%}"),
    "Order detour": ("order_detour", "{:.2f}"),
    "Rectangles": ("rectangles", "{:.0%}"),
    "Peak crowding": ("peak_crowding", "{:.2f}"),
    "Fitness without shape": ("fitness_without_shape", "{:,.0f}"),
    "Command": ("whole_seconds", "{:.0f} s"),
    "Memory": ("megabytes", "{:.0f} MB"),
}


def halls() -> None:
    table(["Case", *_FIGURES, "Faults"], _rows())


def _rows() -> Iterator[Row]:
    for name in ("fair-hall-2", "fair-hall-5", "museum"):
        plan = case(f"{name}/plan")
        if (built := plan.with_name("existing.geojson")).exists():
            own = command("-m", "blockplan", "score", plan, built, "--json").output
            outside = command("-B", SHARED / "tools" / "check_hall.py", plan, built).output
            yield _row(f"{name}, as built", [json.loads(own) | json.loads(outside)])
        yield _row(
            name, [solve_by_command(plan, "--seed", s, checker="check_hall.py") for s in SEEDS]
        )
    with tempfile.TemporaryDirectory() as folder:
        full = _invented(Path(folder), 150, [27, 20, 20], 0.55)
        yield _row("55% full, seed 1", [solve_by_command(full, checker="check_hall.py")])
        yield _row("500 stands, seed 1", [solve_by_command(_invented(Path(folder), 500, [], 0.45))])


def _row(label: str, runs: list[Facts]) -> Row:
    return medians(label, runs, _FIGURES)


def _invented(folder: Path, count: int, squares: list[int], fill: float) -> Path:
    """With stands drawn from hall 5, and some large square ones."""
    real = pd.read_csv(case("fair-hall-5/plan").with_name("entities.csv"))
    stands = real.sample(count, replace=True, random_state=1, ignore_index=True)
    stands.loc[: len(squares) - 1, "width"] = stands.loc[: len(squares) - 1, "depth"] = squares
    stands = stands.assign(name=[f"S{n}" for n in range(count)], area=stands.width * stands.depth)
    stands.to_csv(folder / "entities.csv", index=False)
    depth = round((stands.area.sum() / fill / 1.5) ** 0.5)
    length, x, y = int(stands.area.sum() / fill / depth), 500_000, 5_400_000
    doors = shapely.points([(x, y + depth / 2), (x + length / 2, y), (x + length, y + depth / 2)])
    for name, shapes in {
        "site": [shapely.box(x, y, x + length, y + depth)],
        "doors": doors,
    }.items():
        gpd.GeoSeries(shapes, crs=32632).to_file(folder / f"{name}.gpkg")
    files = 'site = "site.gpkg"\nentities = "entities.csv"\nentrances = "doors.gpkg"\n'
    (folder / "plan.toml").write_text(files + "walkway_width = 3\nindoor = true\n")
    return folder / "plan.toml"
