"""Where the plugin's files are, and its version."""

from __future__ import annotations

import configparser
import secrets
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingUtils
from qgis.PyQt.QtGui import QIcon

HOME = Path(__file__).parent
BUNDLED = HOME / "source"  # the engine's source, put there by scripts/build_plugin.py


def version() -> str:
    metadata = configparser.ConfigParser()
    metadata.read(HOME / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]


def icon(name: str) -> QIcon:
    return QIcon(str(HOME / "icons" / f"{name}.svg"))


def new_scratch() -> Path:
    """Where QGIS tidies up. On Windows, `mkdtemp` tries without end where it may not write."""
    (folder := Path(QgsProcessingUtils.tempFolder(), f"blockplan-{secrets.token_hex(4)}")).mkdir()
    return folder


def data_folder() -> Path:
    """In the QGIS profile, but outside the plugin's folder, which an upgrade replaces."""
    return Path(QgsApplication.qgisSettingsDirPath()).absolute() / "blockplan"
