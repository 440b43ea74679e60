"""Two additions to Processing's own dialog: guessed columns, and the offer to set up."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from typing import Any

from qgis import utils
from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProject
from qgis.PyQt.QtCore import QThread
from qgis.PyQt.QtWidgets import QApplication, QMessageBox

from ..engine import locate
from ..inputs.settings import HEADINGS
from .guesses import guess_column

_DIALOGS = ("QgsProcessingAlgorithmDialogBase", "QgsProcessingAlgorithmWidgetBase")


def algorithm_dialog(algorithm: QgsProcessingAlgorithm, parent: Any) -> Any:
    """None leaves it to QGIS to make the plain dialog. The engine then finds the columns."""
    if algorithm.parameterDefinition("ENTITIES") is None:
        return None
    try:  # Processing's dialog is no part of QGIS's stable interface
        dialog = _processing_dialog()(algorithm, False, parent)
        pickers = dialog.mainWidget().wrappers
    except (ImportError, AttributeError):
        return None
    guess = partial(_guess_columns, algorithm, pickers)
    pickers["ENTITIES"].widgetValueHasChanged.connect(guess)
    guess()
    return dialog


def _processing_dialog() -> Any:
    try:
        return import_module("processing.gui.algorithm_widget").AlgorithmWidget  # from QGIS 4.2
    except ImportError:
        return import_module("processing.gui.AlgorithmDialog").AlgorithmDialog


def _guess_columns(algorithm: QgsProcessingAlgorithm, pickers: dict[str, Any], *_: Any) -> None:
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    table = {"ENTITIES": pickers["ENTITIES"].parameterValue()}
    source = algorithm.parameterAsSource(table, "ENTITIES", context)
    headings = [] if source is None else source.fields().names()
    for role in HEADINGS:
        picker = pickers[f"{role.upper()}_COLUMN"]
        if picker.parameterValue() not in headings:
            picker.setParameterValue(guess_column(role, headings), context)


def offer_set_up() -> bool:
    """Whether the engine is lacking and the user wants it now. A script is never asked."""
    if QThread.currentThread() != QApplication.instance().thread():
        return False
    dialogs = [
        widget
        for widget in QApplication.allWidgets()
        if any(map(widget.inherits, _DIALOGS)) and widget.isVisible()
    ]
    reason = locate.why_set_up_is_needed()
    return bool(dialogs and reason and wants_set_up(reason))


def wants_set_up(reason: str) -> bool:
    question = (
        f"{reason}\n\nSet it up now, and then go on? This needs the internet and 1 GB of disk, "
        "and takes a few minutes. If this computer has no Python that will do, a private one is "
        "fetched too."
    )
    parent = QApplication.activeWindow() or utils.iface.mainWindow()
    return QMessageBox.question(parent, "blockplan", question) == QMessageBox.StandardButton.Yes
