"""Saved means saved, and nothing is lost."""

import os
import shutil
from pathlib import Path

import acts
import at_panel as panel
from acts import BRIEF, FOLDER, equal, named, near, outlines
from at_panel import dock, lines, mailed, press, settle, view, work
from qgis.core import QgsFillSymbol, QgsGeometry, QgsSingleSymbolRenderer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface


def _reopen():
    project = acts.project.fileName()
    acts.start_afresh()
    iface.addProject(project)
    settle()


def _click_result(row):
    results = view().results.results
    view().tabs.setCurrentWidget(view().results)
    at = results.visualItemRect(results.item(row)).center()
    QTest.mouseClick(results.viewport(), Qt.LeftButton, pos=at)
    settle()


def a_copy_of_a_saved_file_is_whole():
    panel.new_plan("mailed")
    panel.draw("site", (40, 40), (240, 40), (240, 140), (40, 140))
    panel.draw("entrances", (140, 41))
    for row in (("Coaster", "3000", "9"), ("Kiosk", "400", "2")):
        panel.type_row(*row)
    press(view().save)
    assert panel.news().startswith("Saved."), panel.news()
    plan = FOLDER / "mailed.gpkg"
    equal([mailed(plan, t).featureCount() for t in ("site", "entrances", "programme")], [1, 1, 2])
    panel.lay_out()
    press(view().results.move_entity)
    x, y = panel.middle_of("Kiosk")
    panel.click_map(x, y)
    panel.click_map(x + 3, y)
    press(view().save)  # before the engine has answered
    acts.wait_until(lambda: panel.news().startswith("Saved."))
    result = FOLDER / "mailed results" / "Result 1.gpkg"
    assert abs(outlines(mailed(result, "entities"))["Kiosk"].centroid().asPoint().x() - x - 3) < 1
    assert panel.are_same(outlines(mailed(result, "entities")), outlines(panel.layout()))
    assert panel.are_same(outlines(mailed(result, "doors")), outlines(named("Doors")))
    acts.start_afresh()
    held = [os.path.realpath(one) for one in Path("/proc/self/fd").iterdir()]
    equal([name for name in held if name.startswith(f"{FOLDER}/mailed")], [])
    equal(list(FOLDER.glob("mailed*-wal")), [])


def all_settings_are_kept_and_their_results_outlast_the_session():
    def rate(dialog):
        dialog.fields["locate"].setCurrentText("Café")
        dialog.fields["setback"].setText("5")
        dialog.fields["alternatives"].setText("2")
        panel.photograph("settings", dialog)

    panel.small_plan("rated", has_gate=True)
    with panel.answering(rate):
        press(view().plan.more)
    panel.lay_out()
    equal(work().shelf.names, ["Result 1", "Result 2"])
    inner = QgsGeometry.fromWkt(acts.box(4.99, 4.99, 195.01, 95.01))
    assert all(map(inner.contains, outlines(panel.layout()).values()))
    press(view().save)
    settle()
    before = panel.layer_names()
    assert {"Best places for Café", "How good each place is (1 is the best)"} <= set(before)
    _reopen()
    equal(panel.layer_names(), before)
    for layer in acts.project.mapLayers().values():
        is_kept = Path(layer.source()).parent in (FOLDER, FOLDER / "rated results")
        assert layer.name() == "Parcels" or (layer.isValid() and is_kept), layer.source()
    equal([work().plan.values[name] for name in ("locate", "setback")], ["Café", 5])
    equal(view().tabs.tabText(1), "Results")


def undo_takes_back_the_last_step_whatever_it_was():
    panel.small_plan("undone", has_gate=True)
    first = panel.cells(0, 1)
    panel.type_cell(1, 1, "950")
    panel.press_keys(Qt.Key_Z, on=view().plan.programme)
    equal((panel.cells(0, 1), named("Entrances").featureCount()), (first, 1))
    panel.press_keys(Qt.Key_Z)
    equal(work().plan.rows("entrances"), {})
    panel.press_keys(Qt.Key_Z, Qt.ControlModifier | Qt.ShiftModifier)
    equal(named("Entrances").featureCount(), 1)
    panel.delete_row(1)
    equal(panel.cells(0), [["Lions"], ["Café"], ["Maze"]])
    press(view().save)
    press(view().undo)
    equal(panel.cells(0, 1), first)
    panel.lay_out()
    laid_out, figures = outlines(panel.layout()), panel.figures()
    press(view().results.delete)
    assert "Layout" not in panel.layer_names() and not work().shelf.file("Result 1").exists()
    press(view().undo)
    assert panel.are_same(outlines(mailed(work().shelf.file("Result 1"), "entities")), laid_out)
    assert panel.are_same(outlines(panel.layout()), laid_out)
    equal(panel.figures(), figures)


def undo_is_left_to_qgis_in_a_layer_of_ones_own():
    panel.small_plan("shared keys")
    panel.type_cell(1, 1, "950")
    iface.setActiveLayer(parcels := named("Parcels"))
    parcels.startEditing()
    parcels.deleteFeature(2)
    panel.press_keys(Qt.Key_Z)
    equal((parcels.featureCount(), panel.cells(1)[1]), (2, ["950"]))


def a_plan_that_is_moved_alone_starts_afresh():
    panel.small_plan("left behind")
    panel.lay_out()
    panel.move("Café", *panel.free_place("Café"))
    copy = Path(mailed(work().plan.path, "site").source().partition("|")[0])
    with panel.choosing(copy):
        press(view().open_plan)
    equal(lines(view().results.results), [])
    panel.lay_out()
    assert "edited" not in lines(view().results.results)[0]
    equal(len(set(panel.layer_names())), len(panel.layer_names()))
    assert (
        str(copy.parent) in named("Site").source() and str(copy.parent) in panel.layout().source()
    )
    equal([group.name() for group in acts.project.layerTreeRoot().findGroups()], ["left behind"])


def a_result_outlives_its_layers():
    panel.small_plan("removed", has_gate=True)
    panel.lay_out()
    laid_out = outlines(panel.layout())
    acts.project.removeMapLayer(panel.layout())
    with panel.choosing(FOLDER / "removed.csv"):
        press(view().results.export)
    assert "Lions" in (FOLDER / "removed.csv").read_text("utf-8")
    _click_result(0)
    assert panel.are_same(outlines(panel.layout()), laid_out)
    acts.project.layerTreeRoot().removeChildNode(acts.project.layerTreeRoot().findGroup("removed"))
    settle()
    _click_result(0)
    panel.move("Café", *panel.free_place("Café"))
    assert {"Site", "Walkways"} <= set(panel.layer_names())
    equal(len(panel.figures()["Mean walk"]), 2)


def an_edit_keeps_the_original_and_the_planners_styling():
    panel.small_plan("styled")
    panel.lay_out()
    panel.lay_out()
    laid_out, figures = outlines(panel.layout()), panel.figures()
    panel.layout().setRenderer(
        QgsSingleSymbolRenderer(QgsFillSymbol.createSimple({"color": "blue"}))
    )
    panel.layout().emitStyleChanged()
    panel.layout().setSubsetString("name = 'Café'")
    assert "cannot be filtered" in panel.news(), panel.news()
    panel.move("Café", *panel.free_place("Café"))
    edited = outlines(panel.layout())
    _click_result(0)
    _click_result(1)
    assert panel.are_same(outlines(panel.layout()), edited) and not panel.are_same(edited, laid_out)
    press(view().save)
    settle()
    _reopen()
    equal(panel.figures()["Fitness"][0], figures["Fitness"][0])
    press(view().results.revert)
    assert panel.are_same(outlines(panel.layout()), laid_out)
    equal(panel.figures(), figures)
    equal(panel.layout().renderer().symbol().color().name(), "#0000ff")
    press(view().undo)
    assert panel.are_same(outlines(panel.layout()), edited)


def an_edit_outlasts_an_end_before_its_answer():
    panel.small_plan("cut short")
    panel.lay_out()
    place = panel.free_place("Café")
    dock().desk.engine.pause()
    press(view().results.move_entity)
    panel.click_map(*panel.middle_of("Café"))
    panel.click_map(*place)
    QTest.qWait(200)
    equal(lines(view().results.results), ["Result 1 (edited): …"])
    acts.start_afresh()
    dock().desk.engine.resume()
    with panel.choosing(FOLDER / "cut short.gpkg"):
        press(view().open_plan)
    café = outlines(mailed(work().shelf.file("Result 1"), "entities"))["Café"]
    assert abs(café.centroid().asPoint().x() - place[0]) < 1


def a_plan_of_release_1_1_opens():
    stored = Path(BRIEF["home"]).parents[1] / "data" / "release-1.1" / "panel.gpkg"
    dock().open(Path(shutil.copy(stored, FOLDER)))
    settle()
    equal(lines(view().plan.problems)[0], "Ready to lay out.")
    equal(view().plan.settings["visitors"].value(), 1200)


def a_project_of_release_1_1_in_degrees_opens_with_its_edits():
    shutil.unpack_archive(
        Path(BRIEF["home"]).with_name("stored_by_1_1.zip"), folder := FOLDER / "old"
    )
    stored = mailed(folder / "Old park results" / "Result 2.gpkg", "entities")
    edited = outlines(acts.saved(stored, "old outlines.gpkg"))
    acts.start_afresh()
    iface.addProject(str(folder / "Old park.qgs"))
    settle()
    equal((named("Site").crs().authid(), acts.project.crs().authid()), ("EPSG:4326", "EPSG:32632"))
    equal(len(set(panel.layer_names())), len(panel.layer_names()))
    equal(panel.cells(0), [["Coaster"], ["Maze"], ["Kiosk"]])
    assert lines(view().results.results)[1].startswith("Result 2 (edited): mean walk")
    assert panel.are_same(outlines(panel.layout()), edited)
    equal((view().results.locked.text(), named("Doors").featureCount()), ("Locked: Kiosk", 3))
    size = edited["Maze"].orientedMinimumBoundingBox()
    panel.turn("Maze", 45)
    turned = outlines(panel.layout())["Maze"].orientedMinimumBoundingBox()
    near(turned[1], size[1])
    _click_result(0)
    assert lines(view().results.results)[0].startswith("Result 1: mean walk")
    equal(panel.figures()["Broken rules"], ["0"])
