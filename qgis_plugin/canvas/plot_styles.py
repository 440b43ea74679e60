"""How the layers of a result on plots look."""

from __future__ import annotations

from qgis.core import (
    QgsFillSymbol,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsProperty,
    QgsRendererRange,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsVectorLayer,
)

from .styles import FOOTFALL, INK, greatest, label

# The least share of all walks in each class. Almost nobody enters a room of the first.
_PASSING = {0: "#ffffff", 0.0025: "#eceff3", 0.02: "#dae1e9", 0.08: "#c3cedb", 0.2: "#a6b5c8"}
_SMALLEST, _GROWTH = 1.2, 3.3  # millimetres of a way's marker: unused, and more at the busiest
_MOVE = "#00664b"
_FULL_SIZE_AT, _LEAST_SHARE = 800, 0.45  # at smaller scales markers shrink, or they hide the rooms
_ASIDE = 1.5  # millimetres, so that the two arrows of a swap lie side by side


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
    label(layer, "plot", must_fit=True)


def moves(layer: QgsVectorLayer) -> None:
    """The head is half way, clear of the names. A move to another floor is dashed."""
    look = {"color": _MOVE, "width": "0.5", "offset": str(_ASIDE)}
    half_way = {"placement": "centralpoint", "offset": str(_ASIDE)}
    symbol, head = QgsLineSymbol.createSimple(look), QgsMarkerLineSymbolLayer.create(half_way)
    if layer.fields().lookupField("to_level") >= 0:
        dashes = QgsProperty.fromExpression("""if("level" = "to_level", 'solid', 'dash')""")
        stroke = QgsSymbolLayer.Property.PropertyStrokeStyle
        symbol.symbolLayer(0).setDataDefinedProperty(stroke, dashes)
    look = {"name": "arrowhead", "outline_color": _MOVE, "outline_width": "0.7", "size": "4"}
    head.setSubSymbol(QgsMarkerSymbol.createSimple(look))
    symbol.appendSymbolLayer(head)
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def _by_flow(layer: QgsVectorLayer, form: str, smallest: float) -> None:
    symbol = QgsMarkerSymbol.createSimple(
        {"name": form, "color": FOOTFALL, "outline_color": "white"}
    )
    size = f'({smallest} + {_GROWTH} * sqrt("flow" / {greatest(layer, "flow") or 1:.9f}))'
    size += f" * clamp({_LEAST_SHARE}, {_FULL_SIZE_AT} / @map_scale, 1)"
    symbol.setDataDefinedSize(QgsProperty.fromExpression(size))
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
