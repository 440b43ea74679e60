"""The programme's rows: typed, pasted, imported and deleted."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..widgets.parts import as_number
from . import package
from .package import Row, Rows
from .plan import NAMED_BY_SETTING, StoredPlan, as_read

# Where else an entity is named.
_MENTIONS = {
    "adjacency": ("a", "b"),
    "distances": ("a", "b"),
    "fixed": ("name",),
    "footprints": ("name",),
    "start": ("name",),
}
Cells = dict[str, Any]  # by column; None empties a cell


class Unread(NamedTuple):
    """Text that a column cannot take. It is kept and marked until it is corrected."""

    text: str


class Programme:
    def __init__(self, plan: StoredPlan) -> None:
        self._plan = plan

    @property
    def columns(self) -> dict[str, bool]:
        """Whether each takes numbers."""
        fields = package.columns_of(self._plan.layer("entities"))
        return {name: field.isNumeric() for name, field in fields.items()}

    @property
    def keys(self) -> list[int]:
        return list(self._plan.rows("entities"))

    def cells(self) -> list[Cells]:
        """A row an entity."""
        unread = self._plan.values.get("unread") or {}
        return [
            {
                **{name: Unread(text) for name, text in unread.get(str(key), {}).items()},
                **row.values,
            }
            for key, row in self._plan.rows("entities").items()
        ]

    def problems(self) -> list[str]:
        return [
            f"Programme, row {number}: {column} is '{cell.text}', which cannot be read. Correct it."
            for number, cells in enumerate(self.cells(), 1)
            for column, cell in cells.items()
            if isinstance(cell, Unread)
        ]

    def column_for(self, meaning: str) -> str:
        is_named = meaning in NAMED_BY_SETTING
        return (self._plan.values.get(f"{meaning}_column") if is_named else None) or meaning

    def sizes(self, rows: Rows) -> dict[str, list[Any]]:
        """The area, width and depth in each of these rows of a programme, by name."""
        columns = [self.column_for(meaning) for meaning in ("area", "width", "depth")]
        return {
            as_read(row.values.get("name", "")): [row.values.get(one) for one in columns]
            for row in rows.values()
        }

    def put(self, first: int, rows: Sequence[Cells], title: str) -> None:
        """From this row down, and on into new ones."""
        keys: list[int | None] = [*self.keys[first:], *[None] * len(rows)]
        self._put(list(zip(keys, rows)), title)

    def merge(self, rows: Sequence[Cells], meanings: Sequence[str]) -> str:
        """Matches rows to entities by name, and says what came of it."""
        known = {_folded(name): int(key) for key, name in self._plan.names().items()}
        had, pairs = len(known), []
        for cells in rows:
            key = known.pop(_folded(cells.get("name") or ""), None)
            pairs.append((key, {n: one for n, one in cells.items() if key is None or n != "name"}))
        with self._plan.history.as_one("an import of rows"):
            self._put(pairs, "")
            for meaning in set(meanings) & set(NAMED_BY_SETTING):
                self._plan.put(f"{meaning}_column", self.column_for(meaning))
        matched = had - len(known)
        left = f", {len(known)} not in the sheet and left as they were" if known else ""
        return f"Rows: {len(rows) - matched} added, {matched} matched by name{left}."

    def delete(self, numbers: Sequence[int]) -> None:
        """With the wishes, distances and outlines that name them."""
        keys, names = [self.keys[number] for number in numbers], self._plan.names()
        with self._plan.history.as_one("the deletion of rows"):
            self._plan.write("entities", dict.fromkeys(keys))
            self._follow(names)

    def _put(self, pairs: list[tuple[int | None, Cells]], title: str) -> None:
        plan, names = self._plan, self._plan.names()
        pairs = [(key, cells) for key, cells in pairs if key or set(cells.values()) - {None}]
        spelt = self._provide_columns([cells for _, cells in pairs])
        columns, rows = self.columns, plan.rows("entities")
        pairs = [
            (key, {spelt[n]: _fitted(one, columns[spelt[n]]) for n, one in cells.items()})
            for key, cells in pairs
        ]
        changes = {key: rows[key].changed(_sound(cells)) for key, cells in pairs if key}
        added = [Row({}).changed(_sound(cells)) for key, cells in pairs if not key]
        with plan.history.as_one(title):
            plan.write("entities", dict(changes), added)
            new = (key for key in self.keys if key not in rows)
            self._mark([(key or next(new), cells) for key, cells in pairs])
            self._follow(names)

    def _provide_columns(self, rows: list[Cells]) -> dict[str, str]:
        """Returns each column as the table spells it."""
        present, kinds = {name.lower(): name for name in self.columns}, {}
        wanted = dict.fromkeys(name for cells in rows for name in cells)
        for name in (name for name in wanted if name.lower() not in present):
            types = {type(cells.get(name)) for cells in rows} - {type(None), Unread}
            kinds[name] = "int8" if types == {int} else "double" if types <= {int, float} else ""
        self._plan.add_columns("entities", {n: kind or "string" for n, kind in kinds.items()})
        return {name: present.get(name.lower(), name) for name in wanted}

    def _mark(self, pairs: list[tuple[int, Cells]]) -> None:
        unread = dict(self._plan.values.get("unread") or {})
        for key, cells in pairs:
            kept = {n: text for n, text in unread.pop(str(key), {}).items() if n not in cells}
            kept |= {name: one.text for name, one in cells.items() if isinstance(one, Unread)}
            unread |= {str(key): kept} if kept else {}
        self._plan.put("unread", unread or None)

    def _follow(self, earlier: dict[str, str]) -> None:
        """Carries a new name, or a deletion, to all that names the entity."""
        plan, now = self._plan, self._plan.names()
        rows = plan.rows("entities")
        pairs = [*earlier.items(), *(plan.values.get("former_names") or {}).items()]
        lost = [(key, old) for key, old in pairs if old not in now.values()]
        fates = {
            old: now.get(key)
            for key, old in lost
            if now.get(key) not in earlier.values() and (key in now or int(key) not in rows)
        }
        # A name that is empty, or another row's, is not yet a new one: the old one waits for it.
        plan.put("former_names", {key: old for key, old in lost if old not in fates} or None)
        deleted = plan.values.get("deleted_names") or {}
        deleted = {key: fates.get(name) or name for key, name in deleted.items()}
        deleted |= {key: old for key, old in pairs if int(key) not in rows}
        plan.put("deleted_names", deleted or None)
        for role, columns in _MENTIONS.items() if fates else ():
            changes: dict[int, Row | None] = {}
            for key, row in plan.rows(role).items():
                if new := {c: fates[row.values[c]] for c in columns if row.values.get(c) in fates}:
                    changes[key] = None if None in new.values() else row.changed(new)
            if changes:
                plan.write(role, changes)
        for setting in ("locked", "keep") if fates else ():
            if names := plan.values.get(setting):
                plan.put(setting, list(filter(None, (fates.get(name, name) for name in names))))
        if plan.values.get("locate") in fates:
            plan.put("locate", fates[plan.values["locate"]])


def _fitted(value: Any, is_number: bool) -> Any:
    if value is None or isinstance(value, Unread):
        return value
    if not is_number:
        return f"{value:.15g}" if isinstance(value, float) else str(value)
    if not isinstance(value, str):
        return value
    return Unread(value) if (number := as_number(value)) is None else number


def _sound(cells: Cells) -> Cells:
    return {name: None if isinstance(one, Unread) else one for name, one in cells.items()}


def _folded(name: str) -> str:
    return " ".join(name.replace("’", "'").casefold().split())
