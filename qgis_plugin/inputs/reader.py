"""Reads one run's parameters as flags for the engine."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any

from qgis.core import (
    NULL,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QThread

from ..canvas import rewriting
from . import copies, sources
from .settings import LAYER_KINDS, SETTINGS, ParameterSpec
from .sources import File

_MADE_UP_HEADING = re.compile(r"field_?\d+", re.IGNORECASE)  # QGIS's, for a table that has none


def is_given(value: Any) -> bool:
    return value not in (None, NULL, "", [])


def own_project(context: QgsProcessingContext) -> QgsProject | None:
    """None inside a model, which runs in the background, where the project must not be touched."""
    project = context.project()
    return project if project is not None and project.thread() == QThread.currentThread() else None


class Reader:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        scratch: Path,
    ) -> None:
        self._algorithm, self._parameters = algorithm, parameters
        self.context, self._feedback, self.scratch = context, feedback, scratch
        self._copy_count = 0
        self._options = [line.strip().strip('"') for line in self._lines("FILE_OPTIONS")]
        self._unused_options = set(self._options)
        self.originals: list[Path] = []  # the files behind the copies, unknown to the engine
        self.unsaved: dict[Path, str] = {}
        self._read: dict[str, list[File] | Exception] = {}

    def read_layers(self) -> None:
        """On the thread that owns them. A fault is raised later, where QGIS passes on its words."""
        for definition in self._algorithm.parameterDefinitions():
            name, is_raster = definition.name(), definition.type() == "raster"
            if is_raster or definition.type() in ("source", "multilayer"):
                try:
                    values = self._values(name)
                    self._read[name] = [
                        self._raster(value) if is_raster else self._file(name, value)
                        for value in values
                    ]
                except (QgsProcessingException, OSError) as error:
                    self._read[name] = error
        if project := own_project(self.context):
            self.unsaved = rewriting.unsaved(project)

    def plan_flags(self) -> list[str]:
        """Call this after `files` for any other layers, since it refuses options left unused."""
        flags = [
            flag
            for name, setting in SETTINGS.items()
            if self._algorithm.parameterDefinition(name.upper())
            for flag in self._flags(name, setting)
        ]
        flags += [f"--water={file}" for file in (*self._rivers(), *self._water_rasters())]
        if self._unused_options:
            raise QgsProcessingException(
                f"The file option '{min(self._unused_options)}' matches no input. Start it with a "
                "file's name or a parameter's, as in plan.dxf|units=mm or SITE|units=mm."
            )
        return flags

    def text(self, name: str) -> str:
        if not is_given(self._parameters.get(name)):
            return ""
        return self._algorithm.parameterAsString(self._parameters, name, self.context).strip()

    def switch(self, name: str) -> bool:
        return self._algorithm.parameterAsBoolean(self._parameters, name, self.context)

    def files(self, name: str) -> list[File]:
        if isinstance(found := self._read[name], Exception):
            raise found
        return found

    def _values(self, name: str) -> list[Any]:
        given = self._parameters.get(name)
        values = given if isinstance(given, (list, tuple)) else [given]
        return list(filter(is_given, (sources.plain_value(v, self.context) for v in values)))

    def _lines(self, name: str) -> list[str]:
        return [line for v in self._values(name) for line in str(v).splitlines() if line.strip()]

    def _flags(self, name: str, setting: ParameterSpec) -> list[str]:
        flag, key = "--" + name.replace("_", "-"), name.upper()
        if setting.kind == "switch":
            return [flag] if self.switch(key) else []
        if setting.kind in LAYER_KINDS:
            return [f"{flag}={file}" for file in self.files(key)]
        if setting.kind == "names":
            return [f"{flag}={line}" for line in self._lines(key)]
        text = self.text(key)
        text = {str(i): choice for i, choice in enumerate(setting.choices)}.get(text, text)
        return [f"{flag}={text}"] if text else []

    def _rivers(self) -> list[File]:
        width = self.text("RIVER_WIDTH")
        if width and not self._values("RIVERS"):
            raise QgsProcessingException("A river width is set, but no rivers (RIVERS) are given.")
        return [f.with_options(f"width={width}") if width else f for f in self.files("RIVERS")]

    def _water_rasters(self) -> list[File]:
        classes = self.text("WATER_CLASSES")
        files = self.files("WATER_RASTER")
        if bool(files) != bool(classes):
            raise QgsProcessingException(
                "Give both 'Water from a raster' (WATER_RASTER) and 'Raster values that are water' "
                "(WATER_CLASSES), such as 11."
            )
        return [self._with_options("WATER_RASTER", f, f"classes={classes}") for f in files]

    def _raster(self, value: Any) -> File:
        if file := sources.named_file(value):
            return file
        name = "WATER_RASTER"
        layer = self._algorithm.parameterAsRasterLayer({name: value}, name, self.context)
        if layer is None or (path := sources.path_of(layer)) is None:
            raise QgsProcessingException(
                "The water raster is not a file on this computer. Export it as a GeoTIFF."
            )
        is_assigned = layer.crs().isValid() and layer.crs() != layer.dataProvider().crs()
        crs = layer.crs().authid() if layer.crs().authid()[:5] == "EPSG:" else layer.crs().toWkt()
        return File(path, (f"crs={crs}",) if is_assigned else ())

    def _file(self, name: str, value: Any) -> File:
        if file := self._file_itself(name, value):
            return self._with_options(name, file)
        source = self._algorithm.parameterAsSource({name: value}, name, self.context)
        if source is None:
            raise QgsProcessingException(
                f"{name} is '{value}', which is neither a layer nor a file that can be opened."
            )
        layer = self._layer(name, value)
        if layer is not None and (original := sources.path_of(layer)):
            self.originals.append(original)
        self._copy_count += 1
        folder = self.scratch / str(self._copy_count)
        folder.mkdir()
        file, unit = copies.copy(source, layer, folder, self._feedback), copies.drawing_unit(layer)
        file = self._with_options(name, file, *([f"units={unit}"] if unit else []))
        if unit == "" and not (self.text("CRS") or re.search(r"\|(units|crs)=", str(file))):
            raise QgsProcessingException(
                f"The drawing {source.sourceName()} does not state its units. Give it a CRS, or "
                f"add {name}|units=m (or mm, ft) under File options."
            )
        return file

    def _file_itself(self, name: str, value: Any) -> File | None:
        picked = (self.text(f"{role}_COLUMN") for role in ("NAME", "AREA", "ATTRACTION"))
        if name == "ENTITIES" and any(map(_MADE_UP_HEADING.fullmatch, picked)):
            return None
        if file := sources.named_file(value):
            # The dialog names a project's layer by its path, though it may have unsaved edits.
            layer = self._project_layer(value)
            return file if layer is None else sources.file_behind(layer)
        layer = self._layer(name, value) if isinstance(value, (str, QgsVectorLayer)) else None
        return None if layer is None else sources.file_behind(layer)

    def _project_layer(self, source: str) -> QgsVectorLayer | None:
        project = self.context.project()
        layers = [] if project is None else project.mapLayers().values()
        vectors = (layer for layer in layers if isinstance(layer, QgsVectorLayer))
        wanted = os.path.normpath(source)
        return next((one for one in vectors if os.path.normpath(one.source()) == wanted), None)

    def _layer(self, name: str, value: Any) -> QgsVectorLayer | None:
        if isinstance(value, QgsVectorLayer):
            return value
        given = {name: sources.plain_value(getattr(value, "source", value), self.context)}
        return self._algorithm.parameterAsVectorLayer(given, name, self.context)

    def _with_options(self, name: str, file: File, *own: str) -> File:
        """With the user's File options, which win."""
        file = file.with_options(*own)
        for line in self._options:
            subject, *options = line.split("|")
            if options and Path(subject.strip()).name.lower() in (
                name.lower(),
                file.path.name.lower(),
            ):
                file = file.with_options(*options)
                self._unused_options.discard(line)
        return file
