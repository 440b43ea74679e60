"""The design day: walkways by the outside checker, footfall against real visits, and the time to
clear against a simulation."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from harness import SEEDS, SHARED, Row, case, medians, solve_by_command, table
from scipy.spatial import KDTree

import blockplan
from blockplan._visitors.footfall import footfall, mean_of_trips
from blockplan._visitors.routes import Routes

SAMPLE = Path(__file__).resolve().parents[1] / "sample_maps" / "lakeside-park"
FIGURES = {
    "Walking over the limit": ("crowded", "{:.1%}"),
    "Worst flow": ("worst_flow", "{:.1f}"),
    "Doors in dead ends": ("dead_end_doors", "{:.0%}"),
    "Idle loops, worst seed": ("worst_idle_loops", "{:.1%}"),
    "Mean walk": ("mean_walk", "{:.0f} m"),
    "Paving": ("paved", "{:,.0f} m²"),
    "Peak crowding": ("peak_crowding", "{:.2f}"),
    "Fitness": ("fitness", "{:,.0f}"),
    "Command": ("whole_seconds", "{:.1f} s"),
    "Memory": ("megabytes", "{:.0f} MB"),
}


def design_day() -> None:
    with tempfile.TemporaryDirectory() as folder:
        sample = Path(shutil.copytree(SAMPLE, Path(folder, "sample")))
        programme = pd.read_csv(sample / "entities.csv").drop(columns=["capacity", "duration"])
        programme.to_csv(sample / "entities.csv", index=False)
        plans = {"Sample park, no capacities": sample / "plan.toml"}
        plans |= {
            name: case(name) for name in ("karlsruhe-zoo/design-day", "disneyland/design-day")
        }
        table(["Case", *FIGURES, "Faults"], (_walked(*each) for each in plans.items()))


def _walked(label: str, plan: Path) -> Row:
    runs = [solve_by_command(plan, "--seed", seed, checkers=["check_walks.py"]) for seed in SEEDS]
    worst = {"worst_idle_loops": max(run["idle_loops"] for run in runs)}
    return medians(label, [run | worst for run in runs], FIGURES)


def real_visits() -> None:
    table(["", "Mean walk", "Busiest path", "R² of path flows"], _visit_rows())


def _visit_rows() -> Iterator[Row]:
    """Attraction is each place's visits in one half of the moves. The other half is the test."""
    folder = SHARED / "cases" / "disneyland-visits"
    places, moves = (
        pd.read_csv(folder / "places.csv", index_col=0),
        pd.read_csv(folder / "moves.csv"),
    )
    lines = gpd.read_file(folder / "network.geojson").geometry
    points, line = shapely.get_coordinates(lines, return_index=True)
    points, node = np.unique(points, axis=0, return_inverse=True)
    edges = np.sort(np.column_stack([node[:-1], node[1:]])[line[:-1] == line[1:]], axis=1)
    edges = np.unique(edges[edges[:, 0] != edges[:, 1]], axis=0)
    lengths = np.hypot(*(points[edges[:, 0]] - points[edges[:, 1]]).T)
    doors = KDTree(points).query(places[["x", "y"]])[1]
    halves = {name: np.zeros((len(places),) * 2) for name in ("fit", "test")}
    for name, half in halves.items():
        pairs = tuple(places.index.get_indexer(moves[end]) for end in ("from", "to"))
        half[pairs] = moves[name] / moves[name].sum()
    routes = Routes(edges, lengths, len(points), doors)
    observed = routes.loads(doors, halves["test"])
    yield [
        "Observed",
        f"{mean_of_trips(halves['test'], routes.totals[:, doors]):.0f} m",
        f"{observed.max():.0%}",
        "",
    ]
    visits = halves["fit"].sum(axis=0) + halves["fit"].sum(axis=1)
    land = blockplan.check(case("disneyland/plan")).to_dict()["site"]["land"]
    for label, patience in [
        ("blockplan (λ = {:.0f} m)", land**0.5 / 2),
        ("Popularity alone", 1e12),
    ]:
        model = footfall(edges, lengths, [], list(doors), visits, patience)
        errors = [
            (observed - guess) ** 2 @ lengths
            for guess in (model.flows, np.average(observed, weights=lengths))
        ]
        yield [
            label.format(patience),
            f"{model.mean_walk:.0f} m",
            f"{model.flows.max():.0%}",
            f"{1 - errors[0] / errors[1]:.2f}",
        ]
