"""Threads, the clock and the stop rule, which all searches of one `solve` share."""

import math
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import TypeVar

from blockplan._model.problem import Failure, Found
from blockplan._model.progress import Progress, objective_from

Item = TypeVar("Item")
Answer = TypeVar("Answer")
_SECONDS_BETWEEN_REPORTS, _SECONDS_BETWEEN_VIEWS = 0.1, 0.3


@dataclass
class Control:
    pool: Executor
    jobs: int
    method: Callable[..., Found | Failure]  # one run, given a problem, a plan, a budget and seeds
    time_limit: float | None = None
    progress: Callable[[Progress], None] | None = None
    should_stop: Callable[[], bool] | None = None
    show: Callable[[Found], None] | None = None  # is given the best layout so far
    evaluations: int = 0
    seconds_searched: float = 0.0  # without the planning and judging between searches
    history: list[tuple[float, float]] = field(default_factory=list)
    was_stopped: bool = False
    _began: float = field(default_factory=time.perf_counter)
    _reported: float = -math.inf
    _fraction: float = 0.0
    _shown: tuple[float, float] = (-math.inf, -math.inf)  # when, and its value

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def each(self, work: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
        items = list(items)
        is_shared = self.jobs > 1 and len(items) > 1
        return list(self.pool.map(work, items) if is_shared else map(work, items))

    def is_stopping(self) -> bool:
        self.was_stopped = self.was_stopped or bool(self.should_stop and self.should_stop())
        return self.was_stopped

    def note_best(self, log_objective: float) -> None:
        objective = objective_from(log_objective)
        if objective is not None and (not self.history or objective > self.history[-1][1]):
            self.history.append((self.seconds, objective))

    def offer(self, log_objective: float, layout: Callable[[], Found]) -> None:
        when, value = self._shown
        if self.show and log_objective > value and self.seconds - when >= _SECONDS_BETWEEN_VIEWS:
            self._shown = self.seconds, log_objective
            self.show(layout())

    def report(self, fraction: float) -> None:
        self._fraction = min(1.0, max(self._fraction, fraction))
        if self.progress and self.seconds - self._reported >= _SECONDS_BETWEEN_REPORTS:
            self._reported = self.seconds
            best = self.history[-1][1] if self.history else None
            self.progress(Progress(stage="searching", fraction=self._fraction, best=best))


@dataclass(frozen=True)
class Budget:
    """One search's share of the whole, in the progress shown and in the time limit."""

    control: Control
    start: float = 0.0
    end: float = 1.0
    is_main: bool = True  # its objective is the plan's own, so its values are worth showing

    def part(self, start: float, end: float, is_main: bool = True) -> "Budget":
        length, is_main = self.end - self.start, is_main and self.is_main
        return Budget(self.control, self.start + start * length, self.start + end * length, is_main)

    def split(self, count: int, is_main: bool = True) -> list["Budget"]:
        return [self.part(turn / count, (turn + 1) / count, is_main) for turn in range(count)]

    @property
    def seconds_left(self) -> float:
        limit = self.control.time_limit
        return math.inf if limit is None else limit * self.end - self.control.seconds

    def is_over(self) -> bool:
        return self.control.is_stopping() or self.seconds_left <= 0

    def report(
        self,
        fraction: float,
        log_best: float | None = None,
        best: Callable[[], Found] | None = None,
    ) -> None:
        if self.is_main and log_best is not None:
            self.control.note_best(log_best)
            if best:
                self.control.offer(log_best, best)
        if self.control.time_limit is not None:
            self.control.report(self.control.seconds / self.control.time_limit)
        else:
            self.control.report(self.start + fraction * (self.end - self.start))
