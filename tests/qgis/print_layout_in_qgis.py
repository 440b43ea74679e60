"""Run by QGIS's own Python: builds print layouts, reopens the project, and exports them."""

import gc
import importlib
import json
import os
import sys
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsLayoutExporter,
    QgsLayoutItem,
    QgsProject,
)


def export(plugin, package):
    build = importlib.import_module(f"{plugin}.printing.layout").build
    papers = importlib.import_module(f"{plugin}.printing.dialog").SheetDialog(None, "", "A3", "")
    project = QgsProject.instance()
    project.clear()
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    project.setEllipsoid("EPSG:7030")
    name = build(project, package).name()
    gc.collect()
    assert project.write(str(package.with_suffix(".qgz")))
    project.clear()
    assert project.read(str(package.with_suffix(".qgz")))
    layout = project.layoutManager().layoutByName(name)
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.textRenderFormat = type(settings.textRenderFormat)(
        int(layout.customProperty("pdfTextFormat"))
    )
    assert QgsLayoutExporter(layout).exportToPdf(str(package.with_suffix(".pdf")), settings) == 0
    plan, north = layout.itemById("Map"), layout.itemById("North")
    facts = {
        "names": [name, build(project, package).name()],
        "items": sorted({type(i).__name__ for i in layout.items() if isinstance(i, QgsLayoutItem)}),
        "papers": [papers.paper.itemText(i) for i in range(papers.paper.count())],
        "north": north and north.pictureRotation(),
        "on_canvas": [layer.name() for layer in project.layerTreeRoot().checkedLayers()],
    }
    plan.setScale(2 * plan.scale())
    facts["halved"] = layout.itemById("Scale").currentText()
    package.with_suffix(".json").write_text(json.dumps(facts), encoding="utf-8")


if __name__ == "__main__":
    folder, plugin, *packages = sys.argv[1:]
    sys.path.insert(0, folder)
    application = QgsApplication([], True)
    application.initQgis()
    for package in packages:
        export(plugin, Path(package))
    os._exit(0)  # QGIS may crash as Python takes it apart
