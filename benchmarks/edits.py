"""How soon the panel's engine answers an edit of the sample park, against a fresh command."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from design_day import SAMPLE
from harness import Facts, command, table
from shapely.affinity import translate

import blockplan
from blockplan._model.plan import SETTINGS


def edits() -> None:
    plan = blockplan.load_plan(SAMPLE / "plan.toml")
    layout = blockplan.solve(plan).entities[["name", "geometry"]]
    settings = {name: getattr(plan, name) for name in SETTINGS}
    line = [sys.executable, "-m", "blockplan._service"]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as engine,
    ):
        _ask(engine, task="check", plan=settings)  # as the panel does when a plan is opened
        answers, fresh = [], []
        for row in range(5):
            layout.loc[row, "geometry"] = translate(layout.geometry[row], 7, -4)
            layout.to_file(file := Path(folder, f"edit {row}.gpkg"))
            answers.append(_ask(engine, task="review", plan=settings, homes={}, layout=file))
            fresh.append(command("-m", "blockplan", "score", SAMPLE / "plan.toml", file).seconds)
    rows = []
    for label, event in (("Scores and rules", "scores"), ("Walkways and queues", "done")):
        seconds = [answer[event] for answer in answers]
        ratio = median(seconds) / median(fresh)
        rows.append([label, f"{median(seconds):.2f} s", f"{max(seconds):.2f} s", f"{ratio:.0%}"])
    table(
        ["After an edit", "Median", "Slowest", f"Of a fresh `score` ({median(fresh):.1f} s)"], rows
    )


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
