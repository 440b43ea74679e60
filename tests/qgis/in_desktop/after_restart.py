"""In a second session of QGIS, whose temporary folder has been emptied."""

import json
from pathlib import Path

import at_panel as panel
from acts import FOLDER, equal, named, outlines
from qgis.core import QgsGeometry
from qgis.utils import iface


def the_new_user_finds_it_all_there():
    seen = json.loads((FOLDER / "seen.json").read_text("utf-8"))
    state = Path(f"/proc/{seen['engine']}/status")
    assert not state.exists() or "zombie" in state.read_text(), "The engine outlived QGIS."
    iface.addProject(str(FOLDER / "My park.qgz"))
    panel.settle()
    page = panel.view().results
    equal(panel.lines(page.results), seen["results"])
    assert "Result 1 (edited)" in seen["results"][0]
    equal(page.locked.text(), "Locked: Kiosk")
    equal([named(name).featureCount() for name in ("Site", "Entrances", "Programme")], [1, 1, 3])
    equal(panel.view().plan.programme.item(2, 0).text(), "Kiosk")
    for row in (0, 1):
        page.results.setCurrentRow(row)
        panel.settle()
        kiosk = outlines(panel.layout())["Kiosk"]
        assert kiosk.hausdorffDistance(QgsGeometry.fromWkt(seen["kiosk"])) < 1e-6
