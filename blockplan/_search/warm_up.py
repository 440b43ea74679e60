"""Loads the compiled kernels, or compiles them, before the clock starts."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import event

from blockplan._model.plan import Plan
from blockplan._model.problem import Movable, Problem
from blockplan._search.curve.runs import Run
from blockplan._search.free.anneal import anneal
from blockplan._search.free.chain import new_chain, new_setting
from blockplan._search.free.repair import repair
from blockplan._search.free.shapes import SHAPE


class _FirstCompile(event.Listener):
    def __init__(self, announce: Callable[[], None]) -> None:
        self._announce: Callable[[], None] | None = announce

    def on_start(self, _: Any) -> None:
        announce, self._announce = self._announce, None
        if announce:
            announce()

    def on_end(self, _: Any) -> None:
        """Required of a listener."""


def warm_up(method: str, on_compiling: Callable[[], None]) -> None:
    """Runs each kernel that the method needs on a toy. `on_compiling` is told of a cold cache."""
    plan, site = Plan(crowding_weight=0), np.ones((2, 2), bool)
    toy = Problem(site, site, (Movable(0, 1), Movable(1, 1)), (), np.ones(2), np.zeros((2, 2)))
    setting = new_setting(toy, plan)
    with event.install_listener("numba:compile", _FirstCompile(on_compiling)):
        Run(toy, plan, setting, 0).advance(1)
        if method != "tabu":
            chain = new_chain(toy, setting, 0)
            repair(setting, chain, np.zeros(2, SHAPE), np.zeros(2, np.int64), 100)
            anneal(setting, chain, 0, 1.0, np.zeros(1, np.int64))
