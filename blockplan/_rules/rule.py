"""What a hard rule is made of. docs/development.md shows how to add one."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar, cast

import numpy as np
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entity
from blockplan._model.grid import Grid
from blockplan._model.plan import DEFAULTS, Plan
from blockplan._model.problem import Gap
from blockplan._rules.drawing import Drawing, Outline

Value = TypeVar("Value")


class Cell(Protocol):
    """A cell of the programme that is not empty. What cannot be read raises InputError."""

    def text(self) -> str: ...
    def number(self) -> tuple[float, str]: ...
    def quantity(self, units: dict[str, float]) -> float: ...
    def metres(self) -> float: ...
    def yes_or_no(self) -> bool: ...
    def require(self, is_met: bool, remedy: str) -> None: ...


@dataclass(frozen=True)
class Column(Generic[Value]):
    """A column of the programme. A setting of the same name stands in for its empty cells."""

    heading: str
    read: Callable[[Cell], Value]
    other_headings: tuple[str, ...] = ()  # in lower case, without spaces or underscores
    # A released plan may have a column of this name with anything in it, so a new column has a
    # meaning only where a new setting asks for it.
    is_asked: Callable[[Plan], object] = lambda _: True
    named_by: str | None = None  # the setting that may give it another heading

    def of(self, entity: Entity) -> Value:
        return cast(Value, entity.cells.get(self.heading, DEFAULTS.get(self.heading)))


@dataclass
class Limits:
    """What the rules ask of one entity, in the terms that the search knows."""

    form: dict[str, float] = field(default_factory=dict)  # as _search/form.py names them
    inside: list[BaseGeometry] = field(default_factory=list)
    clear_of: list[tuple[BaseGeometry, float]] = field(default_factory=list)  # by so many metres
    near: list[tuple[BaseGeometry, float]] = field(default_factory=list)  # within so many metres
    gaps: list[Gap] = field(default_factory=list)

    def keep_distance(self, shape: BaseGeometry, least: float, greatest: float) -> None:
        if least:
            self.clear_of.append((shape, least))
        if math.isfinite(greatest):
            self.near.append((shape, greatest))


class Rule:
    """A rule overrides what it needs. Only `limit` speaks to the search, and the checks on
    polygons must not use its arithmetic: they are there to catch its mistakes."""

    name: str
    rank: int  # messages name rules in this order
    columns: tuple[Column[Any], ...] = ()
    settings: tuple[str, ...] = ()  # that change its verdict, besides files and column defaults
    is_known_to_tabu = False
    is_about_form = False  # and so does not bind an entity with a set outline
    on_open_ground, on_plots = True, False  # where it applies: see `Kind.has_plots`
    binds_fixed = False  # whether `allows` holds for a fixed entity too

    def wording(self, brief: Brief, index: int) -> Iterable[str]:
        """What it asks of this entity, if the user asked for it."""
        return ()

    def is_asked(self, brief: Brief) -> bool:
        movable = (i for i, entity in enumerate(brief.entities) if entity.fixed is None)
        return any(any(self.wording(brief, index)) for index in movable)

    def remedies(self, brief: Brief) -> Iterable[str]:
        """What to try in the plan as a whole when no layout is found."""
        return ()

    def warnings(self, brief: Brief) -> Iterable[str]:
        return ()

    def cost_of_blocks(self, brief: Brief, cell_size: float) -> float:
        """How badly this block size suits it: 0.01 is as bad as losing 1% of the land."""
        return 0.0

    def contradictions(self, brief: Brief, grid: Grid) -> Iterable[str]:
        """Why it is certain to be broken, with numbers. No solvable plan may be refused."""
        return ()

    def limit(self, brief: Brief, index: int, cell_size: float, limits: Limits) -> None:
        """Adds what the search must keep to for an entity that is not fixed."""

    def allows(self, brief: Brief) -> np.ndarray | None:
        """What `limit` is on plots: bool [entity, plot], or None if it allows all."""
        return None

    def entity_faults(self, drawing: Drawing, outline: Outline) -> Iterable[str]:
        """For an entity that is not fixed. Each continues a sentence that begins with its name."""
        return ()

    def is_misfit(self, drawing: Drawing, outline: Outline) -> bool:
        """Whether it must change its size, which moving it would not mend."""
        return False

    def layout_faults(self, drawing: Drawing) -> Iterable[str]:
        """Whole sentences."""
        return ()
