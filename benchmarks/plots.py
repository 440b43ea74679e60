"""Who goes where in a real museum and a real fair, by the outside checkers."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import SEEDS, Facts, Row, by_checkers, case, command, medians, solve_by_command, table

_FIGURES = {
    "Moved": ("moved", "{:.0%}"),
    "Peak crowding": ("peak_crowding", "{:.2f}"),
    "By blockplan": ("own_peak", "{:.2f}"),
    "Quiet rooms": ("quiet_rooms", "{:.0%}"),
    "Busiest doorway": ("busiest", "{:.1%}"),
    "Command": ("whole_seconds", "{:.0f} s"),
    "Memory": ("megabytes", "{:.0f} MB"),
}


def plots() -> None:
    table(["Case", *_FIGURES, "Faults"], _rows())


def _rows() -> Iterator[Row]:
    met, booths = case("met/plan"), case("fair-pdac-whole/booths")
    today = met.with_name("existing.csv")
    yield medians("met, as hung", [_in_rooms("score", met, today)], _FIGURES)
    for most in (10, 50, None):
        flags = ["--start", today, "--max-moves", most] if most else []
        runs = [_in_rooms("solve", met, "--seed", seed, *flags) for seed in SEEDS]
        yield medians(f"met, {most or 'any'} moves", runs, _FIGURES)
    runs = [solve_by_command(booths, "--seed", s, checkers=["check_stands.py"]) for s in SEEDS]
    runs = [{key: value for key, value in run.items() if value is not None} for run in runs]
    yield medians("fair-pdac-whole/booths", runs, _FIGURES)


def _in_rooms(action: str, plan: Path, *arguments: object) -> Facts:
    with tempfile.TemporaryDirectory() as folder:
        layout = Path(folder, "layout.gpkg")
        done = command("-m", "blockplan", action, plan, *arguments, "-o", layout, "--json")
        facts = {"own_peak": json.loads(done.output)["peak_crowding"], "faults": []}
        facts |= {"whole_seconds": done.seconds, "megabytes": done.megabytes}
        return by_checkers(facts, ["check_rooms.py"], plan, layout)
