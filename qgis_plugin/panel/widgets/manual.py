"""The manual that comes in the zip. It follows no link off this computer."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QImage, QTextCursor
from qgis.PyQt.QtWidgets import QDialog, QTextBrowser, QVBoxLayout, QWidget

from .parts import button, row

_PICTURE_WIDTH = 820


class _Pages(QTextBrowser):
    page = Path()

    def loadResource(self, kind: int, name: QUrl) -> Any:
        picture = QImage(str(self.page.parent / name.path()))
        if picture.width() <= _PICTURE_WIDTH:
            return picture
        return picture.scaledToWidth(_PICTURE_WIDTH, Qt.TransformationMode.SmoothTransformation)


class Manual(QDialog):
    def __init__(self, root: Path, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("The blockplan manual")
        self.pages, self._earlier = _Pages(), list[Path]()
        self.pages.setOpenLinks(False)
        self.pages.anchorClicked.connect(self.follow)
        back, contents = button("Back"), button("Contents")
        back.clicked.connect(self._go_back)
        contents.clicked.connect(lambda: self.turn_to(root / "README.md", "the-manual"))
        layout = QVBoxLayout(self)
        layout.addLayout(row(back, contents))
        layout.addWidget(self.pages)
        self.resize(_PICTURE_WIDTH + 70, 720)
        self.turn_to(root / "docs" / "qgis.md")

    def follow(self, link: QUrl) -> None:
        page = self.pages.page.parent / link.path() if link.path() else self.pages.page
        if not link.scheme() and page.is_file():
            self.turn_to(page, link.fragment())

    def turn_to(self, page: Path, anchor: str = "") -> None:
        self._earlier.append(page)
        self.pages.page = page
        self.pages.setMarkdown(page.read_text(encoding="utf-8"))
        block = self.pages.document().begin()
        while anchor and block.isValid():
            slug = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if slug == anchor and block.blockFormat().headingLevel():
                self.pages.moveCursor(QTextCursor.MoveOperation.End)  # so that it comes to the top
                self.pages.setTextCursor(QTextCursor(block))
                break
            block = block.next()

    def _go_back(self) -> None:
        if self._earlier[1:]:
            self._earlier.pop()
            self.turn_to(self._earlier.pop())
