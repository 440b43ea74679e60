"""The panel, used with mouse and keyboard."""

import os
from contextlib import contextmanager
from unittest import mock

import acts
from qgis.core import QgsPointXY
from qgis.PyQt.QtCore import QPoint, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QDockWidget, QFileDialog
from qgis.utils import iface


def dock():
    return iface.mainWindow().findChild(QDockWidget, "blockplanPanel")


def view():
    return dock().widget()


def press(button):
    assert button.isEnabled() and button.isVisible(), f"{button.text()} cannot be pressed"
    QTest.mouseClick(button, Qt.LeftButton)


def settle():
    """Until the panel has nothing left to ask of the engine."""
    QTest.qWait(400)
    while not dock().desk.engine.is_idle:
        acts.wait_until(lambda: dock().desk.engine.is_idle)
        QTest.qWait(400)


def new_plan(name, *, hall=False, source=""):
    def fill_in():
        dialog = QApplication.activeModalWidget()
        dialog.kind.setCurrentIndex(hall)
        dialog.source.setText(str(source))
        dialog.path.setText(str(acts.FOLDER / name))
        dialog.accept()

    acts.choose("Show the panel")
    QTimer.singleShot(200, fill_in)
    press(view().new_plan)
    settle()
    assert dock().plan, view().news.text()


def click_map(x, y, button=Qt.LeftButton):
    canvas = iface.mapCanvas()
    pixel = canvas.getCoordinateTransform().transform(QgsPointXY(x, y))
    at = QPoint(round(pixel.x()), round(pixel.y()))
    QTest.mouseMove(canvas.viewport(), at)
    QTest.mouseClick(canvas.viewport(), button, Qt.NoModifier, at, 20)


def draw(role, *points):
    press(view().plan.draw[role])
    for point in points:
        click_map(*point)
    if len(points) > 1:
        click_map(*points[-1], Qt.RightButton)


def type_row(*texts):
    table = view().plan.programme
    row = table.rowCount() - 1
    for column, text in enumerate(texts):
        table.setCurrentCell(row, column)
        table.editItem(table.item(row, column))
        editor = table.indexWidget(table.currentIndex())
        QTest.keyClicks(editor, text)
        QTest.keyClick(editor, Qt.Key_Return)
        QTest.qWait(20)


def lay_out(button=None):
    press(button or view().lay_out)
    settle()
    assert not view().news.text(), view().news.text()


def layout():
    return dock().searching.shelf.layout


def move(name, x, y):
    start = acts.outlines(layout())[name].centroid().asPoint()
    press(view().results.move_entity)
    click_map(start.x(), start.y())
    click_map(x, y)
    settle()


def lines(widget):
    return [widget.item(row).text() for row in range(widget.count())]


def figures():
    table = view().results.figures
    columns = [column for column in range(2) if not table.isColumnHidden(column)]
    return {
        table.verticalHeaderItem(row).text(): [table.item(row, column).text() for column in columns]
        for row in range(table.rowCount())
    }


@contextmanager
def choosing(path):
    with mock.patch.object(QFileDialog, "getSaveFileName", return_value=(str(path), "")):
        yield
    settle()


def photograph(name):
    """For the manual, if SCREENSHOTS names a folder."""
    if folder := os.environ.get("SCREENSHOTS"):
        iface.messageBar().clearWidgets()
        QTest.qWait(1500)
        iface.mainWindow().grab().save(f"{folder}/{name}.png")
