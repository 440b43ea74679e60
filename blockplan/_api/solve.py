"""The main job."""

from collections.abc import Callable
from typing import Any

from blockplan._api.result import Result
from blockplan._model.plan import Input, Plan, with_settings
from blockplan._model.progress import Progress
from blockplan._workflow.assess import prepare
from blockplan._workflow.solving import solve_study


def solve(
    plan: Plan,
    *,
    existing: Input = None,
    progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **settings: Any,
) -> Result:
    """Lays the plan's programme out on its site. The result keeps every hard rule.

    `settings`, such as `seed=1`, win over the plan's. `existing` is a layout to set the result
    against. `progress` and `should_stop` are called several times a second from the calling thread;
    once `should_stop` returns true, the best layout so far is the result.

    Raises `InputError` for a plan that cannot be used, and `NoLayoutError` if none is found.
    """
    study = prepare(with_settings(plan, settings))
    return Result(solve_study(study, existing, progress, should_stop))
