"""Rectangles, set outlines, themed lands and an addition."""

from functools import partial
from pathlib import Path

import geopandas as gpd
from harness import SEEDS, Facts, Row, case, medians, solve_by_command, table

_CASES = ("one-star/plan", "disneyland/footprints", "karlsruhe-zoo/themed", "disneyland/extension")
_FIGURES = {
    "Rectangles": ("rectangles", "{:.0%}"),
    "Longest over wide": ("aspect", "{:.1f}"),
    "Peak crowding": ("peak_crowding", "{:.2f}"),
    "Furthest from a path": ("from_path", "{:.0f} m"),
    "New paving": ("new_paving", "{:,.0f} m²"),
    "Command": ("whole_seconds", "{:.0f} s"),
}


def shapes() -> None:
    table(["Case", *_FIGURES, "Faults"], map(_row, _CASES))


def _row(name: str) -> Row:
    measure = partial(_addition, case(name)) if "extension" in name else None
    runs = [solve_by_command(case(name), "--seed", seed, measure=measure) for seed in SEEDS]
    return medians(name, runs, _FIGURES)


def _addition(plan: Path, layout: Path, facts: Facts) -> Facts:
    placed = gpd.read_file(layout, layer="entities", where="NOT fixed").to_crs(facts["grid"]["crs"])
    paths = gpd.read_file(plan.with_name("paths.geojson")).to_crs(placed.crs).union_all()
    return {
        "from_path": placed.distance(paths).max(),
        "new_paving": facts["walkways"]["new_paving"],
    }
