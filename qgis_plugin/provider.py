"""The Processing provider: the toolbox, batch mode, the modeller and qgis_process all use it."""

from __future__ import annotations

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import about
from .algorithms.check import Check
from .algorithms.compare import Compare
from .algorithms.import_osm import ImportOsm
from .algorithms.score import Score
from .algorithms.setup import Setup
from .algorithms.solve import Solve
from .engine.locate import OWN_PYTHON


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "blockplan"

    def name(self) -> str:
        return "blockplan"

    def icon(self) -> QIcon:
        return about.icon("solve")

    def versionInfo(self) -> str:
        return about.version()

    def load(self) -> bool:
        label = "Python of an existing blockplan environment (optional)"
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        ProcessingConfig.addSetting(
            Setting(self.name(), OWN_PYTHON, label, "", valuetype=Setting.FILE)
        )
        ProcessingConfig.readSettings()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(OWN_PYTHON)

    def loadAlgorithms(self) -> None:
        for algorithm in (Solve, Score, Compare, Check, ImportOsm, Setup):
            self.addAlgorithm(algorithm())

    def supportsNonFileBasedOutput(self) -> bool:
        return False

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return ["gpkg", "shp", "geojson"]

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """QGIS 4 asks this in place of the above."""
        return [("GTiff", extension) for extension in self.supportedOutputRasterLayerExtensions()]

    def defaultVectorFileExtension(self, hasGeometry: bool = True) -> str:
        return "gpkg"
