"""A plan's floors, and the one that is on the map."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from qgis.core import QgsFeature
from qgis.PyQt.QtCore import QObject, pyqtSignal

from .package import plain
from .plan import StoredPlan


class Floors(QObject):
    changed = pyqtSignal()

    def __init__(self, plan: StoredPlan) -> None:
        super().__init__()
        self._plan, self._chosen = plan, ""

    @property
    def names(self) -> list[str]:
        """The lowest first: by their numbers, or else in the order that the engine stored."""
        names = list(dict.fromkeys(self._levels_in("plots", "passages")))
        with suppress(ValueError):
            names.sort(key=float)
        return names

    @property
    def shown(self) -> str | None:
        """At first, the one that people come in on. None unless there are several."""
        if len(names := self.names) < 2:
            return None
        wanted = (self._chosen, *self._levels_in("entrances"))
        return next((name for name in wanted if name in names), names[0])

    def choose(self, name: str) -> None:
        if name in self.names and name != self.shown:
            self._chosen = name
            self.changed.emit()

    def hidden(self) -> set[str]:
        return set() if (shown := self.shown) is None else set(self.names) - {shown}

    def go_to(self, features: Iterable[QgsFeature]) -> None:
        """To a floor that has one of them, unless the present one has."""
        levels = [as_level(one["level"]) for one in features if "level" in one.fields().names()]
        if levels and self.shown not in levels:
            self.choose(levels[0])

    def _levels_in(self, *roles: str) -> list[str]:
        rows = (row for role in roles for row in self._plan.rows(role).values())
        return list(filter(None, (as_level(row.values.get("level")) for row in rows)))


def as_level(cell: Any) -> str:
    """A result has numbers where a plan has their text."""
    if isinstance(cell := plain(cell), float) and math.isfinite(cell):
        return f"{cell:g}"
    return "" if cell is None else str(cell)
