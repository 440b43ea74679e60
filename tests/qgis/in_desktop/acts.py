"""What a user does in the desktop, and a small park to do it with."""

import json
import os
import time
from contextlib import nullcontext
from pathlib import Path
from unittest import mock

import processing
from qgis.core import (
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsFeature,
    QgsGeometry,
    QgsProcessingException,
    QgsProject,
    QgsSettings,
    QgsSymbolLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAction, QApplication, QDockWidget, QPushButton, QTextEdit
from qgis.utils import iface, plugins

BRIEF = json.loads(os.environ["BRIEF"])
FOLDER = Path(BRIEF["folder"])
EAST, NORTH = 456_000, 5_427_000
RIDES = [("Lions", 2200, 9), ("Otters", 1250, 5), ("Café", 400, 2), ("Owls", 900, 1)]
project = QgsProject.instance()


def start_afresh():
    for dialog in dialogs():
        dialog.close()
    for layer in project.mapLayers().values():
        if layer.isEditable():
            layer.rollBack()
    engine = iface.mainWindow().findChild(QDockWidget, "blockplanPanel").desk.engine
    with mock.patch.object(engine, "close") if engine.is_idle else nullcontext():
        project.clear()  # which would end the engine, and its start takes seconds
    iface.messageBar().clearWidgets()
    plugins["processing"].resultsDock.hide()
    iface.mainWindow().resize(1500, 900)
    name_engine(BRIEF["python"])


def arrange_window():
    window = iface.mainWindow()
    window.setGeometry(0, 0, 1500, 900)
    window.findChild(QDockWidget, "Browser").hide()
    window.resizeDocks([window.findChild(QDockWidget, "Layers")], [250], Qt.Horizontal)
    wait_until(lambda: window.width() == 1500)


def name_engine(python):
    QgsSettings().setValue("Processing/Configuration/BLOCKPLAN_PYTHON", python)


def equal(found, expected):
    assert found == expected, f"{found!r} is not {expected!r}"


def near(found, expected):
    assert abs(found / expected - 1) < 0.002, f"{found} is not {expected}"


def box(left, bottom, right, top):
    corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
    return f"Polygon(({path(corners)}))"


def path(points):
    return ", ".join(f"{EAST + x} {NORTH + y}" for x, y in points)


def feature(layer, values=(), wkt=""):
    made = QgsFeature(layer.fields())
    made.setAttributes(list(values))
    if wkt:
        made.setGeometry(QgsGeometry.fromWkt(wkt))
    return made


def scratch(name, definition, rows):
    layer = QgsVectorLayer(definition, name, "memory")
    layer.dataProvider().addFeatures([feature(layer, *row) for row in rows])
    return project.addMapLayer(layer)


def shapes(name, kind, *wkts):
    return scratch(name, f"{kind}?crs=EPSG:32632", [((), wkt) for wkt in wkts])


def opened(source, name="Layer"):
    return project.addMapLayer(QgsVectorLayer(str(source), name, "ogr"))


def saved(layer, name, crs="EPSG:32632"):
    options = {"INPUT": layer, "TARGET_CRS": crs, "OUTPUT": str(FOLDER / name)}
    return opened(processing.run("native:reprojectlayer", options)["OUTPUT"])


def small_park():
    fields = "None?field=Ride:string&field=Area_m2:double&field=Popularity:integer"
    return {
        "SITE": shapes("Boundary", "Polygon", box(0, 0, 200, 100)).id(),
        "ENTITIES": scratch("Programme", fields, [(ride,) for ride in RIDES]).id(),
        "CELL_SIZE": 10,
    }


def run(algorithm, **parameters):
    outputs = processing.run(f"blockplan:{algorithm}", parameters | {"JSON": "TEMPORARY_OUTPUT"})
    return outputs | {"JSON": figures(outputs)}


def figures(outputs):
    return json.loads(Path(outputs["JSON"]).read_text("utf-8"))


def refusal(algorithm, **parameters):
    try:
        run(algorithm, **parameters)
    except QgsProcessingException as error:
        return str(error)
    raise AssertionError("It was not refused.")


def named(name):
    """The highest layer of that name in the Layers panel."""
    return next(n.layer() for n in project.layerTreeRoot().findLayers() if n.name() == name)


def outlines(layer):
    return {one["name"]: one.geometry() for one in layer.getFeatures()}


def line_width(layer, feature):
    context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    context.setFeature(feature)
    category = layer.renderer().categories()[0]
    symbol = category.symbol()
    properties = symbol.symbolLayer(0).dataDefinedProperties()
    return properties.valueAsDouble(QgsSymbolLayer.PropertyStrokeWidth, context)[0]


def choose(text):
    next(a for a in iface.mainWindow().findChildren(QAction) if a.text() == text).trigger()


def press(text):
    next(b for b in iface.messageBar().findChildren(QPushButton) if b.text() == text).click()


def dialogs():
    kind = "QgsProcessingAlgorithmDialogBase"
    return [w for w in QApplication.allWidgets() if w.inherits(kind) and w.isVisible()]


def wait_until(is_done):
    for _ in range(12_000):
        QApplication.processEvents()
        if found := is_done():
            return found
        time.sleep(0.01)
    raise AssertionError("It never happened.")


def log_of(dialog):
    return dialog.findChild(QTextEdit, "txtLog").toPlainText()


def finish(dialog):
    """Waits for a dialog's run, and returns its outputs, its log and the progress bar's steps."""
    if dialog.runButton().isEnabled():
        return {}, log_of(dialog), set()
    ends, steps = [], set()
    dialog.feedback.progressChanged.connect(steps.add)
    feedback = dialog.feedback
    dialog.algorithmFinished.connect(lambda _, outputs: ends.append(outputs))
    wait_until(lambda: ends or dialog.runButton().isEnabled())
    assert "could not be styled" not in feedback.textLog(), feedback.textLog()
    return ends[0] if ends else {}, feedback.textLog(), steps


def run_dialog(dialog, **parameters):
    dialog.setParameters(parameters | {"JSON": "TEMPORARY_OUTPUT"})
    dialog.runButton().click()
    return finish(dialog)
