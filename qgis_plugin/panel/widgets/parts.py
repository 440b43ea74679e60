"""Small pieces that the pages share."""

from __future__ import annotations

import math
from typing import Any

from qgis.PyQt.QtCore import QLocale, QSize, Qt
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSizePolicy,
    QStyle,
    QToolButton,
    QWidget,
)


def label(text: str = "") -> QLabel:
    """Plain, so that a name such as <b> stays a name."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setWordWrap(True)
    return made


def button(text: str, hint: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(hint)
    return made


def small_button(text: str, hint: str = "") -> QToolButton:
    """As narrow as its text, where a push button would make the panel wide."""
    made = QToolButton()
    made.setText(text)
    made.setToolTip(hint)
    made.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return made


def ok_or_cancel(dialog: QDialog) -> QDialogButtonBox:
    kinds = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def row(*widgets: QWidget) -> QHBoxLayout:
    layout = QHBoxLayout()
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def sentences() -> QListWidget:
    made = QListWidget()
    made.setWordWrap(True)
    made.setAlternatingRowColors(True)
    made.setTextElideMode(Qt.TextElideMode.ElideNone)
    made.setResizeMode(QListWidget.ResizeMode.Adjust)
    made.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    made.setIconSize(QSize(16, 16))
    made.setMinimumHeight(50)
    return made


def add_sentences(widget: QListWidget, texts: Any, icon: QStyle.StandardPixmap) -> None:
    for text in texts:
        widget.addItem(QListWidgetItem(widget.style().standardIcon(icon), text))


def as_text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}".replace(".", QLocale().decimalPoint())
    return "" if value is None else str(value)


def as_number(text: str) -> float | None:
    """A separator of thousands is refused: it could as well be another country's decimal mark."""
    locale = QLocale()
    locale.setNumberOptions(QLocale.NumberOption.RejectGroupSeparator)
    number, is_read = locale.toDouble(text)
    return float(number) if is_read and math.isfinite(number) else None
