"""A plan as one GeoPackage: its layers on the map, and its settings."""

from __future__ import annotations

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsEditFormConfig,
    QgsFeature,
    QgsProcessingException,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..canvas import loading, plan_layers, styles
from ..inputs import copies
from ..inputs.settings import SETTINGS
from ..inputs.sources import path_of

_TABLE, _ROLE = "blockplan_plan", "blockplan/role"
_FORMAT = 1
_NAMED = ("fixed", "footprints", "zones", "start")  # a new feature of these asks for its name


def table_of(role: str) -> str:
    """`entities` is what a result calls its layout."""
    return "programme" if role == "entities" else role


class StoredPlan(QObject):
    changed = pyqtSignal(str)  # the layer's role, or "settings"

    def __init__(self, path: Path, scratch: Path) -> None:
        super().__init__()
        self.path, self._scratch = path, scratch
        self._copies: dict[str, str] = {}
        self._layer_ids: dict[str, str] = {}
        tables = loading.layer_names(path)
        self._roles = [role for role in plan_layers.TITLES if table_of(role) in tables]
        self._store = self._open(_TABLE, "")
        self.values = {row["key"]: json.loads(row["value"]) for row in self._store.getFeatures()}
        if self.values.get("format") != _FORMAT:
            cause = "comes from a later blockplan" if self.values else "is not a plan"
            raise QgsProcessingException(f"{path.name} {cause}. New plan makes one from any file.")

    @property
    def settings(self) -> dict[str, Any]:
        return {key: value for key, value in self.values.items() if key in SETTINGS}

    def put(self, key: str, value: Any) -> None:
        """Saved at once."""
        provider, row = self._store.dataProvider(), QgsFeature(self._store.fields())
        row["key"], row["value"] = key, json.dumps(value)
        old = [one.id() for one in self._store.getFeatures() if one["key"] == key]
        if not (provider.addFeatures([row])[0] and provider.deleteFeatures(old)):
            raise QgsProcessingException(f"{self.path} cannot be written. {provider.lastError()}")
        self.values[key] = value
        if key in SETTINGS:
            self._note_change("settings")

    def layer(self, role: str) -> QgsVectorLayer:
        """One that has left the map comes back."""
        project = QgsProject.instance()
        if (layer := project.mapLayer(self._layer_ids.get(role, ""))) is not None:
            return layer
        layer = self._on_the_map(role) or self._add(role)
        self._layer_ids[role] = layer.id()
        for signal in (layer.layerModified, layer.afterRollBack, layer.subsetStringChanged):
            signal.connect(self._layer_changed)
        return layer

    def layers(self) -> dict[str, QgsVectorLayer]:
        return {role: self.layer(role) for role in self._roles}

    def _layer_changed(self) -> None:
        self._note_change(self.sender().customProperty(_ROLE))

    def _note_change(self, role: str) -> None:
        self._copies.pop(role, None)
        self.changed.emit(role)

    def _open(self, table: str, title: str) -> QgsVectorLayer:
        return QgsVectorLayer(f"{self.path}|layername={table}", title, "ogr")

    def _on_the_map(self, role: str) -> QgsVectorLayer | None:
        for layer in QgsProject.instance().mapLayers().values():
            path = path_of(layer) if layer.customProperty(_ROLE) == role else None
            if path is not None and path.samefile(self.path):
                return layer
        return None

    def _add(self, role: str) -> QgsVectorLayer:
        project, layer = QgsProject.instance(), self._open(table_of(role), plan_layers.TITLES[role])
        layer.setCustomProperty(_ROLE, role)
        if self.values.get("crs") == "none":
            layer.setCrs(QgsCoordinateReferenceSystem())
        if layer.isSpatial():
            styles.plain(layer, "floor" if role == "site" and self.values.get("indoor") else role)
        if role not in _NAMED:
            form = layer.editFormConfig()
            form.setSuppress(QgsEditFormConfig.FeatureFormSuppress.SuppressOn)
            layer.setEditFormConfig(form)
        root = project.layerTreeRoot()
        group = root.findGroup(self.path.stem) or root.insertGroup(0, self.path.stem)
        project.addMapLayer(layer, False)
        group.insertLayer(min(self._roles.index(role), len(group.children())), layer)
        return layer

    def _used(self) -> dict[str, QgsVectorLayer]:
        return {role: layer for role, layer in self.layers().items() if layer.featureCount()}

    def _settings_in_force(self) -> dict[str, Any]:
        """Without a gate there are no walkways to size, and an empty column asks for nothing."""
        is_gateless = "entrances" not in self._used() and not self.values.get("indoor")
        idle = ["walkway_width", "visitors"] if is_gateless else []
        programme = self.layer("entities")
        for setting in ("width_column", "depth_column", "group_column", "order_column"):
            column = programme.fields().lookupField(self.values.get(setting) or "")
            if column >= 0 and not any(
                plain(row[column]) is not None for row in programme.getFeatures()
            ):
                idle.append(setting)
        return {k: v for k, v in self.settings.items() if v is not None and k not in idle}

    def for_engine(self) -> dict[str, Any]:
        """As it is on the map, unsaved edits too. Only what has changed is copied again."""
        used = self._used()
        for role in used.keys() - self._copies.keys():
            self._copies[role] = copies.snapshot(
                used[role], self._scratch, plan_layers.TITLES[role]
            )
        return {
            "plan": {**self._settings_in_force(), **{role: self._copies[role] for role in used}},
            "homes": {role: f"{self.path}|layer={table_of(role)}" for role in used},
        }

    def as_plan_file(self, folder: Path) -> str:
        path = str(self.path)
        with suppress(ValueError):  # on another drive
            path = Path(os.path.relpath(self.path, folder)).as_posix()
        values = {role: f"{path}|layer={table_of(role)}" for role in reversed(self._used())}
        lines = {**values, **self._settings_in_force()}.items()
        return "".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in lines)

    def as_parameters(self) -> dict[str, Any]:
        values = {**self._settings_in_force(), **{r: one.id() for r, one in self._used().items()}}
        for name, value in values.items():
            if SETTINGS[name].choices:
                values[name] = SETTINGS[name].choices.index(value)
        return {k.upper(): "\n".join(v) if isinstance(v, list) else v for k, v in values.items()}


def plain(value: Any) -> Any:
    return None if value == NULL else value


def save_edits(layer: QgsVectorLayer, *, stop_editing: bool = True) -> None:
    if layer.isEditable() and not layer.commitChanges(stop_editing):
        raise QgsProcessingException(
            f"The edits of {layer.name()} could not be saved: {' '.join(layer.commitErrors())}"
        )
