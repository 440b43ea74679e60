"""The layers that a print layout shows, styled as the engine's PDF is."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsNullSymbolRenderer,
    QgsPalLayerSettings,
    QgsProperty,
    QgsSingleSymbolRenderer,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor, QFont

PRINTED = "blockplan/printed"  # on each layer of a print layout
_POINTS = QgsUnitTypes.RenderUnit.RenderPoints


def literal(text: str) -> str:
    """QGIS evaluates [% … %] and $CURRENT_DATE in a layout. An unseen joiner keeps them text."""
    return re.sub(r"(\[)(?=%)|(\$)(?=CURRENT_DATE)", "\\g<0>\u2060", text)


def opened(package: Path, table: str, name: str) -> QgsVectorLayer:
    layer = QgsVectorLayer(f"{package}|layername={table}", name, "ogr")
    layer.setCustomProperty(PRINTED, table)
    return layer


def text_format(family: str, size: float, colour: str = "#1f2429", is_bold: bool = False) -> Any:
    """Where the engine's font is not installed, Qt takes another without serifs."""
    font, made = QFont(family), QgsTextFormat()
    font.setStyleHint(QFont.StyleHint.SansSerif)
    font.setBold(is_bold)
    made.setFont(font)
    made.setSize(size)
    made.setColor(QColor(colour))
    return made


def shapes(package: Path, look: dict[str, Any]) -> QgsVectorLayer:
    layer = opened(package, look["table"], literal(look["legend"] or "Other lines and fills"))
    edge = {
        "outline_color": look["stroke"] or "white",
        "outline_style": "dash" if look["is_dashed"] else "solid" if look["stroke"] else "no",
        "outline_width": str(look["width"]),
        "outline_width_unit": "Point",
        "joinstyle": "round",
    }
    if marker := look["marker"]:
        size = {"name": marker[0], "size": str(marker[1]), "size_unit": "Point"}
        symbol = QgsMarkerSymbol.createSimple({"color": look["fill"], **size, **edge})
    elif look["fill"]:
        symbol = QgsFillSymbol.createSimple({"color": look["fill"], **edge})
    else:
        line = {key.replace("outline", "line"): value for key, value in edge.items()}
        symbol = QgsLineSymbol.createSimple({**line, "capstyle": "round"})
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    return layer


def lettering(package: Path, family: str) -> QgsVectorLayer:
    """Each line of text is a point, and is drawn just there: the engine has kept them apart."""
    layer, settings = opened(package, "lettering", "Lettering"), QgsPalLayerSettings()
    look = text_format(family, 8)
    halo = look.buffer()
    halo.setSize(1)
    halo.setSizeUnit(_POINTS)
    look.setBuffer(halo)
    settings.setFormat(look)
    settings.fieldName, settings.displayAll = "text", True
    settings.placement = QgsPalLayerSettings.Placement.OverPoint
    # Else a label that stands on end is flipped by the least turn of the map.
    settings.upsidedownLabels = QgsPalLayerSettings.UpsideDownLabels.ShowAll
    kinds, properties = QgsPalLayerSettings.Property, settings.dataDefinedProperties()
    for kind, field in {
        kinds.Size: "size",
        kinds.Color: "colour",
        kinds.Bold: "bold",
        kinds.BufferDraw: "halo",
        kinds.LabelRotation: "turn",
    }.items():
        properties.setProperty(kind, QgsProperty.fromField(field))
    settings.setDataDefinedProperties(properties)
    layer.setRenderer(QgsNullSymbolRenderer())
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
    return layer
