"""A plan as it was at one moment, which each result keeps."""

from __future__ import annotations

from typing import Any, NamedTuple

from ...canvas.plan_layers import TITLES
from ...inputs.settings import SETTINGS, WITHOUT_SEARCH

# What can change a layout's figures. The others only steer a search.
_JUDGING = [name for name in WITHOUT_SEARCH if name not in ("seed", "method", "start", "keep")]


class PlanCopy(NamedTuple):
    settings: dict[str, Any]
    marks: dict[str, str]  # by role, a text that changes with the layer's content
    names: dict[str, str]  # of the entities, by their rows' keys
    files: dict[str, str]  # by role, the layer's copy

    def changes(self, settings: dict[str, Any], marks: dict[str, str]) -> list[str]:
        """What is different in a later plan, in words."""
        then, now = {**self.settings, **self.marks}, {**settings, **marks}
        judging = [*_JUDGING, "start"] if "plots" in now else _JUDGING  # moves count from it
        return [
            TITLES.get(name, name.replace("_", " "))
            for name in judging
            if then.get(name, SETTINGS[name].default) != now.get(name, SETTINGS[name].default)
        ]

    def renames(self, names: dict[str, str]) -> dict[str, str]:
        """New names by old ones. A name that both plans have stays with its entity."""
        shared = set(names.values()) & set(self.names.values())
        pairs = ((old, names[key]) for key, old in self.names.items() if key in names)
        return {old: new for old, new in pairs if not {old, new} & shared}
