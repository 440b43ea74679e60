"""Small pieces that the pages share."""

from __future__ import annotations

from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QListWidget, QPushButton, QWidget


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
