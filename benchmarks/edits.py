"""How soon the panel's engine answers an edit of the sample park, against release 1.1's, and how
much of the walkways the edit leaves where it was."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import pyogrio
from design_day import SAMPLE
from harness import Facts, released_python, table
from shapely.affinity import translate

import blockplan
from blockplan._model.plan import DEFAULTS, SETTINGS

_MOVES = 5
_SAME_PLACE = 0.5  # metres from where a centre line was
# Each row's label, and the events that end it: today's, and release 1.1's.
_STEPS = [
    ("Scores and rules", "scores", "scores"),
    ("Walkways and queues", "figures", "done"),
    ("Written whole, to go on the map", "done", "done"),
]


def edits() -> None:
    plan = blockplan.load_plan(SAMPLE / "plan.toml")
    settings = {n: getattr(plan, n) for n in SETTINGS if getattr(plan, n) != DEFAULTS[n]}
    result, request = blockplan.solve(plan), {"task": "review", "plan": settings, "homes": {}}
    with (
        tempfile.TemporaryDirectory() as folder,
        _engine(sys.executable, folder) as engine,
        _engine(released_python(), folder) as released,
    ):
        result.to_file(first := Path(folder, "first.gpkg"))
        for one in (engine, released):
            _ask(one, task="check", plan=settings)  # as the panel does when a plan is opened
        now, then, kept = [], [], []
        for row in result.entities.query("not fixed").index[:_MOVES]:
            layout = result.entities[["name", "geometry"]]
            layout.loc[row, "geometry"] = translate(layout.geometry[row], 7, -4)
            layout.to_file(outlines := Path(folder, f"edit {row}.gpkg"))
            files = [Path(folder, f"{row}{end}") for end in (".gpkg", ".tif", " ratings.tif")]
            edit = {"result": first, "outlines": outlines, "mends": True}
            now.append(_ask(engine, **request, layout=edit, files=files))
            then.append(_ask(released, **request, layout=outlines))
            kept.append(_share_kept(first, files[0]))
    rows = []
    for label, event, old_event in _STEPS:
        seconds, old = [one[event] for one in now], median(one[old_event] for one in then)
        times = (f"{value:.2f} s" for value in (median(seconds), max(seconds), old))
        rows.append([label, *times, f"{median(seconds) / old:.0%}"])
    table(["After an edit", "Median", "Slowest", "Release 1.1", "Of that"], rows)
    headings = [f"Move {number + 1}" for number in range(len(kept))]
    table(["", *headings], [["Walkways left where they were", *(f"{one:.0%}" for one in kept)]])


def _engine(python: str | Path, folder: str) -> subprocess.Popen[str]:
    """Started elsewhere, or each Python would import this checkout."""
    line = [str(python), "-m", "blockplan._service"]
    pipe = subprocess.PIPE
    return subprocess.Popen(line, stdin=pipe, stdout=pipe, text=True, cwd=folder)


def _ask(engine: subprocess.Popen[str], **request: object) -> Facts:
    """The seconds until each event."""
    began, seconds = time.perf_counter(), dict[str, float]()
    print(json.dumps(request, default=str), file=engine.stdin, flush=True)
    while engine.stdout and "done" not in seconds:
        event = json.loads(engine.stdout.readline())
        if event["event"] == "error":
            raise RuntimeError(event["message"])
        seconds[event["event"]] = time.perf_counter() - began
    return seconds


def _share_kept(before: Path, after: Path) -> float:
    old, new = (pyogrio.read_dataframe(f, "centre_lines").union_all() for f in (before, after))
    return float(old.intersection(new.buffer(_SAME_PLACE)).length / old.length)
