"""The layers of one GeoPackage: on the map unless they are empty, and saved after every edit."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from qgis.core import QgsLayerTreeGroup, QgsProcessingException, QgsProject, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...canvas import loading
from ...inputs.sources import path_of
from . import package
from .package import Rows

_PAUSE = 30  # milliseconds, in which the moves of several features arrive together


class KeptLayers(QObject):
    """A subclass names the tables, styles them and gives them their place."""

    TAG = ""  # the custom property that holds a layer's role
    MAIN = ""  # the role that stays on the map even when it is empty
    failed = pyqtSignal(str)

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path
        self._tables = set(loading.layer_names(path)) if path.exists() else set()
        self._layers: dict[str, QgsVectorLayer] = {}
        self._rows: dict[str, Rows] = {}
        self._touched: set[str] = set()
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._save_soon)

    def table_of(self, role: str) -> str:
        return role

    def _dress(self, role: str, layer: QgsVectorLayer, is_new: bool) -> None:
        raise NotImplementedError

    def _place(self, role: str, layer: QgsVectorLayer) -> None:
        raise NotImplementedError

    def _was_edited(self, role: str, before: Rows, after: Rows) -> None:
        """With QGIS's own tools."""
        raise NotImplementedError

    def _was_filtered(self, role: str) -> None:
        raise NotImplementedError

    def has(self, role: str) -> bool:
        return self.table_of(role) in self._tables

    def layer(self, role: str) -> QgsVectorLayer:
        """One that the user has removed is opened again."""
        if role not in self._layers or sip.isdeleted(self._layers[role]):
            layer = found = self._in_project(role)
            if layer is None:
                layer = package.open_table(self.path, self.table_of(role), role)
                layer.setCustomProperty(self.TAG, role)
            if not layer.isValid():
                raise QgsProcessingException(f"{self.path} is gone. Open the plan where it is now.")
            self._layers[role], self._rows[role] = layer, package.rows_of(layer)
            self._dress(role, layer, found is None)
            layer.layerModified.connect(self._note_edit)
            layer.afterCommitChanges.connect(self._note_edit)
            layer.subsetStringChanged.connect(self._note_filter)
        return self._layers[role]

    def layers(self) -> dict[str, Any]:
        """Those that are in the project, by role."""
        layers = QgsProject.instance().mapLayers().values()
        return {one.customProperty(self.TAG): one for one in layers if one.customProperty(self.TAG)}

    def rows(self, role: str) -> Rows:
        if role not in self._rows and self.has(role):
            self.layer(role)
        return self._rows.get(role, {})

    def on_the_map(self, role: str) -> QgsVectorLayer:
        """Even if it is empty."""
        project, layer = QgsProject.instance(), self.layer(role)
        if project.mapLayer(layer.id()) is None:
            project.addMapLayer(layer, False)
        if project.layerTreeRoot().findLayer(layer.id()) is None:
            self._place(role, layer)
        return layer

    def arrange(self, roles: Iterable[str]) -> None:
        """An empty layer leaves the map, unless it is being drawn in."""
        project = QgsProject.instance()
        for role in filter(self.has, roles):
            if self.rows(role) or role == self.MAIN:
                self.on_the_map(role)
            elif not (layer := self.layer(role)).isEditable() and project.mapLayer(layer.id()):
                project.takeMapLayer(layer)

    def save_edits(self) -> None:
        for role, layer in self._open_layers().items():
            if layer.isModified() and not layer.commitChanges(False):
                errors = " ".join(layer.commitErrors())
                raise QgsProcessingException(f"{layer.name()} could not be saved: {errors}")
            if role in self._touched:
                self._touched.remove(role)
                before, self._rows[role] = self._rows[role], package.rows_of(layer)
                self._was_edited(role, before, self._rows[role])

    def stop_editing(self) -> None:
        self.save_edits()
        for layer in self._open_layers().values():
            if layer.isEditable():
                layer.commitChanges()
        self.arrange(self._open_layers())

    def close(self) -> None:
        """Its layers stay on the map. The others let go of the file."""
        self._timer.stop()
        for layer in self._open_layers().values():
            layer.layerModified.disconnect(self._note_edit)
            layer.afterCommitChanges.disconnect(self._note_edit)
            layer.subsetStringChanged.disconnect(self._note_filter)
            if QgsProject.instance().mapLayer(layer.id()) is None:
                sip.delete(layer)
        self._layers.clear()

    def _create(self, role: str, like: QgsVectorLayer, crs: object) -> None:
        """In place of any table that it has for this role."""
        if (old := self._open_layers().get(role)) is not None:
            QgsProject.instance().takeMapLayer(old)
            sip.delete(old)
        package.create_table(self.path, self.table_of(role), like, crs)
        self._tables.add(self.table_of(role))

    def _write(self, role: str, changes: dict, added: Iterable[package.Row] = ()) -> None:
        try:
            package.write_rows(self.layer(role), changes, added)
        finally:
            self._rows[role] = package.rows_of(self.layer(role))

    def _open_layers(self) -> dict[str, QgsVectorLayer]:
        return {role: one for role, one in self._layers.items() if not sip.isdeleted(one)}

    def _in_project(self, role: str) -> QgsVectorLayer | None:
        tagged = QgsProject.instance().mapLayers().values()
        own = (one for one in tagged if one.customProperty(self.TAG) == role)
        return next((one for one in own if is_in(one, self.path)), None)

    def _note_edit(self) -> None:
        self._touched.add(self.sender().customProperty(self.TAG))
        self._timer.start(_PAUSE)

    def _note_filter(self) -> None:
        self._was_filtered(self.sender().customProperty(self.TAG))

    def _save_soon(self) -> None:
        if any(layer.isEditCommandActive() for layer in self._open_layers().values()):
            self._timer.start(_PAUSE)
            return
        try:
            self.save_edits()
        except (QgsProcessingException, OSError) as error:
            self.failed.emit(str(error))


def is_in(layer: QgsVectorLayer, file: Path) -> bool:
    return (path := path_of(layer)) is not None and file.exists() and path.samefile(file)


def remove_from_project(layers: Iterable[QgsVectorLayer]) -> None:
    """With any group that this leaves empty."""
    project, groups = QgsProject.instance(), []
    for layer in list(layers):
        if layer.isEditable():
            layer.commitChanges()
        if (node := project.layerTreeRoot().findLayer(layer.id())) is not None:
            groups.append(node.parent())
        project.removeMapLayer(layer.id())
    for group in groups:
        prune(group)


def prune(group: QgsLayerTreeGroup) -> None:
    while not sip.isdeleted(group) and group.parent() is not None and not group.children():
        empty, group = group, group.parent()
        group.removeChildNode(empty)
