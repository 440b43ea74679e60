"""Independent runs of the plan's method."""

from blockplan._model.plan import Plan
from blockplan._model.problem import Failure, Found, Problem
from blockplan._search.control import Budget
from blockplan._search.curve.runs import Run, run_to_the_end
from blockplan._search.objective import new_objective


def run_count(plan: Plan) -> int:
    return plan.runs or (10 if plan.method == "tabu" else 1)


def search(problem: Problem, plan: Plan, budget: Budget, series: int = 0) -> list[Found | Failure]:
    """The outcome of each run. Another `series` gives other runs from the same seed."""
    if not problem.movable:
        return [Found({}, None)]
    count, control, outcomes = run_count(plan), budget.control, list[Found | Failure]()
    began = control.seconds
    if plan.method == "tabu":
        objective = new_objective(problem, plan)
        runs = [Run(problem, plan, objective, plan.seed, series, run) for run in range(count)]
        run_to_the_end(runs, budget)
        outcomes = [run.outcome() for run in runs]
    else:
        for run, part in enumerate(budget.split(count)):
            if not (outcomes and budget.is_over()):
                outcomes.append(control.method(problem, plan, part, plan.seed, series, run))
    control.seconds_searched += control.seconds - began
    return outcomes


def best_first(outcomes: list[Found | Failure]) -> list[Found]:
    found = [outcome for outcome in outcomes if isinstance(outcome, Found)]
    return sorted(found, key=lambda layout: -(layout.log_objective or 0))


def nearest_miss(outcomes: list[Found | Failure]) -> Failure:
    failures = [outcome for outcome in outcomes if isinstance(outcome, Failure)]
    return min(failures, key=lambda failure: (len(failure.unplaced), len(failure.misshapen)))
