"""Questions that wait for an answer."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QMessageBox, QWidget


def choose(parent: QWidget, question: str, answers: Sequence[str]) -> str | None:
    """None for Cancel."""
    box = QMessageBox(QMessageBox.Icon.Question, "blockplan", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.exec()
    box.deleteLater()
    return next((text for text, one in zip(answers, buttons) if one is box.clickedButton()), None)


def confirm(parent: QWidget, question: str) -> bool:
    return choose(parent, question, ["Yes"]) is not None
