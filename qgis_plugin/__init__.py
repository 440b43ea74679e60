"""The QGIS plugin: a thin client of the blockplan command line, which runs in its own process.

It imports only what comes with QGIS. From the bottom up:

    engine/      finds, installs and runs the command line
    inputs/      the engine's settings as Processing parameters, and layers as files
    canvas/      styles and groups layers in the project
    algorithms/  one module a Processing algorithm
    panel/       the docked panel, with the engine kept running
    desktop/     the menu, the toolbar and the dialogs
"""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import Plugin

    return Plugin(iface)
