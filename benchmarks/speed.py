"""How fast the search is, mostly as ratios to the C baseline in the same run."""

import math
import sys
import tempfile
from itertools import product
from statistics import median

from harness import SEEDS, Facts, Row, baseline, case, command, released_python, solve, table

import blockplan

CASES = ["seaworld/plan", "exhibition-40/plan", "karlsruhe-zoo/plan"]
ONE_THREAD: Facts = {"jobs": 1, "crowding_weight": 0}


def against_baseline() -> None:
    heads = [
        "Case",
        "Baseline",
        "Its fitness",
        "Fitness in 1/20 of that time",
        "In 1/100",
        "Tabu: layouts a second, over the baseline's",
    ]
    table(heads, map(_against_baseline, CASES))


def _against_baseline(name: str) -> Row:
    theirs = [baseline(name, seed) for seed in SEEDS]
    seconds = median(run["seconds"] for run in theirs)
    brief = [
        median(
            solve(name, seed=seed, time_limit=seconds / share, **ONE_THREAD).scores.fitness
            for seed in SEEDS
        )
        for share in (20, 100)
    ]
    ours = [
        solve(name, method="tabu", runs=1, seed=seed, **ONE_THREAD).to_dict()["search"]
        for seed in SEEDS
    ]
    return [
        name,
        f"{seconds:.1f} s",
        f"{median(run['fitness'] for run in theirs):,.0f}",
        *(f"{fitness:,.0f}" for fitness in brief),
        f"{median(map(_rate, ours)) / median(map(_rate, theirs)):.1f}×",
    ]


def _rate(search: Facts) -> float:
    return float(search["evaluations"] / search["seconds"])


def scaling() -> None:
    heads = [
        "Case",
        "Cost of a move with ten times the blocks",
        "Moves a second on two threads, over one",
    ]
    table(heads, map(_scaling, ["karlsruhe-zoo/plan", "disneyland/plan"]))


def _scaling(name: str) -> Row:
    def rate(**settings: float) -> float:
        return _rate(solve(name, **settings).to_dict()["search"])

    finer = (blockplan.load_plan(case(name)).cell_size or 0) / math.sqrt(10)
    usual = rate(jobs=1)
    return [name, f"{usual / rate(jobs=1, cell_size=finer):.1f}×", f"{rate(jobs=2) / usual:.1f}×"]


def whole_command() -> None:
    """The two take turns, so that the machine's moods fall on both."""
    seconds: dict[object, list[float]] = {released_python(): [], sys.executable: []}
    with tempfile.TemporaryDirectory() as folder:
        solving = "solve", case("karlsruhe-zoo/plan"), "-o", f"{folder}/zoo.gpkg", "--overwrite"
        for seed, python in product([*SEEDS, *SEEDS], seconds):
            done = command("-m", "blockplan", *solving, "--seed", seed, python=python)
            seconds[python].append(done.seconds)
    then, now = map(median, seconds.values())
    row = ["karlsruhe-zoo/plan", f"{then:.1f} s", f"{now:.1f} s", f"{now / then:.2f}"]
    table(["Case", "Release 1.1", "Now", "Ratio"], [row])


def start_up() -> None:
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = (
            command("-m", "blockplan", "compile", NUMBA_CACHE_DIR=cache) for _ in range(2)
        )
    helping = median(command("-m", "blockplan", "--help").seconds for _ in SEEDS)
    table(
        ["`--help`", "Compiling, once"],
        [[f"{helping:.2f} s", f"{cold.seconds - warm.seconds:.0f} s"]],
    )
