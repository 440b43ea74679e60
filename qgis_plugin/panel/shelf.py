"""A plan's results, a GeoPackage each in a folder beside it, and the one that is on the map."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer

from ..canvas import result_group
from .stored_plan import StoredPlan, save_edits

_SHOWN = "blockplan/shown"
# They were laid for the entities where they stood.
_FOLLOWERS = ("doors", "queues", "bottlenecks", "route", "new_paving", "centre_lines", "walkways")


class Shelf:
    def __init__(self, plan: StoredPlan) -> None:
        self._plan, self._facts = plan, dict[str, Any]()
        self.folder = plan.path.with_name(f"{plan.path.stem} results")

    def names(self) -> list[str]:
        stems = [file.stem for file in self.folder.glob("Result *.gpkg")]
        return [name for name in sorted(stems, key=_number) if self.facts(name)]

    def file(self, name: str) -> Path:
        return self.folder / f"{name}.gpkg"

    def new_files(self, count: int) -> list[Path]:
        """A deleted result's number is not used again."""
        numbers = [_number(file.stem) for file in self.folder.glob("Result *")]
        last = max(self._plan.values.get("last_result", 0), *numbers, 0)
        return [self.file(f"Result {last + n + 1}") for n in range(count)]

    def facts(self, name: str) -> dict[str, Any]:
        """As it was laid out. Empty for a file that is no result."""
        if name not in self._facts:
            record = QgsVectorLayer(f"{self.file(name)}|layername=blockplan", "", "ogr")
            texts = [row["value"] for row in record.getFeatures() if row["key"] == "result"]
            self._facts[name] = json.loads(texts[0]) if texts else {}
        return self._facts[name]

    def _group(self) -> Any:
        groups = result_group.groups(QgsProject.instance())
        return next((one for one in groups if one.customProperty(_SHOWN)), None)

    def _layers(self) -> dict[str, QgsVectorLayer]:
        nodes = [] if (group := self._group()) is None else group.findLayers()
        layers = [node.layer() for node in nodes if node.layer() is not None]
        return {_part(layer): layer for layer in layers if layer.customProperty(result_group.MADE)}

    @property
    def layout(self) -> QgsVectorLayer | None:
        return self._layers().get("entities")

    @property
    def shown(self) -> str | None:
        name = None if self.layout is None else self._group().customProperty(_SHOWN)
        return name if name and self.file(name).exists() else None

    def show(self, name: str | None) -> None:
        """Edits of the result that leaves the map are saved."""
        project = QgsProject.instance()
        if (layout := self.layout) is not None:
            save_edits(layout)
        if (group := self._group()) is not None:
            project.removeMapLayers([layer.id() for layer in self._layers().values()])
            for stranger in group.findLayers():
                project.layerTreeRoot().insertChildNode(0, stranger.clone())
            project.layerTreeRoot().removeChildNode(group)
        if name is None:
            return
        file = self.file(name)
        best = project.addMapLayer(QgsVectorLayer(f"{file}|layername=entities", name, "ogr"), False)
        heat_map, ratings = (raster if raster.exists() else None for raster in rasters_of(file))
        parameters = self._plan.as_parameters()
        result = result_group.Result(name, file, heat_map, self.facts(name), parameters, ratings)
        group = result_group.build(result, best, project)
        group.setName(name)
        group.setCustomProperty(_SHOWN, name)
        if self._plan.values.get("crs") == "none":
            for layer in self._layers().values():
                layer.setCrs(self._plan.layer("site").crs())

    def set_visible(self, is_visible: bool, *, only_walkways: bool = False) -> None:
        if (group := self._group()) is None:
            return
        if not only_walkways:
            group.setItemVisibilityChecked(is_visible)
        for part, layer in self._layers().items() if only_walkways else ():
            if part in _FOLLOWERS:
                group.findLayer(layer.id()).setItemVisibilityChecked(is_visible)

    def delete(self, name: str) -> None:
        if name == self.shown:
            self.show(None)
        self._plan.put("last_result", _number(self.new_files(1)[0].stem) - 1)
        for file in (self.file(name), *rasters_of(self.file(name))):
            file.unlink(missing_ok=True)


def rasters_of(result: Path) -> list[Path]:
    """Its heat map and its map of ratings."""
    return [result.with_name(f"{result.stem} {kind}.tif") for kind in ("crowding", "ratings")]


def _part(layer: QgsVectorLayer) -> str:
    part = layer.customProperty(result_group.MADE)
    return str(layer.id() if part == "file" else part)


def _number(name: str) -> int:
    digits = re.search(r"\d+", name)
    return int(digits[0]) if digits else 0
