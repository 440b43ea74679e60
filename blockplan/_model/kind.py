"""Kinds of job, as the stages that all kinds share must know them."""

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


@cache
def kinds() -> list[Kind]:
    """The one that needs no asking comes last."""
    folders = (each.name for each in iter_modules(import_module(_HOMES).__path__) if each.ispkg)
    found = (import_module(f"{_HOMES}.{folder}").KIND for folder in folders)
    return sorted(found, key=lambda kind: kind.setting is None)


def kind_of(plan: Plan) -> Kind:
    return next(kind for kind in kinds() if not kind.setting or getattr(plan, kind.setting))
