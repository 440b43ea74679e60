"""Draws one floor of a layer.

It is done in the layer's style. A filter would hide the other floors from all that reads or saves
the layer too. What is not drawn is not labelled, selected or snapped to either.
"""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import (
    QgsExpression,
    QgsMapLayer,
    QgsProject,
    QgsRasterLayer,
    QgsRuleBasedRenderer,
    QgsSingleBandPseudoColorRenderer,
    QgsVectorLayer,
)

_MARK = "blockplan: one floor"  # the description of the rule that holds the layer's own


def title(floor: str) -> str:
    """A bare number is no name."""
    return f"Level {floor}" if floor.lstrip("-").replace(".", "").isdecimal() else floor


def show(layer: QgsMapLayer, floor: str | None, floors: Sequence[str]) -> None:
    """None shows all of it."""
    if isinstance(layer, QgsRasterLayer):
        _choose_band(layer, floor)
    elif layer.renderer() is not None and layer.fields().lookupField("level") >= 0:
        _set_rule(layer, _condition(layer, floor, floors), title(floor) if floor else "")


def _condition(layer: QgsVectorLayer, floor: str | None, floors: Sequence[str]) -> str:
    """What is on no known floor shows on all, so that it can be found and corrected. A stair or a
    move shows at both its ends."""
    if floor is None:
        return ""
    others = ", ".join(QgsExpression.quotedString(one) for one in floors if one != floor)
    condition = f""""level" IS NULL OR array_find(array({others}), to_string("level")) < 0"""
    if layer.fields().lookupField("to_level") >= 0:
        condition += f' OR to_string("to_level") = {QgsExpression.quotedString(floor)}'
    return condition


def _set_rule(layer: QgsVectorLayer, condition: str, label: str) -> None:
    if condition and _floor_rule(layer) is None:
        _add_floor_rule(layer)
    if (rule := _floor_rule(layer)) is not None and rule.filterExpression() != condition:
        rule.setFilterExpression(condition)
        rule.setLabel(label)
        layer.legend().itemsChanged.emit()
        layer.triggerRepaint()


def _floor_rule(layer: QgsVectorLayer) -> QgsRuleBasedRenderer.Rule | None:
    renderer = layer.renderer()
    rules = renderer.rootRule().children() if isinstance(renderer, QgsRuleBasedRenderer) else []
    return next((rule for rule in rules if rule.description() == _MARK), None)


def _add_floor_rule(layer: QgsVectorLayer) -> None:
    if (ruled := QgsRuleBasedRenderer.convertFromRenderer(layer.renderer())) is None:
        return  # such as a heat map of points
    rule, root = ruled.rootRule().clone(), QgsRuleBasedRenderer.Rule(None)
    rule.setDescription(_MARK)
    root.appendChild(rule)
    layer.blockSignals(True)  # or it would pass for a style of the planner's own
    layer.setRenderer(QgsRuleBasedRenderer(root))
    layer.blockSignals(False)
    if (node := QgsProject.instance().layerTreeRoot().findLayer(layer.id())) is not None:
        node.setCustomProperty("expandedLegendNodes", [rule.ruleKey()])
        node.setExpanded(node.isExpanded() and len(rule.children()) > 1)


def _choose_band(layer: QgsRasterLayer, floor: str | None) -> None:
    renderer, bands = layer.renderer(), range(1, layer.bandCount() + 1)
    band = next((n for n in bands if layer.bandName(n).endswith(f", level {floor}")), 1)
    if isinstance(renderer, QgsSingleBandPseudoColorRenderer) and renderer.usesBands() != [band]:
        renderer.setBand(band)
        layer.triggerRepaint()
