"""The docked panel. The last scenario goes on in after_restart.py."""

import json
import os
import signal
import subprocess
import zipfile
from unittest import mock

import acts
import at_panel as panel
from acts import BRIEF, FOLDER, equal, named, near, outlines
from at_panel import dock, lines, press, settle, view
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDialog, QMessageBox
from qgis.utils import iface


def the_sample_is_laid_out_and_an_edit_shows_its_effect():
    acts.choose("Open sample park")
    settle()
    equal(lines(view().plan.problems)[0], "Ready to lay out.")
    view().plan.programme.clearSelection()
    panel.photograph("qgis-plan")
    press(view().lay_out)
    acts.wait_until(lambda: any(kind.startswith("level") for kind in dock().desk.sketches.bands))
    settle()
    layout, footfall = panel.layout(), named("Level of service")
    equal(layout.featureCount(), named("Programme").featureCount())
    assert layout.renderer().ranges()[0].label().startswith("Attraction")
    equal(footfall.renderer().classAttribute(), "level")
    assert any("Time to clear the site" in line for line in lines(view().results.remarks))
    panel.photograph("qgis-result")
    other = outlines(layout)["Visitor Centre"].centroid().asPoint()
    panel.move("Terrace Café", other.x() - 20, other.y() + 15)
    before, now = panel.figures()["Broken rules"]
    assert before == "0" and now.endswith("✗"), (before, now)
    assert "…" not in panel.figures()["Mean walk"]
    assert "faults" in dock().desk.sketches.bands
    assert any("overlaps" in line for line in lines(view().results.remarks))
    panel.photograph("qgis-edit")
    panel.press_keys(Qt.Key_Z)
    equal(panel.figures()["Broken rules"], ["0"])
    equal(set(dock().desk.sketches.bands), set())


def stop_keeps_the_best_layout_so_far():
    panel.small_plan("stopped")
    panel.work().plan.put("effort", 5000)
    press(view().lay_out)
    acts.wait_until(lambda: dock().desk.sketches.bands)
    press(view().stop)
    settle()
    facts = panel.facts()
    assert facts["valid"] and facts["search"]["stopped_early"]
    equal(
        {
            name: row["required_area"]
            for row in panel.layout().getFeatures()
            for name in [row["name"]]
        },
        {"Lions": 2000, "<b>Owls": 900, "Café": 400, "Maze": 600},
    )


def a_click_on_a_problem_goes_to_it():
    panel.small_plan("faulty")
    near(named("Site").extent().width(), 200)
    gates = panel.work().plan.layer("entrances")
    gates.startEditing()
    gates.addFeature(
        acts.feature(gates, [None, "Far gate", None], f"Point({acts.path([(300, 50)])})")
    )
    settle()
    problems = view().plan.problems
    assert lines(problems)[0].startswith("Entrances: the entrance 'Far gate'"), lines(problems)
    QTest.mouseClick(
        problems.viewport(), Qt.LeftButton, pos=problems.visualItemRect(problems.item(0)).center()
    )
    equal(round(iface.mapCanvas().center().x() - acts.EAST), 300)
    press(view().undo)
    panel.type_row("Slide", "many", "3")
    settle()
    equal(lines(problems)[0], "Programme, row 5: area is 'many', which cannot be read. Correct it.")
    equal(list(view().plan.programme.marks), [(4, 1)])
    press(view().lay_out)
    assert "row 5" in panel.news() and not panel.work().shelf.names


def results_are_compared_saved_and_exported_and_the_plan_runs_on_the_command_line():
    panel.small_plan("handed on")
    with panel.choosing(FOLDER / "handed on.toml"):
        press(view().plan.save_as_file)
    panel.lay_out()
    panel.lay_out()
    page = view().results
    equal([line.partition(":")[0] for line in lines(page.results)], ["Result 1", "Result 2"])
    python = dock().desk.engine._child.program()
    words = ["solve", str(FOLDER / "handed on.toml"), "-o", str(FOLDER / "cli.gpkg"), "--json"]
    variables = {
        k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "PROJ", "GDAL"))
    }
    said = subprocess.run([python, "-m", "blockplan", *words], capture_output=True, env=variables)
    equal(
        json.loads(said.stdout)["fitness"],
        panel.work().shelf.states["Result 1"].version.facts["fitness"],
    )
    page.results.setCurrentRow(0)
    with panel.choosing(FOLDER / "chosen.gpkg"):
        press(page.save_as)
    with panel.choosing(FOLDER / "chosen.kmz"):
        press(page.export)
    names = sorted(file.name for file in FOLDER.glob("chosen*"))
    equal(
        names,
        [
            "chosen crowding.tif",
            "chosen plan.png",
            "chosen report.html",
            "chosen.gpkg",
            "chosen.kmz",
        ],
    )
    assert "Café" in zipfile.ZipFile(FOLDER / "chosen.kmz").read("doc.kml").decode()
    assert "temporary files" not in (FOLDER / "chosen report.html").read_text("utf-8")
    with mock.patch("qgis.PyQt.QtGui.QDesktopServices.openUrl"):
        press(page.compare)
        settle()
    assert "Result 2" in (FOLDER / "handed on results" / "Comparison.html").read_text("utf-8")


def an_engine_that_dies_is_started_again():
    panel.small_plan("revived")
    os.kill(first := panel.engine(), signal.SIGKILL)
    panel.type_row("Slide", "6000", "3")
    settle()
    assert panel.engine() != first
    equal(lines(view().plan.problems)[0], "Ready to lay out.")


def an_openstreetmap_export_becomes_a_plan():
    panel.new_plan("from the map", source=BRIEF["osm"])
    assert named("Programme").featureCount() > 10
    assert iface.mapCanvas().extent().contains(named("Site").extent())
    equal(lines(view().plan.problems)[0], "Ready to lay out.")


def the_first_use_sets_up_the_engine_and_goes_on():
    def install(*_):
        acts.name_engine(BRIEF["python"])
        return BRIEF["python"]

    acts.name_engine("")
    with (
        mock.patch("blockplan_qgis.engine.install.install", install),
        mock.patch.object(QMessageBox, "question", return_value=QMessageBox.Yes),
    ):
        acts.choose("Open sample park")
        acts.wait_until(lambda: dock().opened)
    equal(acts.dialogs(), [])


def help_opens_the_manual():
    acts.choose("Manual")
    manual = next(one for one in dock().findChildren(QDialog) if one.isVisible())
    assert "Lay it out" in manual.pages.toPlainText()
    manual.follow(QUrl("settings.md#limits"))
    equal(manual.pages.textCursor().block().text(), "Limits")
    manual.close()


def a_new_user_designs_a_park():
    panel.new_plan("My park")
    assert lines(view().plan.problems)[0].startswith("Draw the site")
    panel.draw("site", (40, 40), (340, 40), (360, 240), (60, 260))
    panel.draw("entrances", (190, 40))
    for row in (("Coaster", "6000", "90"), ("Maze", "2500", "30"), ("Kiosk", "600", "45")):
        panel.type_row(*row)
    settle()
    equal(lines(view().plan.problems)[0], "Ready to lay out.")
    panel.lay_out()
    panel.move("Kiosk", 300, 200)
    moved = outlines(panel.layout())["Kiosk"]
    assert abs(moved.centroid().asPoint().x() - 300) < 2
    equal(len(panel.figures()["Mean walk"]), 2)
    press(view().results.lock)
    panel.lay_out(view().results.improve)
    equal(panel.work().shelf.shown, "Result 2")
    assert outlines(panel.layout())["Kiosk"].hausdorffDistance(moved) < 1e-6
    press(view().save)
    settle()
    seen = {
        "results": lines(view().results.results),
        "kiosk": moved.asWkt(),
        "engine": panel.engine(),
    }
    (FOLDER / "seen.json").write_text(json.dumps(seen), "utf-8")
