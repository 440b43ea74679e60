"""Halls, a market and a museum, by the outside checkers, against their organisers' own plans."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely
from harness import SEEDS, Facts, Row, by_checkers, case, command, medians, solve_by_command, table

_BOTH = ("check_hall.py", "check_stands.py")
_COST = {"Command": ("whole_seconds", "{:.0f} s"), "Memory": ("megabytes", "{:.0f} MB")}
_FIGURES = {
    "Slits": ("slits", "{:.1f}"),
    "Askew": ("askew", "{:.0%}"),
    "Mean turns": ("mean_turns", "{:.2f}"),
    "Dead end": ("dead_end", "{:.0f} m"),
    "Worst": ("worst_dead_end", "{:.0f} m"),
    "Idle floor": ("idle_floor", "{:.1%}"),
    "Order detour": ("order_detour", "{:.2f}"),
    "Peak crowding": ("peak_crowding", "{:.2f}"),
    "Fitness without shape": ("fitness_without_shape", "{:,.0f}"),
} | _COST


def fairs() -> None:
    """Those with stand types."""
    _table(_real(("fair-beauty", "fair-pdac", "fair-two-halls", "fair-pdac-whole")))


def halls() -> None:
    _table(_real(("fair-hall-1", "fair-hall-2", "fair-hall-5", "fair-hall-7", "market", "museum")))


def full_fairs() -> None:
    """The two fullest halls, with the types that their stands have in the organiser's plan."""

    def row(name: str) -> Row:
        with tempfile.TemporaryDirectory() as folder:
            plan = _with_types(case(f"{name}/plan"), Path(folder))
            runs = [solve_by_command(plan, "--seed", seed, checkers=_BOTH) for seed in SEEDS]
        return _row(f"{name}, with types", runs)

    _table(map(row, ("fair-hall-1", "fair-hall-7")))


def largest_fair() -> None:
    with tempfile.TemporaryDirectory() as folder:
        run = solve_by_command(_invented(Path(folder), 2000, 0.48), checkers=["check_stands.py"])
    _table(iter([medians("2,000 stands, seed 1", [run], _FIGURES)]))


def _table(rows: Iterator[Row]) -> None:
    table(["Case", *_FIGURES, "Faults"], rows)


def _real(names: tuple[str, ...]) -> Iterator[Row]:
    for name in names:
        plan = case(f"{name}/plan")
        # check_hall.py walks along the map's axes, which the market's are not.
        checkers = {"market": _BOTH[1:], "museum": _BOTH[:1]}.get(name, _BOTH)
        if (built := plan.with_name("existing.geojson")).exists():
            own = json.loads(command("-m", "blockplan", "score", plan, built, "--json").output)
            yield _row(
                f"{name}, as built", [by_checkers(own | {"faults": []}, checkers, plan, built)]
            )
        yield _row(name, [solve_by_command(plan, "--seed", s, checkers=checkers) for s in SEEDS])


def _row(label: str, runs: list[Facts]) -> Row:
    if "dead_end" in runs[0] and runs[1:]:
        runs = [run | {"worst_dead_end": max(run["dead_end"] for run in runs)} for run in runs]
    return medians(label, runs, _FIGURES)


def _with_types(plan: Path, folder: Path) -> Path:
    for file in plan.parent.iterdir():
        (folder / file.name).write_bytes(file.read_bytes())
    command("-m", "blockplan", "score", plan, folder / "existing.geojson", "-o", folder / "as.gpkg")
    built = gpd.read_file(folder / "as.gpkg", layer="entities").query("not fixed").set_index("name")
    stands = pd.read_csv(folder / "entities.csv", index_col="name")
    stands = stands.assign(sides=built["open_sides"].replace(0, None))
    is_turned = (stands["width"] - built["width"]).abs().reindex(stands.index) > 0.05
    stands.loc[is_turned, ["width", "depth"]] = stands.loc[is_turned, ["depth", "width"]].values
    stands.to_csv(folder / "entities.csv")
    (folder / "plan.toml").write_text(f'{plan.read_text()}sides_column = "sides"\n')
    return folder / "plan.toml"


def _invented(folder: Path, count: int, fill: float) -> Path:
    """With stands, and their types, drawn from the two real halls."""
    real = pd.read_csv(case("fair-two-halls/plan").with_name("entities.csv"))
    stands = real.sample(count, replace=True, random_state=1, ignore_index=True)
    stands.assign(name=[f"S{n}" for n in range(count)]).to_csv(folder / "entities.csv", index=False)
    depth = round((stands.area.sum() / fill / 1.5) ** 0.5)
    length, x, y = int(stands.area.sum() / fill / depth), 500_000, 5_400_000
    doors = shapely.points([(x, y + depth / 2), (x + length / 2, y), (x + length, y + depth / 2)])
    for name, shapes in {
        "site": [shapely.box(x, y, x + length, y + depth)],
        "doors": doors,
    }.items():
        gpd.GeoSeries(shapes, crs=32632).to_file(folder / f"{name}.gpkg")
    files = 'site = "site.gpkg"\nentities = "entities.csv"\nentrances = "doors.gpkg"\n'
    settings = 'walkway_width = 3\nindoor = true\nsides_column = "sides"\n'
    (folder / "plan.toml").write_text(files + settings)
    return folder / "plan.toml"
