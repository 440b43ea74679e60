"""Kinds of job, as the stages that all kinds share must know them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from blockplan._model.plan import Plan

_HOMES = "blockplan._kinds"


@dataclass(frozen=True, kw_only=True)
class Kind:
    """Each folder in `_kinds` has one, as `KIND`, and is found by it."""

    home: str  # the package that holds its own steps
    setting: str | None  # the one that asks for it; None for the kind that needs no asking
    ground: str  # its words for the site's surface and for a walkway
    walkway: str
    is_on_blocks: bool  # entities are made of whole blocks. Otherwise blocks only measure
    is_floor: bool  # it has walls with doors in them, and all that is not built on is paved
    has_plots: bool = False  # the shapes are given, and each entity takes one
    has_rooms: bool = False  # those plots are walked through, and there are no walkways
    network_home: str | None = None  # the package that lays its walkways, if not its own
    # A kind with this wins over the others, and takes on traits of the one that it stands in for.
    suited: Callable[[Plan, Kind], Kind] | None = None

    def is_asked(self, plan: Plan) -> bool:
        value = getattr(plan, self.setting) if self.setting else True
        return value is not None and value is not False  # a data frame is neither true nor false


@cache
def kinds() -> list[Kind]:
    """The one that needs no asking comes last."""
    folders = (each.name for each in iter_modules(import_module(_HOMES).__path__) if each.ispkg)
    found = (import_module(f"{_HOMES}.{folder}").KIND for folder in folders)
    return sorted(found, key=lambda kind: (kind.setting is None, kind.suited is None))


def kind_of(plan: Plan) -> Kind:
    first, *others = (kind for kind in kinds() if kind.is_asked(plan))
    return first.suited(plan, others[0]) if first.suited else first
