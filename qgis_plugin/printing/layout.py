"""Builds a print layout of native items from the GeoPackage that the engine wrote for it."""

from __future__ import annotations

import json
from base64 import b64encode
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsFillSymbol,
    QgsLayoutFrame,
    QgsLayoutItemAttributeTable,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutItemShape,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLayoutTable,
    QgsLayoutTableColumn,
    QgsLegendStyle,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontInfo, QFontMetricsF

from . import layers

_MM = 25.4 / 72  # in a point, which is the engine's unit
_LIVE_SCALE = "[% round(map_get(item_variables('Map'), 'map_scale')) %]"
_ARROW = (
    b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-20 -20 40 40" width="40" height="40">'
    b'<path d="M0 -7L5.5 13L0 8L-5.5 13Z" fill="#1f2429"/>'
    b'<path d="M-2.4 -11V-17L2.4 -11V-17" fill="none" stroke="#1f2429" stroke-width="1.4" '
    b'stroke-linejoin="bevel"/></svg>'
)


def build(project: QgsProject, package: Path) -> QgsPrintLayout:
    """Adds the layout to the project, and its layers in a group that the map canvas hides."""
    sheet = json.loads(next(layers.opened(package, "sheet", "").getFeatures())["json"])
    manager, wanted = project.layoutManager(), sheet["name"]
    names = (f"{wanted} ({number})" if number > 1 else wanted for number in count(1))
    name = next(name for name in names if not manager.layoutByName(name))
    looks = sheet["map"]["layers"][::-1]
    drawn = [layers.shapes(package, look) for look in looks]
    listed = [layer for layer, look in zip(drawn, looks, strict=True) if look["legend"]]
    shown = [layers.lettering(package, sheet["font"]), *drawn]
    schedule = layers.opened(package, "schedule", "Schedule of areas")
    group = project.layerTreeRoot().addGroup(f"Print layout: {name}")
    group.setItemVisibilityChecked(False)
    group.setExpanded(False)
    for layer in project.addMapLayers([*shown, schedule], False):
        group.addLayer(layer)

    builder = _Builder(project, sheet)
    plan = builder.add_map(shown)
    builder.add_pages()
    builder.add_legend(plan, listed)
    builder.add_bearings(plan)
    builder.add_schedule(schedule)
    builder.layout.setName(name)
    builder.layout.undoStack().blockCommands(False)
    manager.addLayout(builder.layout)
    return builder.layout


class _Builder:
    def __init__(self, project: QgsProject, sheet: dict[str, Any]) -> None:
        self._sheet, self.layout = sheet, QgsPrintLayout(project)
        self.layout.undoStack().blockCommands(True)  # Undo must not take the sheet apart
        for _ in sheet["pages"]:
            page = QgsLayoutItemPage(self.layout)
            page.setPageSize(QgsLayoutSize(*(side * _MM for side in sheet["paper"])))
            self.layout.pageCollection().addPage(page)
        # So that an exported PDF has text that can be searched.
        self.layout.setCustomProperty("pdfTextFormat", int(Qgis.TextRenderFormat.AlwaysText))

    def add_map(self, shown: list[QgsVectorLayer]) -> QgsLayoutItemMap:
        about, item = self._sheet["map"], QgsLayoutItemMap(self.layout)
        self._put(item, "Map", about["box"])
        item.setCrs(shown[0].crs())
        item.setLayers(shown)
        item.setKeepLayerSet(True)
        x, y = about["centre"]
        half_x, half_y = (side * _MM * about["scale"] / 2000 for side in about["box"][2:])
        item.setExtent(QgsRectangle(x - half_x, y - half_y, x + half_x, y + half_y))
        item.setMapRotation(about["turn"])
        self.layout.setReferenceMap(item)
        return item

    def add_pages(self) -> None:
        """Each page's lines and words. The scale follows the map, should the planner change it."""
        for number, page in enumerate(self._sheet["pages"]):
            for position, box in enumerate(page["rules"]):
                rule, width = QgsLayoutItemShape(self.layout), (0.5 if position else 1.2) * _MM
                rule.setSymbol(
                    QgsFillSymbol.createSimple({"style": "no", "outline_width": str(width)})
                )
                self._put(rule, "Frame", box, number)
                rule.setLocked(True)  # or it would take the clicks that are meant for the map
            for words in page["words"]:
                label, text = QgsLayoutItemLabel(self.layout), "\n".join(words["lines"])
                text = layers.literal(text)
                if words["role"] == "Scale":
                    text = text.replace(f"1:{self._sheet['map']['scale']}", f"1:{_LIVE_SCALE}")
                label.setText(text)
                label.setFont(self._font(words["size"], words["is_bold"]))
                label.setFontColor(QColor(words["colour"]))
                label.setMargin(0)
                self._put(label, words["role"], words["box"], number)

    def add_legend(self, plan: QgsLayoutItemMap, listed: list[QgsVectorLayer]) -> None:
        about, item = self._sheet["legend"], QgsLayoutItemLegend(self.layout)
        item.setLinkedMap(plan)
        item.setAutoUpdateModel(False)
        root, row = item.model().rootGroup(), about["row"] * _MM
        root.removeAllChildren()
        for layer in listed:
            root.addLayer(layer)
        styles = QgsLegendStyle.Style
        item.setStyleFont(styles.SymbolLabel, self._font(about["size"]))
        item.setStyleMargin(styles.Symbol, QgsLegendStyle.Side.Top, 0.22 * row)
        item.setStyleMargin(styles.SymbolLabel, QgsLegendStyle.Side.Left, 0.35 * row)
        item.setStyleMargin(styles.Title, QgsLegendStyle.Side.Bottom, 0)
        item.setColumnSpace(row)
        item.setSymbolWidth(1.15 * row)
        item.setSymbolHeight(0.7 * row)
        item.setMaximumSymbolSize(0.7 * row)
        item.setColumnCount(about["columns"])
        item.setEqualColumnWidth(True)
        item.setBoxSpace(0)
        item.setBackgroundEnabled(False)
        self._put(item, "Legend", about["box"])

    def add_bearings(self, plan: QgsLayoutItemMap) -> None:
        about, bar = self._sheet["scale_bar"], QgsLayoutItemScaleBar(self.layout)
        x, y, width, height = about["box"]
        bar.setLinkedMap(plan)
        # The map's units are ground metres. Asked for metres, QGIS would measure on an ellipsoid,
        # which a floor plan does not have.
        bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceUnknownUnit)
        bar.setUnitLabel("m")
        bar.setUnitsPerSegment(about["step"])
        bar.setNumberOfSegments(about["steps"])
        bar.setNumberOfSegmentsLeft(0)
        bar.setTextFormat(layers.text_format(self._sheet["font"], about["size"]))
        bar.setHeight(height * _MM)
        bar.setLabelBarSpace(0.5 * about["size"] * _MM)
        bar.setBoxContentSpace(0)
        rise = 1.5 * about["size"]
        self._put(bar, "Scale bar", (x - about["size"] / 3, y - rise, width, height + rise))
        if box := self._sheet["north"]:
            arrow = QgsLayoutItemPicture(self.layout)
            arrow.setPicturePath(
                f"base64:{b64encode(_ARROW).decode()}", QgsLayoutItemPicture.Format.FormatSVG
            )
            arrow.setPictureAnchor(QgsLayoutItemPicture.ReferencePoint.Middle)
            self._put(arrow, "North", box)
            arrow.setLinkedMap(plan)
            arrow.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)

    def add_schedule(self, rows: QgsVectorLayer) -> None:
        about, table = self._sheet["schedule"], QgsLayoutItemAttributeTable.create(self.layout)
        self.layout.addMultiFrame(table)
        table.setVectorLayer(rows)
        table.setMaximumNumberOfFeatures(10 * rows.featureCount())
        family, size = self._sheet["font"], about["size"]
        table.setContentTextFormat(layers.text_format(family, size))
        table.setHeaderTextFormat(layers.text_format(family, size, is_bold=True))
        table.setHeaderMode(QgsLayoutTable.HeaderMode.AllFrames)
        table.setVerticalGrid(False)
        table.setGridStrokeWidth(0.1)
        table.setGridColor(QColor("#b8bec5"))
        # Rows are a little lower than the engine's, so that its frames are sure to hold them all.
        ascent = QFontMetricsF(self._font(100)).ascent() / QFontInfo(self._font(100)).pixelSize()
        table.setCellMargin(margin := (0.97 * about["row"] - ascent * size) * _MM / 2 - 0.05)
        columns = []
        for heading, width in about["columns"]:
            columns.append(column := QgsLayoutTableColumn(heading))
            column.setAttribute(heading)
            column.setWidth(width * _MM - 2 * margin)
            sides = Qt.AlignmentFlag
            column.setHAlignment(sides.AlignLeft if heading == "Name" else sides.AlignRight)
        table.setColumns(columns)
        table.refreshAttributes()  # with the rows of the old columns, QGIS 3.22 corrupts its memory
        # Frames are fixed. If they may grow, QGIS drops most of them when it opens the project.
        for page, box in about["parts"]:
            table.addFrame(frame := QgsLayoutFrame(self.layout, table), False)
            self._put(frame, "Schedule", box, page)

    def _put(self, item: Any, name: str, box: Sequence[float], page: int = 0) -> None:
        if item.scene() is None:
            self.layout.addLayoutItem(item)
        x, y, width, height = (number * _MM for number in box)
        item.setId(name)
        item.attemptResize(QgsLayoutSize(width, height))
        item.attemptMove(QgsLayoutPoint(x, y), page=page)

    def _font(self, size: float, is_bold: bool = False) -> QFont:
        font = layers.text_format(self._sheet["font"], size, is_bold=is_bold).font()
        font.setPointSizeF(size)
        return font
