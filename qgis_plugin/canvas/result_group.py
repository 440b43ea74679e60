"""A result as a layer group, in which ticking one alternative, or one floor, unticks the others."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from qgis import utils
from qgis.core import QgsLayerTreeGroup, QgsMapLayer, QgsProject, QgsRasterLayer, QgsVectorLayer

from . import floors, loading, memory, plot_styles, styles

_NUMBER = "blockplan/result"
MADE = "blockplan/part"  # on each layer of a result: which part of it that is
Part = tuple[str, Callable[[Any], None]]  # a layer's title and its style
# From the top down, by their names in the GeoPackage.
OF_A_SITING: dict[str, Part] = {"sites": ("Best places", styles.sites)}
OVERLAYS: dict[str, Part] = {
    "wishes": ("Wishes met", styles.wishes),
    "frequency": ("Where top attractions land", styles.frequency),
}
OF_A_LAYOUT: dict[str, Part] = {
    "bottlenecks": ("Too narrow", partial(styles.plain, role="bottlenecks")),
    "moves": ("Moves", plot_styles.moves),
    "route": ("Route", partial(styles.plain, role="route")),
    "doors": ("Doors", partial(styles.plain, role="doors")),
    "stairs": ("Flow on stairs", plot_styles.stairs),
    "doorways": ("Flow in doorways", plot_styles.doorways),
    "walks": ("Walks", styles.by_flow),
    "entities": ("Layout", styles.entities),
    "spare_plots": ("Spare plots", plot_styles.spare_plots),
    "rooms": ("Footfall in rooms", plot_styles.rooms),
    "queues": ("Queues", partial(styles.plain, role="queues")),
    "new_paving": ("New paving", partial(styles.plain, role="new_paving")),
    "centre_lines": ("Footfall", styles.centre_lines),
    "walkways": ("Walkways", partial(styles.plain, role="walkways")),
    "lands": ("Lands", styles.lands),
}
UNTICKED = (*OVERLAYS, "heat_map", "walks")  # they would hide the layout
OF_THE_SITE: dict[str, Part] = {
    "added_land": ("Added land", partial(styles.plain, role="added_land"))
}


@dataclass(frozen=True)
class Result:
    title: str
    package: Path
    heat_map: Path | None
    facts: dict[str, Any]  # the engine's JSON
    parameters: dict[str, Any]
    rating_map: Path | None = None


def dress(
    layer: QgsVectorLayer, name: str, part: Part, facts: dict[str, Any], *, is_indoor: bool
) -> None:
    title, style = part
    layer.setName(f"{title} for {facts['sites']['name']}" if name == "sites" else title)
    style(layer)
    if name == "centre_lines" and is_indoor:
        styles.as_bands(layer)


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
        self._floors: list[str] = (result.facts.get("rooms") or {}).get("levels", [])
        self._floor: str | None = None  # the one that is being filled, if there are several
        self._is_best_placed = False

    def fill(self, group: QgsLayerTreeGroup) -> None:
        if not self._floors[1:]:
            self._fill_floor(group)
            return
        for floor in self._floors:
            self._floor = floor
            self._fill_floor(own := group.addGroup(floors.title(floor)))
            own.setExpanded(floor == self._floors[0])
        group.setIsMutuallyExclusive(True, 0)

    def _fill_floor(self, group: QgsLayerTreeGroup) -> None:
        self._add_parts(group, OF_A_SITING)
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
        if self._result.facts["added_land"]:
            self._add_parts(group, OF_THE_SITE)

    def _add_parts(self, group: QgsLayerTreeGroup, parts: dict[str, Part]) -> list[Any]:
        present = {name: part for name, part in parts.items() if name in self._names}
        return [self._add(group, self._open(name, name, part)) for name, part in present.items()]

    def _add_overlays(self, group: QgsLayerTreeGroup) -> None:
        """They would hide the layout, so they start unticked."""
        nodes = self._add_parts(group, OVERLAYS)
        if self._result.heat_map:
            styles.heat_map(heat_map := QgsRasterLayer(str(self._result.heat_map)))
            nodes.append(self._add(group, heat_map))
        for node in nodes:
            node.setItemVisibilityChecked(False)

    def _add_layout(self, group: QgsLayerTreeGroup, main: str, label: str) -> None:
        prefix = "" if main == "entities" else f"{main}_"
        for name, part in OF_A_LAYOUT.items():
            table = main if name == "entities" else prefix + name
            if table in self._names:
                layer = self._open(table, name, (label, part[1]) if table == main else part)
                (node := self._add(group, layer)).setExpanded(table == main)
                node.setItemVisibilityChecked(name not in UNTICKED)
                if table == main:
                    memory.remember(self._result.parameters, layer)

    def _open(self, table: str, name: str, part: Part) -> QgsVectorLayer:
        source, result = f"{self._result.package}|layername={table}", self._result
        is_best = table == "entities" and not self._is_best_placed
        layer = self._best if is_best else QgsVectorLayer(source, "", "ogr")
        self._is_best_placed |= is_best
        dress(layer, name, part, result.facts, is_indoor=bool(result.parameters.get("INDOOR")))
        return layer

    def _add(self, group: QgsLayerTreeGroup, layer: QgsMapLayer) -> Any:
        if layer is not self._best:
            self._project.addMapLayer(layer, False)
        layer.setCustomProperty(MADE, layer.source().partition("|layername=")[2] or "file")
        node = group.addLayer(layer)
        floors.show(layer, self._floor, self._floors)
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
