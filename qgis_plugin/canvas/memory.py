"""The parameters of a run, kept with its layers and the project to fill in the next dialog."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsMapLayer, QgsProcessingFeatureSourceDefinition, QgsProject, QgsXmlUtils
from qgis.PyQt.QtXml import QDomDocument

_SCOPE, _KEY = "blockplan", "parameters"
# A next run writes to new temporary files, and starts afresh unless it is told otherwise.
_FOR_ONE_RUN = "OUTPUT EXPORT HEAT_MAP REPORT PLOT TRADE_OFF_PLOT JSON LAYOUT START KEEP MAX_MOVES"
_SAVABLE = (str, int, float, QgsProcessingFeatureSourceDefinition)


def to_remember(parameters: dict[str, Any]) -> dict[str, Any]:
    values = {
        name: value.id() if isinstance(value, QgsMapLayer) else value
        for name, value in parameters.items()
        if name not in _FOR_ONE_RUN.split()
    }
    return {name: value for name, value in values.items() if isinstance(value, _SAVABLE)}


def remember(parameters: dict[str, Any], holder: QgsMapLayer | QgsProject) -> None:
    document = QDomDocument()
    document.appendChild(QgsXmlUtils.writeVariant(parameters, document))
    if isinstance(holder, QgsProject):
        holder.writeEntry(_SCOPE, _KEY, document.toString())
    else:
        holder.setCustomProperty(f"{_SCOPE}/{_KEY}", document.toString())


def recall(holder: QgsMapLayer | QgsProject) -> dict[str, Any]:
    document = QDomDocument()
    if isinstance(holder, QgsProject):
        document.setContent(holder.readEntry(_SCOPE, _KEY)[0])
    else:
        document.setContent(holder.customProperty(f"{_SCOPE}/{_KEY}", ""))
    return dict(QgsXmlUtils.readVariant(document.documentElement()) or {})
