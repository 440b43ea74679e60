"""A plan as one GeoPackage: its layers on the map, and its settings."""

from __future__ import annotations

import hashlib
import json
import os
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsEditFormConfig,
    QgsLayerTreeGroup,
    QgsProcessingException,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import pyqtSignal

from ...canvas import metres, styles
from ...canvas.plan_layers import TITLES
from ...inputs import copies
from ...inputs.settings import SETTINGS
from . import package
from .history import History
from .kept_layers import KeptLayers, is_in, remove_from_project
from .package import Row, Rows
from .plan_copy import PlanCopy

_TABLE, _FORMAT = "blockplan_plan", 1
_GROUP = "blockplan/plan"
ROLES = [role for role in TITLES if role in SETTINGS]
NAMED = ("fixed", "footprints", "zones", "start")  # a new feature of these asks for its name
_ASKING = (*NAMED, "plots", "stairs")  # a new feature of these opens its form
OF_PLOTS = ("plots", "passages", "doorways", "stairs")
# The geometry and the columns of a table that a plan lacks. Others have polygons and a width.
_TEMPLATES = {
    **dict.fromkeys(NAMED, ("MultiPolygon", "name")),
    **dict.fromkeys(("crossings", "paths"), ("LineString", "width")),
    "plots": ("MultiPolygon", "name level zone"),
    "passages": ("MultiPolygon", "name level"),
    "doorways": ("Point", "level width"),
    "stairs": ("Point", "level to_level width"),
}
NAMED_BY_SETTING = ("width", "depth", "group", "order", "sides")  # columns of the programme


class StoredPlan(KeptLayers):
    TAG, MAIN = "blockplan/role", "site"
    changed = pyqtSignal(str)  # the layer's role, or the setting's name

    def __init__(self, path: Path, scratch: Path) -> None:
        super().__init__(path)
        self.scratch, self.history = scratch, History()
        self._record = package.Record(path, _TABLE)
        self.values = self._record.values
        self._marks: dict[str, str] = {}
        self._files: dict[tuple[str, str], str] = {}  # the copies, by role and mark
        if self.values.get("format") != _FORMAT:
            cause = "comes from a later blockplan" if self.values else "is not a plan"
            raise QgsProcessingException(f"{path.name} {cause}. New plan makes one from any file.")

    def table_of(self, role: str) -> str:
        """`entities` is what a result calls its layout."""
        return "programme" if role == "entities" else role

    @property
    def crs(self) -> QgsCoordinateReferenceSystem:
        return self.layer("site").crs()

    @property
    def has_plots(self) -> bool:
        return bool(self.rows("plots"))

    @property
    def has_rooms(self) -> bool:
        is_joined = self.values.get("assume_doorways") or any(map(self.rows, OF_PLOTS[1:]))
        return self.has_plots and bool(is_joined)

    @property
    def ground(self) -> str:
        """The role of the layer that says where the plan is. Plots need no site."""
        return "plots" if self.has_plots and not self.rows("site") else "site"

    @property
    def settings(self) -> dict[str, Any]:
        return {key: value for key, value in self.values.items() if key in SETTINGS}

    def is_on_the_map(self) -> bool:
        return any(map(self._in_project, ROLES))

    def take_the_map(self) -> None:
        """Any other plan leaves it."""
        layers = QgsProject.instance().mapLayers().values()
        remove_from_project(
            one for one in layers if one.customProperty(self.TAG) and not is_in(one, self.path)
        )
        self.arrange(ROLES)

    def group(self) -> QgsLayerTreeGroup:
        root = QgsProject.instance().layerTreeRoot()
        marked = [one for one in root.findGroups(True) if one.customProperty(_GROUP)]
        if marked:
            group = marked[0]
        elif (group := root.findGroup(self.path.stem)) is None:  # release 1.1 left it unmarked
            group = root.insertGroup(0, self.path.stem)
        if not marked or group.customProperty(_GROUP) != self.path.stem:
            group.setCustomProperty(_GROUP, self.path.stem)
            group.setName(self.path.stem)
        return group

    def note(self, key: str, value: Any) -> None:
        """Saved at once, and not a step to undo."""
        self._record.put(key, value)
        self._has_changed(key)

    def put(self, key: str, value: Any, title: str = "a change of settings") -> None:
        if value != (old := self.values.get(key)):
            self.note(key, value)
            self.history.record(title, partial(self.note, key, old), partial(self.note, key, value))

    def write(self, role: str, changes: dict[int, Row | None], added: Iterable[Row] = ()) -> None:
        self.save_edits()
        before = self.rows(role)
        try:
            self._write(role, changes, added)
        finally:
            self._was_edited(role, before, self.rows(role))

    def add_columns(self, role: str, kinds: dict[str, str]) -> None:
        layer = self.layer(role)
        fields = [package.new_field(name, kind) for name, kind in kinds.items()]
        if fields and not layer.dataProvider().addAttributes(fields):
            raise package.cannot_write(layer)
        layer.updateFields()

    def provide(self, role: str, like: QgsVectorLayer | None = None) -> None:
        """A hall is stored without water or paths. An empty table may become one `like` another."""
        if like is not None:
            self._create(role, like, self.crs)
        elif not self.has(role):
            kind, names = _TEMPLATES.get(role, ("MultiPolygon", "width"))
            columns = {name: "double" if name == "width" else "string" for name in names.split()}
            self._create(role, package.template(kind, **columns), self.crs)

    def make_whole(self) -> None:
        if not package.make_whole(self.path):
            raise QgsProcessingException(
                f"{self.path.name} is in use, so a copy of it would lack your last changes. Close "
                "it in other programs, and press Save."
            )

    def close(self) -> None:
        super().close()
        sip.delete(self._record.layer)

    def copy(self) -> PlanCopy:
        """As it is now. Only what has changed is copied again."""
        self.save_edits()
        marks = self.marks()
        for role, mark in marks.items():
            if (role, mark) not in self._files:
                file = copies.snapshot(self.layer(role), self.scratch, TITLES[role])
                self._files[role, mark] = file
        files = {role: self._files[role, mark] for role, mark in marks.items()}
        return PlanCopy(self.settings_in_force(), marks, self.names_with_retyped(), files)

    def marks(self) -> dict[str, str]:
        """For each layer that is in use, a text that changes when its content does."""
        for role in (role for role in self._used() if role not in self._marks):
            rows = [(sorted(row.values.items()), row.shape) for row in self.rows(role).values()]
            self._marks[role] = hashlib.sha256(repr(rows).encode()).hexdigest()[:16]
        return {role: self._marks[role] for role in self._used()}

    def names(self) -> dict[str, str]:
        """Of the entities, by their rows' keys."""
        names = {key: row.values.get("name", "") for key, row in self.rows("entities").items()}
        return {str(key): as_read(name) for key, name in names.items() if name.strip()}

    def names_with_retyped(self) -> dict[str, str]:
        """A row that was deleted and typed again is under its old key too, as results know it."""
        names, deleted = self.names(), self.values.get("deleted_names") or {}
        return {key: name for key, name in deleted.items() if name in names.values()} | names

    def request(self, copy: PlanCopy) -> dict[str, Any]:
        return {
            "plan": {**copy.settings, **copy.files},
            "homes": {role: f"{self.path}|layer={self.table_of(role)}" for role in copy.files},
        }

    def settings_in_force(self) -> dict[str, Any]:
        """Without a gate there are no walkways to size, and an empty column asks for nothing."""
        is_gateless = not self.rows("entrances") and not self.values.get("indoor")
        idle = ["walkway_width", "visitors"] if is_gateless else []
        idle += ["walkway_width"] if self.has_rooms else []
        filled = {name for row in self.rows("entities").values() for name in row.values}
        empty = package.columns_of(self.layer("entities")).keys() - filled
        for setting in (f"{meaning}_column" for meaning in NAMED_BY_SETTING):
            idle += [setting] if self.values.get(setting) in empty else []
        return {k: v for k, v in self.settings.items() if v is not None and k not in idle}

    def as_plan_file(self, folder: Path) -> str:
        path = str(self.path)
        with suppress(ValueError):  # on another drive
            path = Path(os.path.relpath(self.path, folder)).as_posix()
        values = {role: f"{path}|layer={self.table_of(role)}" for role in reversed(self._used())}
        lines = {**values, **self.settings_in_force()}.items()
        return "".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in lines)

    def as_parameters(self) -> dict[str, Any]:
        layers = {role: self.on_the_map(role).id() for role in self._used()}
        values = {**self.settings_in_force(), **layers}
        for name, value in values.items():
            if SETTINGS[name].choices:
                values[name] = SETTINGS[name].choices.index(value)
        return {k.upper(): "\n".join(v) if isinstance(v, list) else v for k, v in values.items()}

    def _used(self) -> list[str]:
        return [role for role in ROLES if self.rows(role)]

    def _was_edited(self, role: str, before: Rows, after: Rows) -> None:
        if keys := [key for key in {**before, **after} if before.get(key) != after.get(key)]:
            undo, redo = ({key: rows.get(key) for key in keys} for rows in (before, after))
            restore = partial(self._restore, role)
            title = f"an edit of {TITLES[role]}"
            self.history.record(title, partial(restore, undo), partial(restore, redo))
        self._has_changed(role)

    def _was_filtered(self, role: str) -> None:
        """What a filter hides is no part of the plan."""
        self._rows[role] = package.rows_of(self.layer(role))
        self._has_changed(role)

    def _restore(self, role: str, changes: dict[int, Row | None]) -> None:
        self._write(role, changes)
        self._has_changed(role)

    def _has_changed(self, what: str) -> None:
        self._marks.pop(what, None)
        package.make_whole(self.path)  # Save tells if it cannot
        self.arrange(ROLES)
        self.changed.emit(what)

    def _dress(self, role: str, layer: QgsVectorLayer, is_new: bool) -> None:
        if layer.isSpatial() and self.values.get("crs") == "none":
            layer.setCrs(metres.sheet_crs())
        if not is_new:
            return
        layer.setName(TITLES[role])
        if layer.isSpatial():
            styles.plain(layer, "floor" if role == "site" and self.values.get("indoor") else role)
        if role == "plots":
            styles.label(layer, must_fit=True)
        if role == "site" and self._has_backdrop():
            styles.see_through(layer)
        if layer.isSpatial() and role not in _ASKING:
            form = layer.editFormConfig()
            form.setSuppress(QgsEditFormConfig.FeatureFormSuppress.SuppressOn)
            layer.setEditFormConfig(form)

    def _has_backdrop(self) -> bool:
        layers = QgsProject.instance().mapLayers().values()
        return any(one.isSpatial() and not is_ours(one) for one in layers)

    def _place(self, role: str, layer: QgsVectorLayer) -> None:
        """The gates are above the result, which is above all else."""
        group, above = self.group(), ROLES[: ROLES.index(role)]

        def is_above(node: Any) -> bool:
            if isinstance(node, QgsLayerTreeGroup):
                return bool(above)
            return node.layer() is not None and node.layer().customProperty(self.TAG) in above

        group.insertLayer(sum(map(is_above, group.children())), layer)


def as_read(name: str) -> str:
    """As the engine spells it in a result."""
    return re.sub(r"\s*[\r\n\t\u00a0]\s*", " ", unicodedata.normalize("NFC", name)).strip()


def is_ours(layer: QgsVectorLayer) -> bool:
    return any(key.startswith("blockplan/") for key in layer.customPropertyKeys())
