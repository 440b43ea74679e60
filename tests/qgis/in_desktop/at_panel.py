"""The panel, used with mouse and keyboard."""

import math
import os
import shutil
import subprocess
from contextlib import contextmanager, suppress
from unittest import mock

import acts
from qgis.core import QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtCore import QEvent, QPoint, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QDockWidget, QFileDialog, QTableWidgetSelectionRange
from qgis.utils import iface

RIDES = "Ride;Area (ha);Popularity\nLions;0,2;9\n<b>Owls;0,09;1\nCafé;0,04;2\nMaze;0,06;4\n"


def dock():
    return iface.mainWindow().findChild(QDockWidget, "blockplanPanel")


def view():
    return dock().widget()


def work():
    return dock().opened.work


def facts():
    return work().shelf.state.version.facts


def news():
    return view().news.text()


def engine():
    return dock().desk.engine._child.processId()


def press(button):
    for page in (view().plan, view().results):
        if page.isAncestorOf(button):
            view().tabs.setCurrentWidget(page)
    assert button.isEnabled() and button.isVisible(), f"{button.text()} cannot be pressed"
    QTest.mouseClick(button, Qt.LeftButton)


def press_keys(key, modifiers=Qt.ControlModifier, on=None):
    """As the keyboard sends them: past the shortcuts of QGIS."""
    widget = on or iface.mapCanvas()
    QApplication.setActiveWindow(iface.mainWindow())
    widget.setFocus()
    QTest.keyClick(widget, key, modifiers)
    settle()


def settle():
    """Until the panel has nothing left to ask of the engine."""

    def is_settled():
        is_checked = not dock().opened or view().plan.problems.isEnabledTo(view().plan)
        return is_checked and dock().desk.engine.is_idle

    QTest.qWait(100)
    while not is_settled():
        acts.wait_until(is_settled)
        QTest.qWait(100)


@contextmanager
def answering(*answers):
    """Each is given the next dialog that opens, which is then accepted. A text names a button."""
    left = list(answers)

    def answer():
        if left and (dialog := QApplication.activeModalWidget()):
            act = left.pop(0)
            try:
                if isinstance(act, str):
                    next(one for one in dialog.buttons() if one.text() == act).click()
                else:
                    act(dialog)
                    dialog.accept()
            finally:
                if dialog.isVisible():
                    dialog.close()

    watch = QTimer(interval=50, timeout=answer)
    watch.start()
    try:
        yield
        # A dialog opens a moment after the engine has answered, so an idle engine is not enough.
        with suppress(AssertionError):
            acts.wait_until(lambda: not left)
        settle()
    finally:
        watch.stop()
    assert not left, f"A dialog never came. {news()}"


def as_it_is(_):
    """For a dialog that is accepted without a change."""


def new_plan(name, *, hall=False, source="", columns=as_it_is):
    def fill_in(dialog):
        dialog.kind.setCurrentIndex(hall)
        dialog.source.setText(str(source))
        dialog.path.setText(str(acts.FOLDER / name))

    acts.choose("Show the panel")
    with answering(fill_in, *[columns] * str(source).endswith((".csv", ".xlsx"))):
        press(view().new_plan)
    assert dock().opened, news()
    work().plan.note("effort", 0.2)
    work().plan.note("jobs", 1)
    settle()


def small_plan(name, *, has_gate=False, crs="EPSG:32632"):
    """Four rides on a plot of 200 by 100 m."""
    site = acts.shapes("Parcels", "Polygon", acts.box(0, 0, 200, 100), acts.box(200, 0, 400, 100))
    if crs != "EPSG:32632":
        parcels, site = site, acts.saved(site, f"{name} parcels.gpkg", crs)
        acts.project.removeMapLayer(parcels)
    QTest.qWait(50)
    acts.project.setCrs(site.crs())
    site.selectByIds([1])
    iface.setActiveLayer(site)
    (rides := acts.FOLDER / "four rides.csv").write_text(RIDES, "utf-8")
    new_plan(name, source=rides)
    if has_gate:
        draw("entrances", on_map(100, 1))
        settle()


def on_map(x, y):
    return acts.EAST + x, acts.NORTH + y


def _pixel(x, y):
    pixel = iface.mapCanvas().getCoordinateTransform().transform(QgsPointXY(x, y))
    return QPoint(round(pixel.x()), round(pixel.y()))


def point_at(x, y):
    event = QMouseEvent(QEvent.MouseMove, _pixel(x, y), Qt.NoButton, Qt.NoButton, Qt.NoModifier)
    QApplication.sendEvent(iface.mapCanvas().viewport(), event)


def click_map(x, y, button=Qt.LeftButton):
    point_at(x, y)
    QTest.mouseClick(iface.mapCanvas().viewport(), button, Qt.NoModifier, _pixel(x, y), 20)


def draw(role, *points):
    page = view().plan
    press(page.draw[role]) if role in page.draw else page.add_more[role].trigger()
    for point in points:
        click_map(*point)
    if len(points) > 1:
        click_map(*points[-1], Qt.RightButton)


def type_cell(row, column, text):
    table = view().plan.programme
    view().tabs.setCurrentWidget(view().plan)
    table.setCurrentCell(row, column)
    table.editItem(table.item(row, column))
    editor = table.indexWidget(table.currentIndex())
    editor.setText(text)
    QTest.keyClick(editor, Qt.Key_Return)
    QTest.qWait(20)


def type_row(*texts):
    row = view().plan.programme.rowCount() - 1
    for column, text in enumerate(texts):
        type_cell(row, column, text)


def paste(text, row=None, column=0):
    table = view().plan.programme
    view().tabs.setCurrentWidget(view().plan)
    table.clearSelection()
    table.setCurrentCell(table.rowCount() - 1 if row is None else row, column)
    QApplication.clipboard().setText(text)
    press_keys(Qt.Key_V, on=table)


def delete_row(row):
    view().tabs.setCurrentWidget(view().plan)
    table = view().plan.programme
    table.clearSelection()
    table.setRangeSelected(QTableWidgetSelectionRange(row, 0, row, table.columnCount() - 1), True)
    press_keys(Qt.Key_Delete, Qt.NoModifier, table)


def cells(*columns):
    table = view().plan.programme
    return [[table.item(r, c).text() for c in columns] for r in range(table.rowCount() - 1)]


def lay_out(button=None):
    press(button or view().lay_out)
    settle()
    assert not news(), news()


def layout():
    return acts.named("Layout")


def middle_of(name):
    point = acts.outlines(layout())[name].centroid().asPoint()
    return point.x(), point.y()


def move(name, x, y):
    press(view().results.move_entity)
    click_map(*middle_of(name))
    click_map(x, y)
    settle()


def turn(name, degrees):
    """Clockwise, and as roughly as a hand does."""
    x, y = middle_of(name)
    press(view().results.turn)
    click_map(x, y + 10)
    click_map(
        x + 30 * math.sin(math.radians(degrees + 2)), y + 30 * math.cos(math.radians(degrees + 2))
    )
    settle()


def free_place(name):
    """The middle of a place on the small plan's plot that is well clear of all entities."""
    shapes, size = acts.outlines(layout()), acts.outlines(layout())[name].boundingBox()
    reach = max(size.width(), size.height()) / 2 + 6
    places = [QgsPointXY(*on_map(x, y)) for x in range(30, 171, 5) for y in range(30, 71, 5)]
    boxes = [one.boundingBox().buffered(reach) for one in shapes.values()]
    place = next(one for one in places if not any(box.contains(one) for box in boxes))
    return place.x(), place.y()


def are_same(one, other):
    """Of outlines by name."""
    return one.keys() == other.keys() and all(
        one[n].hausdorffDistance(other[n]) < 1e-3 for n in one
    )


def layer_names():
    return [node.name() for node in acts.project.layerTreeRoot().findLayers()]


def mailed(file, table):
    """A table of a copy of this one file. Another program copies it, as it would be."""
    (folder := acts.FOLDER / f"mail {len(list(acts.FOLDER.glob('mail *')))}").mkdir()
    subprocess.run([shutil.which("cp"), file, folder], check=True)
    return QgsVectorLayer(f"{folder / file.name}|layername={table}", table, "ogr")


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
    with (
        mock.patch.object(QFileDialog, "getSaveFileName", return_value=(str(path), "")),
        mock.patch.object(QFileDialog, "getOpenFileName", return_value=(str(path), "")),
        mock.patch("qgis.PyQt.QtGui.QDesktopServices.openUrl"),
    ):
        yield
        settle()


def photograph(name, window=None):
    """For the manual, if SCREENSHOTS names a folder."""
    if folder := os.environ.get("SCREENSHOTS"):
        iface.messageBar().clearWidgets()
        iface.statusBarIface().clearMessage()
        QTest.qWait(1500)
        (window or iface.mainWindow()).grab().save(f"{folder}/{name}.png")
