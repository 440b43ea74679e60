"""What the benchmarks share: the real cases, the two outside tools, and tables."""

import atexit
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import shapely

import blockplan

SHARED = Path(__file__).resolve().parents[2] / "shared"
RELEASE_1_1 = "05aa12c"
SEEDS = range(1, 6)
Facts = dict[str, Any]
Row = Sequence[object]


class Command(NamedTuple):
    output: str
    seconds: float
    megabytes: float


def case(name: str) -> Path:
    return SHARED / "cases" / f"{name}.toml"


def command(*arguments: object, python: object = sys.executable, **environment: str) -> Command:
    """Runs Python in a process of its own, and measures the whole of it."""
    began = time.perf_counter()
    with tempfile.TemporaryFile("w+", encoding="utf-8") as errors:
        process = subprocess.Popen(
            list(map(str, [python, *arguments])),
            stdout=subprocess.PIPE,
            stderr=errors,
            env=os.environ | environment,
        )
        output = process.stdout.read().decode() if process.stdout else ""
        usage = os.wait4(process.pid, 0)[2]
        if not output:
            errors.seek(0)
            raise RuntimeError(errors.read())
    return Command(output, time.perf_counter() - began, usage.ru_maxrss / 1024)


@cache
def released_python() -> Path:
    """A Python with the same libraries, in which blockplan is release 1.1, compiled."""
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    archive = ["git", "-C", str(Path(__file__).parents[1]), "archive", RELEASE_1_1, "blockplan"]
    subprocess.run(["tar", "-xC", folder], input=subprocess.check_output(archive), check=True)
    python = folder / "python"
    python.write_text(f'#!/bin/sh\nPYTHONPATH="{folder}" exec "{sys.executable}" -P "$@"\n')
    python.chmod(0o755)
    command("-m", "blockplan", "compile", python=python)
    return python


def baseline(name: str, seed: int) -> Facts:
    with tempfile.TemporaryDirectory() as folder:
        tool = SHARED / "tools" / "run_baseline.py"
        done = command("-B", tool, case(name), Path(folder, "layout.gpkg"), seed)
    return dict(json.loads(done.output)["search"])


def checked(plan: Path, layout: Path, facts: Facts) -> Facts:
    """The facts, with the checker's scores and faults in place of blockplan's own."""
    summary = layout.with_suffix(".json")
    summary.write_text(json.dumps(facts), encoding="utf-8")
    done = command("-B", SHARED / "tools" / "check_layout.py", plan, layout, summary)
    return facts | dict(json.loads(done.output))


def solve(name: str, **settings: Any) -> blockplan.Result:
    return blockplan.solve(blockplan.load_plan(case(name)), **settings)


def check(plan: Path, result: blockplan.Result) -> Facts:
    with tempfile.TemporaryDirectory() as folder:
        result.to_file(Path(folder, "layout.gpkg"))
        return checked(plan, Path(folder, "layout.gpkg"), result.to_dict())


def solve_by_command(
    plan: Path,
    *flags: object,
    checkers: Sequence[str] = (),
    measure: Callable[[Path, Facts], Facts] | None = None,
) -> Facts:
    """With the figures of check_layout.py, and of any further checkers."""
    with tempfile.TemporaryDirectory() as folder:
        layout = Path(folder, "layout.gpkg")
        done = command("-m", "blockplan", "solve", plan, "-o", layout, "--json", *flags)
        facts = checked(plan, layout, json.loads(done.output))
        entities = gpd.read_file(layout, layer="entities")
        placed = entities[~entities["fixed"]].to_crs(facts["grid"]["crs"])
        facts |= _form(placed) | (measure(layout, facts) if measure else {})
        facts = by_checkers(facts, checkers, plan, layout)
    return facts | {"whole_seconds": done.seconds, "megabytes": done.megabytes}


def by_checkers(facts: Facts, checkers: Sequence[str], plan: Path, layout: Path) -> Facts:
    for checker in checkers:
        more = json.loads(command("-B", SHARED / "tools" / checker, plan, layout).output)
        facts = facts | more | {"faults": facts["faults"] + more.get("faults", [])}
    return facts


def _form(placed: gpd.GeoDataFrame) -> Facts:
    boxes = shapely.oriented_envelope(placed.translate(*-placed.total_bounds[:2]).to_numpy())
    sides = np.hypot(*np.diff(shapely.get_coordinates(boxes).reshape(-1, 5, 2), axis=1).T)
    return {
        "rectangles": float((placed.area > 0.999 * shapely.area(boxes)).mean()),
        "aspect": float((sides.max(axis=0) / sides.min(axis=0)).max()),
    }


def medians(label: str, runs: list[Facts], figures: dict[str, tuple[str, str]]) -> Row:
    """`figures` are a key and a format by heading. The faults of all runs come last."""
    cells = (
        style.format(median(run[key] for run in runs)) if key in runs[0] else ""
        for key, style in figures.values()
    )
    return [label, *cells, sum(len(run["faults"]) for run in runs)]


def table(heads: Row, rows: Iterable[Row]) -> None:
    """As Markdown, each row as soon as it is measured."""
    print("| " + " | ".join(map(str, heads)) + " |\n" + "|---" * len(heads) + "|")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
