"""Every setting of a plan."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from .parts import as_number, as_text, label, ok_or_cancel


class SettingsDialog(QDialog):
    def __init__(
        self,
        pages: dict[str, dict[str, Any]],
        values: dict[str, Any],
        columns: Sequence[str],
        entities: Sequence[str],
        parent: QWidget | None,
    ) -> None:
        """A page has a `ParameterSpec` for each of its settings."""
        super().__init__(parent)
        self.setWindowTitle("All settings")
        self._specs = {name: spec for page in pages.values() for name, spec in page.items()}
        self.fields: dict[str, Any] = {}
        self.tabs, self.fault = QTabWidget(), label()
        for title, page in pages.items():
            form = QFormLayout(sheet := QWidget())
            for name, spec in page.items():
                choices = entities if name == "locate" else columns if spec.kind == "column" else ()
                self.fields[name] = field = _field(spec, values.get(name), spec.choices or choices)
                field.setToolTip(spec.help)
                form.addRow(spec.label.removeprefix(f"{title}: "), field)
            (scroll := QScrollArea()).setWidget(sheet)
            scroll.setWidgetResizable(True)
            self.tabs.addTab(scroll, title)
        layout = QVBoxLayout(self)
        layout.addWidget(self.tabs)
        layout.addWidget(label("They are kept in the plan. Point at one for a hint."))
        layout.addWidget(self.fault)
        layout.addWidget(ok_or_cancel(self))
        self._first = self._values()
        self.resize(620, 600)

    def changes(self) -> dict[str, Any]:
        """None is a setting's default."""
        return {name: one for name, one in self._values().items() if one != self._first[name]}

    def accept(self) -> None:
        try:
            self._values()
        except ValueError as error:
            self.fault.setText(str(error))
        else:
            super().accept()

    def _values(self) -> dict[str, Any]:
        return {name: _value(self._specs[name], field) for name, field in self.fields.items()}


def _field(spec: Any, value: Any, choices: Sequence[str]) -> Any:
    field: Any
    if spec.kind == "switch":
        (field := QCheckBox()).setChecked(bool(value))
    elif spec.kind == "names":
        (field := QPlainTextEdit("\n".join(value or ()))).setMaximumHeight(60)
    elif choices:
        value = value or spec.default or ""
        (field := QComboBox()).addItems(dict.fromkeys([spec.default or "", *choices, value]))
        field.setCurrentText(value)
    else:
        (field := QLineEdit(as_text(value))).setPlaceholderText(as_text(spec.default) or "Not set")
    return field


def _value(spec: Any, field: Any) -> Any:
    if isinstance(field, QCheckBox):
        return field.isChecked()
    if isinstance(field, QPlainTextEdit):
        return [line.strip() for line in field.toPlainText().splitlines() if line.strip()] or None
    text = field.currentText() if isinstance(field, QComboBox) else field.text().strip()
    if not text or spec.kind not in ("number", "integer"):
        return text or None
    if spec.kind == "integer" and text.isdecimal():
        number: Any = int(text)
    elif spec.kind == "integer" or (number := as_number(text)) is None:
        kind = "whole number" if spec.kind == "integer" else f"number such as {as_text(1250.5)}"
        raise ValueError(f"{spec.label}: '{text}' is not a {kind}.")
    if spec.least is not None and number < spec.least:
        raise ValueError(f"{spec.label} must be at least {spec.least}.")
    return number
