"""The parameters of a run, kept with its layers and the project to fill in the next dialog."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsMapLayer, QgsProcessingFeatureSourceDefinition, QgsProject

_KEY = "blockplan/parameters"
# A next run writes to new temporary files, and starts afresh unless it is told otherwise.
_FOR_ONE_RUN = "OUTPUT EXPORT HEAT_MAP REPORT PLOT TRADE_OFF_PLOT LAYOUT START KEEP"
_SAVABLE = (str, int, float, QgsProcessingFeatureSourceDefinition)


def to_remember(parameters: dict[str, Any]) -> dict[str, Any]:
    values = {
        name: value.id() if isinstance(value, QgsMapLayer) else value
        for name, value in parameters.items()
        if name not in _FOR_ONE_RUN.split()
    }
    return {name: value for name, value in values.items() if isinstance(value, _SAVABLE)}


def remember(parameters: dict[str, Any], holder: QgsMapLayer | QgsProject) -> None:
    _store(holder).setCustomProperty(_KEY, parameters)


def recall(holder: QgsMapLayer | QgsProject) -> dict[str, Any]:
    return dict(_store(holder).customProperty(_KEY) or {})


def _store(holder: QgsMapLayer | QgsProject) -> Any:
    return holder.layerTreeRoot() if isinstance(holder, QgsProject) else holder
