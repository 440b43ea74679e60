"""Loads the compiled kernels, or compiles them, before the clock starts."""

import os
import subprocess  # nosec B404 # runs only this module
import sys
import threading
from contextlib import suppress
from pathlib import Path

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Movable, Problem
from blockplan._search.compiled import on_first_compile
from blockplan._search.curve.runs import Run
from blockplan._search.free.anneal import anneal
from blockplan._search.free.chain import new_chain, new_problem_data
from blockplan._search.free.moves import MIX
from blockplan._search.free.repair import repair
from blockplan._search.shapes import SHAPE

_PLAN = Plan(crowding_weight=0)
_SITE = np.ones((2, 2), bool)
_TOY = Problem(_SITE, _SITE, (Movable(0, 1), Movable(1, 1)), (), np.ones(2), np.zeros((2, 2)))


def warm_up(plan: Plan, jobs: int) -> None:
    """Runs each kernel that the plan's method needs on a toy."""
    data = new_problem_data(_TOY, _PLAN)
    if plan.method == "tabu":
        Run(_TOY, _PLAN, data.objective, 0).advance(1)
        return
    with _Assistant(jobs > 1) as assistant, on_first_compile(assistant.start):
        Run(_TOY, _PLAN, data.objective, 0).advance(1)
        repair(data, new_chain(_TOY, data, 0), np.zeros(2, SHAPE), np.zeros(2, np.int64), 0)
    _anneal_toy()


def _anneal_toy() -> None:
    data = new_problem_data(_TOY, _PLAN)
    anneal(data, new_chain(_TOY, data, 0), 0, 1.0, MIX)


class _Assistant:
    """A second process that puts the largest kernel in the cache, as numba compiles on one core.

    If it cannot start or fails, that kernel is simply compiled here afterwards.
    """

    def __init__(self, is_wanted: bool) -> None:
        # Where Python is embedded, the executable is the host program.
        program = Path(sys.executable or "").name.lower()
        self._is_possible = is_wanted and program.startswith("python")
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        if self._is_possible:
            with suppress(OSError):
                self._process = subprocess.Popen(  # nosec B603 # fixed words, and no shell
                    [sys.executable, "-P", "-m", __name__],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )

    def __enter__(self) -> "_Assistant":
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if self._process is not None:
            with self._process:
                if error is not None:
                    self._process.kill()
                self._process.wait()


def _end_with_parent() -> None:
    """The input closes when the parent ends, even if it is killed."""
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    if sys.platform != "win32":  # there, a pending read of the input stalls the loading of DLLs
        threading.Thread(target=_end_with_parent, daemon=True).start()
    _anneal_toy()
