"""Two additions to Processing's own dialog: guessed columns, and the offer to set up."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis import utils
from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProject
from qgis.PyQt.QtCore import QThread
from qgis.PyQt.QtWidgets import QApplication, QMessageBox

from ..engine import locate
from ..inputs.settings import HEADINGS
from .guesses import guess_column


def algorithm_dialog(algorithm: QgsProcessingAlgorithm, parent: Any) -> Any:
    """None leaves it to QGIS to make the plain dialog. The engine then finds the columns."""
    if algorithm.parameterDefinition("ENTITIES") is None:
        return None
    try:  # Processing's dialog is no part of QGIS's stable interface
        from processing.gui.AlgorithmDialog import AlgorithmDialog

        dialog = AlgorithmDialog(algorithm, False, parent)
        pickers = dialog.mainWidget().wrappers
    except (ImportError, AttributeError):
        return None
    guess = partial(_guess_columns, algorithm, pickers)
    pickers["ENTITIES"].widgetValueHasChanged.connect(guess)
    guess()
    return dialog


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
        if widget.inherits("QgsProcessingAlgorithmDialogBase") and widget.isVisible()
    ]
    if not dialogs or not (reason := locate.why_set_up_is_needed()):
        return False
    question = (
        f"{reason}\n\nSet it up now, and then go on? This needs the internet and 1 GB of disk, "
        "and takes a few minutes."
    )
    parent = QApplication.activeWindow() or utils.iface.mainWindow()
    return QMessageBox.question(parent, "blockplan", question) == QMessageBox.StandardButton.Yes
