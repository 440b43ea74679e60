"""Has QGIS open an output once the algorithm ends, and hand it over on the main thread."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from qgis.core import (
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsProviderRegistry,
)

Finish = Callable[[QgsMapLayer, QgsProject], object]


class _PostProcessor(QgsProcessingLayerPostProcessorInterface):
    # QGIS keeps only the C++ half. Without a reference, the Python half would be collected.
    waiting: list[_PostProcessor] = []

    def __init__(self, finish: Finish, project: QgsProject | None) -> None:
        super().__init__()
        self._finish, self._project = finish, project
        self.waiting.append(self)

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        try:
            self._finish(layer, self._project or context.project())
        except Exception as error:  # one that escaped would stop newer QGIS redrawing its Layers
            feedback.reportError(f"The result was written, but could not be styled: {error!r}")
        self.waiting[:] = [one for one in self.waiting if one is not self]


def load_instead(context: QgsProcessingContext, key: str, uri: str, finish: Finish) -> None:
    """Opens `uri` in place of the output that QGIS lists as `key`."""
    context.addLayerToLoadOnCompletion(uri, withdraw(context, key))
    details = context.layerToLoadOnCompletionDetails(uri)
    details.setPostProcessor(_PostProcessor(finish, details.project))


def withdraw(context: QgsProcessingContext, key: str) -> QgsProcessingContext.LayerDetails:
    layers = context.layersToLoadOnCompletion()
    details = layers.pop(key)
    context.setLayersToLoadOnCompletion(layers)
    return details


def layer_names(package: Path) -> list[str]:
    return [part.name() for part in QgsProviderRegistry.instance().querySublayers(str(package))]


def address(package: Path, name: str) -> str:
    """The plain path, which suits scripts, unless it would open another of the user's layers."""
    return str(package) if layer_names(package)[:1] == [name] else f"{package}|layername={name}"
