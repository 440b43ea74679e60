"""Asks for a sheet's title, paper and scale."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QWidget,
)

PAPERS = (
    *("A4", "A3", "A2", "A1", "A0", "Letter", "Legal", "Tabloid", "ANSI C", "ANSI D", "ANSI E"),
    *("Arch A", "Arch B", "Arch C", "Arch D", "Arch E"),
)


class SheetDialog(QDialog):
    def __init__(self, parent: QWidget | None, title: str, paper: str, scale: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Drawing to scale")
        self.title, self.paper, self.scale = QLineEdit(title), QComboBox(), QLineEdit(scale)
        self.paper.addItems(PAPERS)
        self.paper.setCurrentText(paper)
        self.scale.setPlaceholderText("The largest that fits, or such as 1:500")
        self.scale.setMinimumWidth(40 * self.fontMetrics().averageCharWidth())
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("&Project", self.title)
        form.addRow("P&aper", self.paper)
        form.addRow("&Scale", self.scale)
        form.addRow(buttons)

    def wanted(self) -> dict[str, str]:
        return {
            "title": self.title.text(),
            "paper": self.paper.currentText(),
            "scale": self.scale.text().strip(),
        }


_last: dict[str, dict[str, str]] = {}  # the answers, by the title that was offered


def ask(parent: QWidget | None, title: str) -> dict[str, str] | None:
    """None if cancelled. The next option of a plan is offered the same sheet."""
    dialog = SheetDialog(parent, **_last.get(title, {"title": title, "paper": "A3", "scale": ""}))
    if not dialog.exec():
        return None
    _last[title] = dialog.wanted()
    return dict(_last[title])
