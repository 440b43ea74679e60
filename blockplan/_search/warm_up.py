"""Loads the compiled kernels, or compiles them, before the clock starts."""

import os
import subprocess  # nosec B404 # runs only this module
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numba.core import event

from blockplan._model.floor import Floor
from blockplan._model.plan import Plan
from blockplan._model.problem import Hall, Movable, Problem
from blockplan._search.curve.runs import Run
from blockplan._search.free.anneal import anneal
from blockplan._search.free.chain import new_chain, new_problem_data
from blockplan._search.free.cooling import MIX
from blockplan._search.free.repair import repair
from blockplan._search.hall.anneal import anneal_hall
from blockplan._search.hall.chain import new_hall_chain, new_hall_data
from blockplan._search.hall.islands import ISLAND
from blockplan._search.shapes import SHAPE

_PLAN = Plan(crowding_weight=0)
_SITE = np.ones((2, 2), bool)
_TOY = Problem(_SITE, _SITE, (Movable(0, 1), Movable(1, 1)), (), np.ones(2), np.zeros((2, 2)))


class _OnFirstCompile(event.Listener):
    def __init__(self, act: Callable[[], None]) -> None:
        self._pending = [act]

    def on_start(self, _: Any) -> None:
        if self._pending:
            self._pending.pop()()

    def on_end(self, _: Any) -> None:
        """Required of a listener."""


def warm_up(method: str, on_compiling: Callable[[], None], jobs: int) -> None:
    """Runs each kernel that the method needs on a toy. `on_compiling` is told of a cold cache."""
    data = new_problem_data(_TOY, _PLAN)
    with event.install_listener("numba:compile", _OnFirstCompile(on_compiling)):
        if method == "hall":
            _anneal_toy_hall()
            return
        if method == "tabu":
            Run(_TOY, _PLAN, data.objective, 0).advance(1)
            return
        with (
            _Assistant(jobs > 1) as assistant,
            event.install_listener("numba:compile", _OnFirstCompile(assistant.start)),
        ):
            Run(_TOY, _PLAN, data.objective, 0).advance(1)
            repair(data, new_chain(_TOY, data, 0), np.zeros(2, SHAPE), np.zeros(2, np.int64), 0)
        _anneal_toy()


def _anneal_toy() -> None:
    data = new_problem_data(_TOY, _PLAN)
    anneal(data, new_chain(_TOY, data, 0), 0, 1.0, MIX)


def _anneal_toy_hall() -> None:
    floor, none = Floor(np.arange(2.0), np.arange(2.0), _SITE[:1, :1]), np.zeros((0, 4))
    problem = replace(_TOY, hall=Hall(1.0, 1.0, floor, floor, floor, none, none, none, none, none))
    data = new_hall_data(problem, _PLAN)
    anneal_hall(data, new_hall_chain(problem, data, np.zeros(1, ISLAND), 0), 0, 1.0, False)


class _Assistant:
    """A second process that puts the largest kernel in the cache, as numba compiles on one core.

    If it cannot start or fails, that kernel is simply compiled here afterwards.
    """

    def __init__(self, is_wanted: bool) -> None:
        # Where Python is embedded, the executable is the host program.
        self._is_possible = is_wanted and Path(sys.executable or "").name.lower().startswith(
            "python"
        )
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
