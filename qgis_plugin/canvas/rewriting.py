"""What a second run into a GeoPackage means for the layers of it that are on the map."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProject, QgsProviderRegistry, QgsVectorLayer

from ..inputs.sources import path_of
from . import loading, result_group


def unsaved(project: QgsProject) -> dict[Path, str]:
    """Files that hold a result's layer with edits that are not saved, and that layer's name."""
    return {
        path.resolve(): layer.name()
        for layer in project.mapLayers().values()
        if isinstance(layer, QgsVectorLayer) and layer.isModified() and (path := path_of(layer))
        if _table(layer) in (None, "entities") or _is_of_a_result(layer)
    }


def refresh(project: QgsProject, package: Path) -> None:
    """The earlier result leaves the map. The user's own layers stay, and are read again."""
    tables = loading.layer_names(package)
    for layer in list(project.mapLayers().values()):
        path = path_of(layer)
        if path is None or path.resolve() != package.resolve():
            continue
        if _is_of_a_result(layer) or _table(layer) not in (None, *tables):
            project.removeMapLayer(layer.id())
        else:
            layer.dataProvider().reloadData()
            layer.triggerRepaint()
    root = project.layerTreeRoot()
    for group in result_group.groups(project):
        layers = [node.layer() for node in group.findLayers() if node.layer() is not None]
        if all(_is_of_a_result(one) and not isinstance(one, QgsVectorLayer) for one in layers):
            project.removeMapLayers([layer.id() for layer in layers])
            root.removeChildNode(group)


def _is_of_a_result(layer: QgsVectorLayer) -> bool:
    return bool(layer.customProperty(result_group.MADE))


def _table(layer: QgsVectorLayer) -> str | None:
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    return parts.get("layerName") or None
