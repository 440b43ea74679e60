"""How the layers of a result on plots look."""

from __future__ import annotations

from qgis.core import (
    QgsArrowSymbolLayer,
    QgsFillSymbol,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsProperty,
    QgsRendererRange,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

from .styles import FOOTFALL, INK, greatest, label

# The least share of all walks in each class. Almost nobody enters a room of the first.
_PASSING = {0: "#f7f7f4", 0.0025: "#e1e6ec", 0.02: "#c5cfdb", 0.08: "#a3b2c5", 0.2: "#8194ad"}
_SMALLEST, _GROWTH = 1.2, 3.3  # millimetres of a way's marker: unused, and more at the busiest
_MOVE = "#1b7837"


def rooms(layer: QgsVectorLayer) -> None:
    ranges, ends = [], [*list(_PASSING)[1:], 1]
    for (low, colour), high in zip(_PASSING.items(), ends):
        symbol = QgsFillSymbol.createSimple({"color": colour, "outline_color": "#59616b"})
        words = f"{100 * low:g} to {100 * high:g}% of walks"
        ranges.append(QgsRendererRange(low, high, symbol, words))
    layer.setRenderer(QgsGraduatedSymbolRenderer("passing", ranges))


def doorways(layer: QgsVectorLayer) -> None:
    _by_flow(layer, "circle", _SMALLEST)


def stairs(layer: QgsVectorLayer) -> None:
    _by_flow(layer, "triangle", 2 * _SMALLEST)


def spare_plots(layer: QgsVectorLayer) -> None:
    look = {"color": "#8a9099", "style": "b_diagonal", "outline_color": INK}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(look)))
    label(layer, "plot")


def moves(layer: QgsVectorLayer) -> None:
    arrow = QgsArrowSymbolLayer()
    arrow.setIsCurved(False)
    arrow.setArrowStartWidth(0.6)
    arrow.setArrowWidth(0.6)
    arrow.setHeadLength(3)
    arrow.setHeadThickness(1.2)
    arrow.setOffset(1)  # so that the two of a swap lie side by side
    look = {"color": _MOVE, "outline_color": "white", "outline_width": "0.15"}
    arrow.setSubSymbol(QgsFillSymbol.createSimple(look))
    symbol = QgsLineSymbol()
    symbol.changeSymbolLayer(0, arrow)
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def _by_flow(layer: QgsVectorLayer, form: str, smallest: float) -> None:
    symbol = QgsMarkerSymbol.createSimple(
        {"name": form, "color": FOOTFALL, "outline_color": "white"}
    )
    size = f'{smallest} + {_GROWTH} * sqrt("flow" / {greatest(layer, "flow") or 1:.9f})'
    symbol.setDataDefinedSize(QgsProperty.fromExpression(size))
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
