"""Drives tabu searches: the paper's full runs, and the short ones that start the refinement."""

import numpy as np

from blockplan._model.plan import Plan
from blockplan._model.problem import Blocks, Failure, Found, Problem
from blockplan._search.control import Budget
from blockplan._search.curve.scorer import INCOMPLETE, new_scorer
from blockplan._search.curve.tabu import (
    BEST,
    BEST_VALID,
    TRIAL,
    advance,
    new_tabu,
)
from blockplan._search.form import new_specs
from blockplan._search.objective import NO_VALUE, Objective

NO_LABELS = np.zeros((0, 0), np.int32)
_WORK_IN_A_TURN = 3e7  # pairs and blocks: a few hundredths of a second


class Run:
    """One tabu search from one random start."""

    def __init__(self, problem: Problem, plan: Plan, objective: Objective, *seeds: int) -> None:
        self.problem = problem
        self.tabu = new_tabu(problem, plan, *seeds)
        self.scorer = new_scorer(problem, new_specs(problem), objective)
        self.state = self.tabu.state[0]

    def advance(self, evaluations: int) -> int:
        before = int(self.state["evaluations"])
        advance(self.tabu, self.scorer, evaluations, NO_LABELS)
        return int(self.state["evaluations"]) - before

    @property
    def is_complete(self) -> bool:
        return bool(self.state["best"] > INCOMPLETE)

    @property
    def is_valid(self) -> bool:
        return bool(self.state["best_valid"] > NO_VALUE)

    def blocks(self) -> list[Blocks]:
        """Of the best valid layout or else the best layout, for each movable entity."""
        best, labels = (
            BEST_VALID if self.is_valid else BEST,
            np.zeros(self.problem.usable.shape, np.int32),
        )
        self.tabu.orders[TRIAL], self.tabu.widths[TRIAL] = (
            self.tabu.orders[best],
            self.tabu.widths[best],
        )
        advance(self.tabu, self.scorer, 1, labels)
        rows, columns = np.nonzero(labels >= 0)
        owners = labels[rows, columns]
        return [
            (rows[owners == number], columns[owners == number])
            for number in range(len(self.problem.movable))
        ]

    def outcome(self) -> Found | Failure:
        indices = [entity.index for entity in self.problem.movable]
        blocks = dict(zip(indices, self.blocks(), strict=True))
        if self.is_valid:
            return Found(blocks, float(self.state["best_valid"]))
        unplaced = tuple(index for index in indices if not len(blocks[index][0]))
        is_valid = dict(zip(indices, self.scorer.decoder.plots["is_valid"], strict=False))
        return Failure(unplaced, tuple(i for i in indices if not is_valid[i] and i not in unplaced))


def cost_of_evaluation(problem: Problem) -> float:
    """An upper estimate, in pairs and blocks."""
    return len(problem.order) ** 2 + 4 * float(problem.usable.sum())


def run_to_the_end(runs: list[Run], budget: Budget) -> None:
    """Runs take turns on the threads, so each has come as far when time is up."""
    turn = max(
        1, int(_WORK_IN_A_TURN / cost_of_evaluation(runs[0].problem) / max(1, len(runs) / 4))
    )
    while active := [run for run in runs if not run.state["is_finished"]]:
        _advance_all(active, turn, budget)
        stalled = np.mean([run.state["stalled"] / run.state["stop_after"] for run in runs])
        best = max(float(run.state["best_valid"]) for run in runs)
        budget.report(float(stalled), best if best > NO_VALUE else None)
        if budget.is_over():
            break


def run_briefly(runs: list[Run], evaluations: int, budget: Budget) -> None:
    """Gives each run about so many evaluations, in neighbourhoods thinned to allow some steps."""
    count = len(runs[0].problem.movable)
    for run in runs:
        run.state["swap_share"] = min(1, evaluations / 40 / max(1, count * (count - 1) / 2))
        run.state["swap_steps"], run.state["bay_steps"], run.state["swap_tenure"] = 8, 1, 5
    turn = max(1, int(_WORK_IN_A_TURN / cost_of_evaluation(runs[0].problem) / len(runs)))
    for done in range(0, evaluations, turn):
        _advance_all(runs, min(turn, evaluations - done), budget)
        if budget.is_over():
            break


def _advance_all(runs: list[Run], evaluations: int, budget: Budget) -> None:
    budget.control.evaluations += sum(
        budget.control.each(lambda run: run.advance(evaluations), runs)
    )
