"""Drives tabu searches: the paper's full runs, and the short ones that start the refinement."""

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Blocks, Failure, Found, Problem
from blockplan._search.control import Budget
from blockplan._search.curve.scorer import INCOMPLETE, new_scorer
from blockplan._search.curve.tabu import BEST, BEST_VALID, TRIAL, advance, new_tabu
from blockplan._search.form import new_specs
from blockplan._search.objective import NO_VALUE, Objective

_NO_LABELS = np.zeros((0, 0), np.int32)
_WORK_IN_A_TURN = 3e7  # pairs and blocks between looks at the clock: a few hundredths of a second
_RUNS_AT_ONCE = 4  # the threads that a turn's length assumes
_BRIEF_STEPS = 40  # a brief run tries so few of the swaps that it can take this many steps
_BRIEF_ROUNDS = {"swap_steps": 8, "bay_steps": 1, "swap_tenure": 5}  # short, to suit those steps


class Run:
    """One tabu search from one random start."""

    def __init__(self, problem: Problem, plan: Plan, objective: Objective, *seeds: int) -> None:
        self.problem = problem
        self.tabu = new_tabu(problem, plan, *seeds)
        self.scorer = new_scorer(problem, new_specs(problem), objective)
        self.state = self.tabu.state[0]

    def advance(self, evaluations: int) -> int:
        before = int(self.state["evaluations"])
        advance(self.tabu, self.scorer, evaluations, _NO_LABELS)
        return int(self.state["evaluations"]) - before

    @property
    def is_complete(self) -> bool:
        return bool(self.state["best"] > INCOMPLETE)

    @property
    def is_valid(self) -> bool:
        return bool(self.state["best_valid"] > NO_VALUE)

    def blocks(self) -> list[Blocks]:
        """Each movable entity's blocks in the best valid layout or, if there is none, the best."""
        best = BEST_VALID if self.is_valid else BEST
        labels = np.zeros(self.problem.usable.shape, np.int32)
        self.tabu.orders[TRIAL] = self.tabu.orders[best]
        self.tabu.widths[TRIAL] = self.tabu.widths[best]
        advance(self.tabu, self.scorer, 1, labels)
        rows, columns = np.nonzero(labels >= 0)
        owners = labels[rows, columns]
        is_own = (owners == number for number in range(len(self.problem.movable)))
        return [(rows[own], columns[own]) for own in is_own]

    def outcome(self) -> Found | Failure:
        indices = [entity.index for entity in self.problem.movable]
        blocks = dict(zip(indices, self.blocks(), strict=True))
        if self.is_valid:
            return Found(blocks, float(self.state["best_valid"]))
        unplaced = tuple(index for index in indices if not len(blocks[index][0]))
        is_valid = dict(zip(indices, self.scorer.decoder.plots["is_valid"], strict=False))
        return Failure(unplaced, tuple(i for i in indices if not is_valid[i] and i not in unplaced))


def cost_of_evaluation(problem: Problem) -> float:
    """The most work that scoring one candidate takes, counted in pairs and blocks visited."""
    return len(problem.order) ** 2 + 4 * float(problem.usable.sum())


def run_to_the_end(runs: list[Run], budget: Budget) -> None:
    """The runs advance in short turns, so that all have come equally far when time is up."""
    turn = _turn(runs[0].problem, max(1, len(runs) / _RUNS_AT_ONCE))
    while active := [run for run in runs if not run.state["is_finished"]]:
        _advance_all(active, turn, budget)
        stalled = np.mean([run.state["stalled"] / run.state["stop_after"] for run in runs])
        best = max(float(run.state["best_valid"]) for run in runs)
        budget.report(float(stalled), best if best > NO_VALUE else None)
        if budget.is_over():
            break


def run_briefly(runs: list[Run], evaluations: int, budget: Budget) -> None:
    """Lets each run score about so many candidates."""
    count = len(runs[0].problem.movable)
    swaps = max(1, count * (count - 1) / 2)
    for run in runs:
        run.state["swap_share"] = min(1, evaluations / _BRIEF_STEPS / swaps)
        for name, value in _BRIEF_ROUNDS.items():
            run.state[name] = value
    turn = _turn(runs[0].problem, len(runs))
    for done in range(0, evaluations, turn):
        _advance_all(runs, min(turn, evaluations - done), budget)
        if budget.is_over():
            break


def _turn(problem: Problem, sharing: float) -> int:
    """The evaluations in one run's turn, if so many runs share the time."""
    return max(1, int(_WORK_IN_A_TURN / cost_of_evaluation(problem) / sharing))


def _advance_all(runs: list[Run], evaluations: int, budget: Budget) -> None:
    made = budget.control.each(lambda run: run.advance(evaluations), runs)
    budget.control.evaluations += sum(made)
