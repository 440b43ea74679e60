"""A result as a layer group, in which ticking one alternative unticks the others."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from qgis import utils
from qgis.core import QgsLayerTreeGroup, QgsMapLayer, QgsProject, QgsRasterLayer, QgsVectorLayer

from . import loading, memory, styles

_NUMBER = "blockplan/result"
MADE = "blockplan/part"  # on each layer of a result: which part of it that is
Style = Callable[[Any], None]
# From the top down: each layer's name in the GeoPackage, its title and its style.
_OF_A_LAYOUT: dict[str, tuple[str, Style]] = {
    "bottlenecks": ("Too narrow", partial(styles.plain, role="bottlenecks")),
    "route": ("Route", partial(styles.plain, role="route")),
    "doors": ("Doors", partial(styles.plain, role="doors")),
    "entities": ("", styles.entities),
    "queues": ("Queues", partial(styles.plain, role="queues")),
    "new_paving": ("New paving", partial(styles.plain, role="new_paving")),
    "centre_lines": ("Footfall", styles.centre_lines),
    "walkways": ("Walkways", partial(styles.plain, role="walkways")),
    "lands": ("Lands", styles.lands),
}
_OVERLAYS: dict[str, tuple[str, Style]] = {
    "wishes": ("Wishes met", styles.wishes),
    "frequency": ("Where top attractions land", styles.frequency),
}


@dataclass(frozen=True)
class Result:
    title: str
    package: Path
    heat_map: Path | None
    facts: dict[str, Any]  # the engine's JSON
    parameters: dict[str, Any]
    rating_map: Path | None = None


def groups(project: QgsProject) -> list[QgsLayerTreeGroup]:
    """The latest first."""
    return [
        group for group in project.layerTreeRoot().findGroups() if group.customProperty(_NUMBER)
    ]


def build(result: Result, best: QgsVectorLayer, project: QgsProject) -> QgsLayerTreeGroup:
    """Builds the group around the best layout, which QGIS has opened."""
    root = project.layerTreeRoot()
    earlier = groups(project)
    for group in earlier:  # two layouts at once cannot be read
        group.setItemVisibilityChecked(False)
        group.setExpanded(False)
    number = 1 + max((int(group.customProperty(_NUMBER)) for group in earlier), default=0)
    loose = root.findLayer(best.id())
    group = root.insertGroup(0, f"Result {number}: {result.title}")
    group.setCustomProperty(_NUMBER, number)
    _Builder(result, best, project).fill(group)
    if loose is not None:  # only now: a layer that has no node leaves the project
        loose.parent().removeChildNode(loose)
    memory.remember(result.parameters, project)
    if utils.iface is not None:
        utils.iface.setActiveLayer(best)
    return group


class _Builder:
    def __init__(self, result: Result, best: QgsVectorLayer, project: QgsProject) -> None:
        self._result, self._best, self._project = result, best, project
        self._names = loading.layer_names(result.package)

    def fill(self, group: QgsLayerTreeGroup) -> None:
        if "sites" in self._names:
            styles.sites(
                places := self._open(
                    "sites", f"Best places for {self._result.facts['sites']['name']}"
                )
            )
            self._add(group, places)
        if self._result.rating_map and self._result.rating_map.exists():
            styles.rating_map(ratings := QgsRasterLayer(str(self._result.rating_map)))
            self._add(group, ratings)
        self._add_overlays(group)
        layouts = _layouts(self._result.facts)
        if len(layouts) == 1:
            self._add_layout(group, "entities", "Layout")
        else:
            options = group.addGroup("Alternatives")
            for name, facts in layouts.items():
                option = options.addGroup(
                    f"{facts['label']}: crowding {facts['peak_crowding']:.2f}"
                )
                self._add_layout(option, name, facts["label"])
                option.setExpanded(False)
            options.setIsMutuallyExclusive(True, 0)
        if "added_land" in self._names and self._result.facts["added_land"]:
            land = self._open("added_land", "Added land")
            styles.plain(land, "added_land")
            self._add(group, land)

    def _add_overlays(self, group: QgsLayerTreeGroup) -> None:
        """They would hide the layout, so they start unticked."""
        layers = []
        for name, (title, style) in _OVERLAYS.items():
            if name in self._names:
                layers.append(self._open(name, title))
                style(layers[-1])
        if self._result.heat_map:
            layers.append(QgsRasterLayer(str(self._result.heat_map)))
            styles.heat_map(layers[-1])
        for layer in layers:
            self._add(group, layer).setItemVisibilityChecked(False)

    def _add_layout(self, group: QgsLayerTreeGroup, main: str, label: str) -> None:
        prefix = "" if main == "entities" else f"{main}_"
        for part, (title, style) in _OF_A_LAYOUT.items():
            name = main if part == "entities" else prefix + part
            if name not in self._names:
                continue
            layer = self._best if name == "entities" else self._open(name, title)
            layer.setName(title or label)
            style(layer)
            self._add(group, layer).setExpanded(name == main)
            if name == main:
                memory.remember(self._result.parameters, layer)

    def _open(self, name: str, title: str) -> QgsVectorLayer:
        return QgsVectorLayer(f"{self._result.package}|layername={name}", title, "ogr")

    def _add(self, group: QgsLayerTreeGroup, layer: QgsMapLayer) -> Any:
        if layer is not self._best:
            self._project.addMapLayer(layer, False)
        layer.setCustomProperty(MADE, layer.source().partition("|layername=")[2] or "file")
        node = group.addLayer(layer)
        node.setExpanded(False)
        return node


def _layouts(facts: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each layout's figures, by the name of its layer."""
    best, *others = facts["alternatives"]
    return {
        "entities": best,
        **{f"option_{number}": one for number, one in enumerate(others, 2)},
        **{f"trade_off_{number}": one for number, one in enumerate(facts["trade_off"] or (), 1)},
    }
