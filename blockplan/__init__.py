"""Lay out a theme park, zoo, museum or fair on a real site map so that crowds spread out.

The names in `__all__` are the whole public interface.
"""

import logging as _logging
from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from blockplan._errors import BlockplanError, InputError, NoLayoutError, OutputError
from blockplan._model.plan import Plan

if _TYPE_CHECKING:
    from blockplan._api.check import check
    from blockplan._api.check_result import CheckResult
    from blockplan._api.result import Result
    from blockplan._api.score import compare, score
    from blockplan._api.solve import solve
    from blockplan._model.layout import Scores
    from blockplan._model.progress import Progress
    from blockplan._read.plan_file import load_plan

__all__ = [
    "BlockplanError",
    "CheckResult",
    "InputError",
    "NoLayoutError",
    "OutputError",
    "Plan",
    "Progress",
    "Result",
    "Scores",
    "check",
    "compare",
    "load_plan",
    "score",
    "solve",
]

_logging.getLogger(__name__).addHandler(_logging.NullHandler())

# The GIS libraries take seconds to import, so each name loads when it is first used.
_HOMES = {
    "CheckResult": "_api.check_result",
    "Progress": "_model.progress",
    "Result": "_api.result",
    "Scores": "_model.layout",
    "check": "_api.check",
    "compare": "_api.score",
    "load_plan": "_read.plan_file",
    "score": "_api.score",
    "solve": "_api.solve",
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        return _import_module("importlib.metadata").version("blockplan")
    if name in _HOMES:
        return getattr(_import_module(f"blockplan.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'blockplan' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
