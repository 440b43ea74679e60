"""How layers look. The colours are those of the engine's own maps."""

from __future__ import annotations

from itertools import cycle
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsColorRampShader,
    QgsFillSymbol,
    QgsGradientColorRamp,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRasterLayer,
    QgsRasterShader,
    QgsRendererCategory,
    QgsRendererRange,
    QgsSimpleLineSymbolLayer,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsSymbolLayer,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

ATTRACTION = ("#fff0a8", "#fece65", "#fd933e", "#ef3323", "#b10026")
# With their opacity first.
_CROWDING = ("#00fff7f3", "#60fcc5c0", "#90f768a1", "#b0ae017e", "#c056006d")
_RATINGS = ("#30ffffff", "#90d9f0d3", "#b07fbf7b", "#d01b7837")
_LANDS = ("#d3e4bd", "#e9ddbf", "#d5d0e8", "#bfe0d8", "#ecd0d5", "#d9dbc4", "#cbd8e6", "#e6d2c2")
_FREQUENCY = ("#deebf7", "#08519c")
INK, FOOTFALL = "#1f2429", "#4d5d73"
_BAND = 1.2  # metres: well inside the narrowest aisle
_ROOM_FOR_A_NAME = 12  # millimetres on the screen, of the side of a stand
_LEVELS = {
    "A": ("#fdfcf8", "up to 1.6"),
    "B": ("#e6e0d2", "up to 10"),
    "C": ("#c2b8a3", "up to 20"),
    "D": ("#a877c4", "up to 36"),
    "E": ("#762a9b", "up to 59"),
    "F": ("#35064f", "over 59"),
}
_BLOCKS = {
    "usable": "#8fbf7f",
    "fixed": "#b98b6a",
    "water": "#a9d0e8",
    "excluded": "#c4c4c0",
    "unusable": "#f4d9a6",
}
_PLAIN = {
    "site": (QgsFillSymbol, {"color": "#e3ebd8", "outline_color": "#6c7766"}),
    "floor": (QgsFillSymbol, {"color": "#e4e2dc", "outline_style": "no"}),
    "exclude": (QgsFillSymbol, {"color": "#c4c4c0", "outline_style": "no"}),
    "zones": (QgsFillSymbol, {"style": "no", "outline_color": "#762a9b", "outline_style": "dash"}),
    "footprints": (QgsFillSymbol, {"color": "#fece65", "outline_color": INK}),
    "start": (QgsFillSymbol, {"style": "no", "outline_color": INK, "outline_style": "dot"}),
    "water": (QgsFillSymbol, {"color": "#a9d0e8", "outline_color": "#7fb2d3"}),
    "fixed": (QgsFillSymbol, {"color": "#d9cfc4", "outline_color": INK}),
    "existing": (QgsFillSymbol, {"style": "no", "outline_color": INK}),
    "added_land": (QgsFillSymbol, {"color": "#dcd3ea", "outline_style": "dash"}),
    "walkways": (QgsFillSymbol, {"color": "#fdfcf8", "outline_color": "#b9bcae"}),
    "queues": (QgsFillSymbol, {"color": "#7fc4b8", "outline_color": "#59616b"}),
    "bottlenecks": (QgsMarkerSymbol, {"color": "#762a9b", "outline_color": "white", "size": "3"}),
    "route": (QgsLineSymbol, {"color": "#0b5fa5", "width": "0.7"}),
    "obstacles": (QgsFillSymbol, {"color": "#a9a9a4", "outline_style": "no"}),
    "paths": (QgsLineSymbol, {"color": "#b9bcae", "width": "0.6"}),
    "new_paving": (QgsFillSymbol, {"color": "#0b5fa5", "outline_style": "no"}),
    "crossings": (QgsLineSymbol, {"color": "#d8c3a0", "width": "2", "capstyle": "flat"}),
    "entrances": (QgsMarkerSymbol, {"name": "diamond", "color": "#0b5fa5", "size": "4"}),
    "plots": (QgsFillSymbol, {"color": "#f7f3e8", "outline_color": INK}),
    "passages": (QgsFillSymbol, {"color": "#e4e2dc", "outline_color": "#59616b"}),
    "doorways": (QgsMarkerSymbol, {"color": FOOTFALL, "outline_color": "white", "size": "1.6"}),
    "stairs": (QgsMarkerSymbol, {"name": "triangle", "color": FOOTFALL, "size": "2.4"}),
    "doors": (QgsMarkerSymbol, {"color": INK, "outline_color": "white", "size": "1.6"}),
}


def plain(layer: QgsVectorLayer, role: str) -> None:
    kind, properties = _PLAIN[role]
    symbol = kind.createSimple(properties)
    if role == "floor":  # the walls stand outside it, where no aisle or stand can cover them
        walls = {"color": INK, "width": "0.8", "offset": "-0.4", "joinstyle": "miter"}
        symbol.appendSymbolLayer(QgsSimpleLineSymbolLayer.create(walls))
    if (
        layer.isSpatial()
        and QgsSymbol.symbolTypeForGeometryType(layer.geometryType()) == symbol.type()
    ):
        layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def see_through(layer: QgsVectorLayer) -> None:
    """So that what lies under a site still shows."""
    colour = (fill := layer.renderer().symbol().symbolLayer(0)).color()
    colour.setAlphaF(0.35)
    fill.setColor(colour)


def entities(layer: QgsVectorLayer) -> None:
    """Coloured by attraction and labelled. Fixed ones have a thick outline."""
    step = (greatest(layer, "attraction") or 1) / len(ATTRACTION)
    ranges = []
    for number, colour in enumerate(ATTRACTION):
        symbol = QgsFillSymbol.createSimple({"color": colour, "outline_color": "#33261f"})
        _set_width(symbol, 'if("fixed", 0.8, 0.2)')
        low, high = number * step, (number + 1) * step
        # The margin keeps the greatest value in the last class despite rounding.
        words = f"Attraction {low:g} to {high:g}"
        ranges.append(QgsRendererRange(low, high * (1 + 1e-9), symbol, words))
    layer.setRenderer(QgsGraduatedSymbolRenderer("attraction", ranges))
    names = layer.fields().names()
    # A stand's number, or its plot, is the field after its name. A later one is the user's own.
    field = dict(zip(names, names[1:])).get("name")
    if field in ("number", "stand_no", "plot"):
        is_roomy = f'sqrt("area") * 1000 / @map_scale > {_ROOM_FOR_A_NAME}'
        text = f"""concat("{field}", if({is_roomy}, '\\n' || "name", ''))"""
        label(layer, text, must_fit=field == "plot" and "level" in names)
    else:
        label(layer)


def centre_lines(layer: QgsVectorLayer) -> None:
    """Without a design day, a field `level` is the booths' floor."""
    if layer.fields().lookupField("per_metre") >= 0:
        _levels_of_service(layer)
    else:
        by_flow(layer)


def by_flow(layer: QgsVectorLayer) -> None:
    symbol = QgsLineSymbol.createSimple(
        {"color": FOOTFALL, "width": "1", "capstyle": "round", "joinstyle": "round"}
    )
    _set_width(symbol, f'0.2 + 1.5 * "flow" / {greatest(layer, "flow") or 1:.9f}')
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def _levels_of_service(layer: QgsVectorLayer) -> None:
    """Each stretch at its true width."""
    categories = []
    for level, (colour, span) in _LEVELS.items():
        symbol = QgsLineSymbol.createSimple(
            {"color": colour, "width": "4", "capstyle": "flat", "joinstyle": "round"}
        )
        symbol.setWidthUnit(QgsUnitTypes.RenderUnit.RenderMetersInMapUnits)
        _set_width(symbol, '"width"')
        categories.append(QgsRendererCategory(level, symbol, f"{level}: {span} a minute a metre"))
    layer.setRenderer(QgsCategorizedSymbolRenderer("level", categories))
    layer.setName("Level of service")


def as_bands(layer: QgsVectorLayer) -> None:
    """Indoors a stretch is as wide as the open floor, and at that width would hide the hall."""
    if isinstance(renderer := layer.renderer(), QgsCategorizedSymbolRenderer):
        for number, category in enumerate(renderer.categories()):
            _set_width(symbol := category.symbol().clone(), f'min("width", {_BAND})')
            renderer.updateCategorySymbol(number, symbol)


def wishes(layer: QgsVectorLayer) -> None:
    met = QgsLineSymbol.createSimple({"color": "#0b5fa5", "width": "0.5"})
    unmet = QgsLineSymbol.createSimple({"color": INK, "width": "0.5", "line_style": "dash"})
    _categorise(layer, """if("met", 'met', 'not met')""", {"met": met, "not met": unmet})


def lands(layer: QgsVectorLayer) -> None:
    names = sorted(layer.uniqueValues(layer.fields().lookupField("name")))
    looks = ({"color": colour, "outline_color": "white"} for colour in cycle(_LANDS))
    _categorise(layer, "name", {name: QgsFillSymbol.createSimple(next(looks)) for name in names})


def sites(layer: QgsVectorLayer) -> None:
    look = {
        "style": "no",
        "outline_color": "#762a9b",
        "outline_style": "dash",
        "outline_width": "0.6",
    }
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(look)))
    layer.setMapTipTemplate("[% replace(\"reasons\", '<', '&lt;') %]")
    label(layer, "rank")


def rating_map(layer: QgsRasterLayer) -> None:
    worst = layer.dataProvider().bandStatistics(1).minimumValue
    _shade(layer, min(0.95, max(0.6, round(worst, 1))), 1.0, _RATINGS)
    layer.setName("How good each place is (1 is the best)")


def frequency(layer: QgsVectorLayer) -> None:
    most = int(greatest(layer, "count") or 1)
    ramp = QgsGradientColorRamp(*map(QColor, _FREQUENCY))
    symbols = {
        count: QgsFillSymbol.createSimple(
            {"color": ramp.color(count / most).name(), "outline_style": "no"}
        )
        for count in range(1, most + 1)
    }
    _categorise(layer, "count", symbols)
    layer.setOpacity(0.8)


def grid(layer: QgsVectorLayer) -> None:
    edge = {"outline_color": "255,255,255,120", "outline_width": "0"}
    symbols = {k: QgsFillSymbol.createSimple({"color": c, **edge}) for k, c in _BLOCKS.items()}
    _categorise(layer, "kind", symbols)
    layer.setName("Blocks")


def heat_map(layer: QgsRasterLayer) -> None:
    """Clear up to an even spread, so that a calm layout stays pale and the plan shows through.
    The floors, a band each, share one scale."""
    bands = range(1, layer.bandCount() + 1)
    peak = max(layer.dataProvider().bandStatistics(band).maximumValue for band in bands)
    _shade(layer, 1.0, max(2.0, round(peak + 0.05, 1)), _CROWDING)
    layer.setName("Crowding (1 is average)")


def _shade(layer: QgsRasterLayer, low: float, high: float, colours: tuple[str, ...]) -> None:
    step = (high - low) / (len(colours) - 1)
    stops = {round(low + number * step, 3): QColor(colour) for number, colour in enumerate(colours)}
    ramp = QgsColorRampShader(low, high)
    ramp.setColorRampItemList(
        [QgsColorRampShader.ColorRampItem(at, colour, f"{at:g}") for at, colour in stops.items()]
    )
    shader = QgsRasterShader(low, high)
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    layer.setRenderer(renderer)


def greatest(layer: QgsVectorLayer, field: str) -> float:
    return float(layer.maximumValue(layer.fields().lookupField(field)) or 0)


def _set_width(symbol: Any, expression: str) -> None:
    width = QgsSymbolLayer.Property.PropertyStrokeWidth
    symbol.symbolLayer(0).setDataDefinedProperty(width, QgsProperty.fromExpression(expression))


def _categorise(layer: QgsVectorLayer, expression: str, symbols: dict[Any, Any]) -> None:
    categories = [QgsRendererCategory(value, one, str(value)) for value, one in symbols.items()]
    layer.setRenderer(QgsCategorizedSymbolRenderer(expression, categories))


def label(layer: QgsVectorLayer, field: str = "name", *, must_fit: bool = False) -> None:
    """Among hundreds of rooms, a name `must_fit` its own, or it would seem to be a neighbour's."""
    text = QgsTextFormat()
    text.setSize(8)
    text.setColor(QColor(INK))
    halo = text.buffer()
    halo.setEnabled(True)
    halo.setSize(0.7)
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression = field, layer.fields().lookupField(field) < 0
    settings.placement = QgsPalLayerSettings.Placement.Horizontal
    settings.autoWrapLength = 10
    settings.fitInPolygonOnly = must_fit
    settings.multilineAlign = QgsPalLayerSettings.MultiLineAlign.MultiCenter
    settings.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
