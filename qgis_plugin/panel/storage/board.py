"""The result that is on the map.

Its layers are always the same ones, in a file of their own, and are filled from whichever result is
shown. So they keep the planner's styling, and a saved project never loses them.
"""

from __future__ import annotations

import shutil
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import pyqtSignal

from ...canvas import loading, metres, result_group, styles
from ...inputs import copies
from . import package
from .kept_layers import KeptLayers, is_in, prune, remove_from_project
from .package import Rows
from .plan import StoredPlan
from .shelf import State
from .version import Version, files_of

_GROUP, _OWN_STYLE = "blockplan/result on the map", "blockplan/own style"
_SHOWN_BY_1_1, _RECORD = "blockplan/shown", "blockplan_board"
_RASTERS = {"heat_map": styles.heat_map, "ratings": styles.rating_map}  # as `files_of` has them
_PARTS = {**result_group.OF_A_SITING, **result_group.OVERLAYS, **result_group.OF_A_LAYOUT}
_PARTS |= result_group.OF_THE_SITE
_ORDER = ["sites", "ratings", *result_group.OVERLAYS, "heat_map", *_PARTS]  # from the top down
_SAME = 0.001  # of the map's unit: outlines that differ by less are the same


class Board(KeptLayers):
    TAG, MAIN = "blockplan/board", "entities"
    shown = pyqtSignal()
    edited = pyqtSignal(list)  # the names of the entities that the user has changed

    def __init__(self, plan: StoredPlan, folder: Path) -> None:
        super().__init__(folder / "On the map.gpkg")
        self._plan = plan
        self._version: Version | None = None
        self._outlines: str | None = None  # the file that its entities are the same as
        self._record = package.Record(self.path, _RECORD) if self.has(_RECORD) else None

    def take_the_map(self) -> str | None:
        """Layers of other plans' results leave it. Returns what release 1.1 had on it."""
        project, own = QgsProject.instance(), files_of(self.path)
        remove_from_project(
            layer
            for layer in project.mapLayers().values()
            if layer.customProperty(self.TAG) and not any(is_in(layer, file) for file in own)
        )
        for group in result_group.groups(project):
            if name := group.customProperty(_SHOWN_BY_1_1):
                layers = filter(None, (node.layer() for node in group.findLayers()))
                remove_from_project(one for one in layers if one.customProperty(result_group.MADE))
                return str(name)
        return None

    @property
    def stamp(self) -> str | None:
        """Of the version that it was last filled from."""
        return None if self._record is None else self._record.values.get("stamp")

    def outlines(self) -> str:
        """A copy of the entities as they are on the map."""
        return copies.snapshot(self.layer("entities"), self._plan.scratch, "Layout")

    def edit(self, changes: Rows) -> None:
        """Of entities, as if with QGIS's own tools."""
        before = self.rows("entities")
        self._write("entities", changes)
        self._was_edited("entities", before, self.rows("entities"))

    def differs_from(self, version: Version) -> bool:
        source = package.open_table(version.file, "entities")
        own = self.rows("entities")
        return not _are_alike(own, package.rows_of(source, self.layer("entities").crs()))

    def show(self, state: State | None) -> None:
        if state is None:
            self._clear()
            self.shown.emit()
            return
        version = state.version
        if version is not self._version:
            self._fill(version)
        wanted = state.outlines or str(version.file)
        if wanted != self._outlines:
            table = "features" if state.outlines else "entities"
            self._copy("entities", package.open_table(wanted, table))
            self._outlines = wanted
        self._mark(version.stamp)
        self.arrange(_PARTS)
        self.layer("entities").setReadOnly(self._plan.has_plots)  # they go from plot to plot
        self._show_rasters(version, only_lacking=True)
        package.make_whole(self.path)
        self.shown.emit()

    def set_title(self, title: str) -> None:
        if (group := self._found_group()) is not None and group.name() != title:
            group.setName(title)

    def set_visible(self, is_visible: bool) -> None:
        if (group := self._found_group()) is not None:
            group.setItemVisibilityChecked(is_visible)

    def close(self) -> None:
        super().close()
        if self._record is not None:
            sip.delete(self._record.layer)

    def _fill(self, version: Version) -> None:
        self._version, self._facts, self._outlines = None, version.facts, str(version.file)
        self.path.parent.mkdir(exist_ok=True)
        self._mark(None)  # so that a crash in between is not taken for an edit
        present = loading.layer_names(version.file)
        for part in _PARTS:
            if part in present:
                self._copy(part, package.open_table(version.file, part))
                self._style(part, self.layer(part))
            elif self.rows(part):
                self._write(part, dict.fromkeys(self.rows(part)))
        self._show_rasters(version, only_lacking=False)
        self._version = version

    def _clear(self) -> None:
        self._version = None
        if self._record is not None:
            self._mark(None)
        for part, layer in self.layers().items():
            if part in _RASTERS:
                QgsProject.instance().removeMapLayer(layer.id())
            else:
                layer.rollBack()
                QgsProject.instance().takeMapLayer(self.layer(part))
        if (group := self._found_group()) is not None:
            prune(group)

    def _mark(self, stamp: str | None) -> None:
        if self._record is None:
            self._create(_RECORD, package.template("None", key="string", value="string"), self._crs)
            self._record = package.Record(self.path, _RECORD)
        if stamp != self.stamp:
            self._record.put("stamp", stamp)

    @property
    def _crs(self) -> Any:
        """True to scale, so that turning an entity does not skew it."""
        site = self._plan.layer(self._plan.ground)
        return metres.true_at(site.extent().center(), site.crs())

    def _copy(self, part: str, source: QgsVectorLayer) -> None:
        """Entities that have not moved stay the features that they are, and so stay selected."""
        if not self.has(part):
            kind = QgsWkbTypes.displayString(QgsWkbTypes.multiType(source.wkbType()))
            self._create(part, package.template(kind.replace("MultiPoint", "Point")), self._crs)
        layer = self.layer(part)
        _match_columns(layer, source)
        _lock_attributes(layer)
        old, new = self.rows(part), package.rows_of(source, layer.crs())
        if part != "entities" or not _are_alike(old, new):
            self._write(part, dict.fromkeys(old), new.values())
            return
        values = {row.values.get("name"): row.values for row in new.values()}
        rows = {
            key: row._replace(values=values[row.values.get("name")]) for key, row in old.items()
        }
        if changes := {key: row for key, row in rows.items() if row != old[key]}:
            self._write(part, changes)

    def _show_rasters(self, version: Version, *, only_lacking: bool) -> None:
        shown = self.layers()
        for part, source, own in zip(_RASTERS, files_of(version.file)[1:], files_of(self.path)[1:]):
            layer = shown.get(part)
            if layer is not None and not source.exists():
                QgsProject.instance().removeMapLayer(layer.id())
            if not source.exists() or (only_lacking and layer is not None):
                continue
            if layer is not None:  # Windows will not replace a file that is open
                layer.setDataSource(str(source), layer.name(), "gdal")
            Path(f"{own}.aux.xml").unlink(missing_ok=True)
            shutil.copyfile(source, own)
            if layer is None:
                options = QgsRasterLayer.LayerOptions()
                options.skipCrsValidation = True
                layer = QgsRasterLayer(str(own), part, "gdal", options)
                layer.setCustomProperty(self.TAG, part)
                self._place(part, QgsProject.instance().addMapLayer(layer, False))
                self._dress(part, layer, True)
            else:
                layer.setDataSource(str(own), layer.name(), "gdal")
                self._dress(part, layer, False)
            self._style(part, layer)

    def _dress(self, role: str, layer: Any, is_new: bool) -> None:
        if not metres.is_on_earth(self._plan.crs):
            layer.setCrs(metres.sheet_crs())
        if not layer.property(_OWN_STYLE):  # which is not saved, and so tells of the connection
            layer.setProperty(_OWN_STYLE, True)
            layer.styleChanged.connect(partial(_note_own_style, layer))
        if role in _PARTS:
            layer.setReadOnly(role != "entities")
            _lock_attributes(layer)
        if is_new and self._version is not None:
            self._style(role, layer)

    def _style(self, part: str, layer: Any) -> None:
        """By what it holds, unless the planner has styled it."""
        if layer.customProperty(_OWN_STYLE) or (part in _PARTS and not self.rows(part)):
            return
        if part in _RASTERS:
            _RASTERS[part](layer)
        else:
            is_indoor = bool(self._plan.values.get("indoor"))
            result_group.dress(layer, part, _PARTS[part], self._facts, is_indoor=is_indoor)
        layer.removeCustomProperty(_OWN_STYLE)
        layer.triggerRepaint()

    def _was_edited(self, role: str, before: Rows, after: Rows) -> None:
        def outlines(rows: Rows) -> set[tuple[tuple[Any, Any], bytes]]:
            return {(_address(row), row.shape) for row in rows.values()}

        if role == "entities" and (changed := outlines(before) ^ outlines(after)):
            self._outlines = None
            package.make_whole(self.path)
            self.edited.emit(sorted({str(name) for (name, _), _ in changed}))

    def _was_filtered(self, role: str) -> None:
        """What a filter hid would be taken for deleted."""
        if (layer := self.layer(role)).subsetString():
            layer.setSubsetString("")
            self.failed.emit(f"{layer.name()} cannot be filtered. Hide features with its style.")

    def _found_group(self) -> QgsLayerTreeGroup | None:
        groups = QgsProject.instance().layerTreeRoot().findGroups(True)
        return next((group for group in groups if group.customProperty(_GROUP)), None)

    def _group(self) -> QgsLayerTreeGroup:
        if (group := self._found_group()) is None:
            group = self._plan.group().insertGroup(int(bool(self._plan.rows("entrances"))), "")
            group.setCustomProperty(_GROUP, True)
        return group

    def _place(self, role: str, layer: QgsMapLayer) -> None:
        group, above = self._group(), _ORDER[: _ORDER.index(role)]
        others = filter(None, (node.layer() for node in group.findLayers()))
        node = group.insertLayer(
            sum(one.customProperty(self.TAG) in above for one in others), layer
        )
        node.setExpanded(role == "entities")
        node.setItemVisibilityChecked(role not in result_group.UNTICKED)


def _note_own_style(layer: QgsMapLayer) -> None:
    layer.setCustomProperty(_OWN_STYLE, True)


def _lock_attributes(layer: QgsVectorLayer) -> None:
    """They come from the programme. An entity that was renamed here would be taken for deleted."""
    form = layer.editFormConfig()
    if free := [index for index in layer.attributeList() if not form.readOnly(index)]:
        for index in free:
            form.setReadOnly(index, True)
        layer.setEditFormConfig(form)


def _match_columns(layer: QgsVectorLayer, source: QgsVectorLayer) -> None:
    own, wanted = package.columns_of(layer), package.columns_of(source)
    kept = [
        name for name, one in own.items() if name in wanted and wanted[name].type() == one.type()
    ]
    if len(kept) == len(own) == len(wanted):
        return
    provider = layer.dataProvider()
    gone = [provider.fields().indexOf(name) for name in own if name not in kept]
    new = [field for name, field in wanted.items() if name not in kept]
    if (gone and not provider.deleteAttributes(gone)) or (new and not provider.addAttributes(new)):
        raise package.cannot_write(layer)
    layer.updateFields()


def _address(row: package.Row) -> tuple[Any, Any]:
    """Rooms on two floors may have the same outline."""
    return row.values.get("name"), row.values.get("plot")


def _are_alike(one: Rows, other: Rows) -> bool:
    first, second = (
        sorted(rows.values(), key=lambda row: str(row.values.get("name"))) for rows in (one, other)
    )
    return len(first) == len(second) and all(
        _address(a) == _address(b) and 0 <= a.geometry.hausdorffDistance(b.geometry) < _SAME
        for a, b in zip(first, second)
    )
