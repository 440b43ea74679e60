"""What the panel shows, exports and reports agrees, whatever has changed since."""

import csv
import json

import acts
import at_panel as panel
from acts import FOLDER, equal, named, near, outlines
from at_panel import lines, mailed, press, settle, view, work
from qgis.core import QgsExpression, QgsGeometry, QgsLayoutItemMap, QgsPrintLayout, QgsRectangle
from qgis.PyQt.QtCore import QObject, Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface


def _saved_facts(name):
    with panel.choosing(file := FOLDER / f"{name}.gpkg"):
        press(view().results.export)
    rows = {row["key"]: row["value"] for row in mailed(file, "blockplan").getFeatures()}
    return json.loads(rows["result"])


def _agree(saved):
    shown = {name: values[-1].rstrip(" ✓✗") for name, values in panel.figures().items()}
    equal(shown["Broken rules"], str(len(saved["faults"])))
    equal(shown["Mean walk"], f"{saved['walkways']['mean_walk']:,.0f} m")
    equal(shown["Paving"], f"{saved['walkways']['area']:,.0f} m²")
    minutes = saved["design_day"]["time_to_clear"]["all_open"]["minutes"]
    equal(shown["Time to clear"], f"{minutes:.1f} min")


def _exported_names(name):
    with (FOLDER / name).open(encoding="utf-8-sig") as file:
        return sorted(row[0] for row in list(csv.reader(file))[1:] if row[0] != "Total")


def _fair(name, aisle=3):
    """A third full."""
    panel.new_plan(name, hall=True)
    view().plan.settings["walkway_width"].setValue(aisle)
    panel.draw("site", (10, 10), (70, 10), (70, 55), (10, 55))
    panel.draw("entrances", (40, 10))
    panel.paste("".join(f"S{n}\t6\t5\t\t{1 + n % 7}\n" for n in range(30)))
    panel.type_cell(0, list(panel.work().programme.columns).index("sides"), "Inline booth")
    view().plan.settings["visitors"].setValue(600)
    panel.lay_out()
    first = next(one for one in panel.layout().getFeatures() if one["name"] == "S0")
    equal(first["ordered"], "row")
    label = QgsExpression(panel.layout().labeling().settings().fieldName)
    (context := panel.layout().createExpressionContext()).setFeature(first)
    for scale, words in ((5000, [first["number"]]), (100, [first["number"], "S0"])):
        context.lastScope().setVariable("map_scale", scale)
        equal(label.evaluate(context).split("\n"), words)


def _colour_at(x, y):
    canvas = iface.mapCanvas()
    QTest.qWait(400)
    canvas.waitWhileRendering()
    pixel = canvas.getCoordinateTransform().transform(x, y)
    return canvas.viewport().grab().toImage().pixelColor(round(pixel.x()), round(pixel.y()))


def a_change_of_the_plan_shows_at_once_and_gets_its_own_blame():
    panel.small_plan("drowned", has_gate=True)
    view().plan.settings["visitors"].setValue(1000)
    panel.lay_out()
    first, page = panel.figures(), view().results
    _agree(_saved_facts("dry"))
    view().plan.settings["visitors"].setValue(3000)
    equal((lines(page.results), panel.figures()), (["Result 1: out of date"], {}))
    x, y = panel.middle_of("Maze")
    panel.draw("water", (x - 6, y - 6), (x + 6, y - 6), (x + 6, y + 6), (x - 6, y + 6))
    settle()
    equal(page.notice.text(), "The plan has changed since this result: Water, visitors.")
    view().tabs.setCurrentWidget(page)
    panel.photograph("out-of-date")
    press(page.update_result)
    settle()
    updated = panel.figures()
    equal((first["Broken rules"], updated["Broken rules"]), (["0"], ["1"]))
    assert float(updated["Time to clear"][0][:-4]) > float(first["Time to clear"][0][:-4])
    _agree(_saved_facts("wet"))
    assert "Result 1 breaks rules: Maze" in panel.news(), panel.news()
    panel.move("Café", *panel.free_place("Café"))
    equal(panel.figures()["Broken rules"], ["1", "1"])
    equal(panel.figures()["Time to clear"][0], updated["Time to clear"][0])
    _agree(_saved_facts("moved"))
    press(page.revert)
    settle()
    equal((page.notice.text(), panel.figures()["Broken rules"]), ("", ["1"]))
    panel.move("Lions", *panel.on_map(100, 1))  # onto the only gate
    assert "…" not in str(panel.figures()), panel.figures()
    equal(panel.figures()["Mean walk"][1], "none")
    for _ in range(6):  # two moves, Revert, the update, the water and the visitors
        press(view().undo)
    equal(panel.figures(), first)


def an_earlier_result_is_exported_whole_or_says_what_it_leaves_out():
    panel.small_plan("renamed")
    panel.lay_out()
    lions = outlines(panel.layout())["Lions"]
    panel.type_cell(0, 0, "Big cats")
    panel.delete_row(3)
    with panel.choosing(FOLDER / "then.csv"), panel.answering("Use the plan as it was"):
        press(view().results.export)
    equal(_exported_names("then.csv"), ["<b>Owls", "Café", "Lions", "Maze"])
    assert "as it was" in panel.news(), panel.news()
    with panel.choosing(FOLDER / "now.csv"), panel.answering("Bring it up to date first"):
        press(view().results.export)
    equal(_exported_names("now.csv"), ["<b>Owls", "Big cats", "Café"])
    assert "and so left out: Maze." in panel.news(), panel.news()
    assert outlines(panel.layout())["Big cats"].hausdorffDistance(lions) < 1e-6
    panel.delete_row(2)
    panel.type_row("Café", "400", "2")
    panel.type_cell(2, 0, "Bistro")
    press(view().results.update_result)
    settle()
    equal(sorted(outlines(panel.layout())), ["<b>Owls", "Big cats", "Bistro"])
    layer = panel.layout()
    assert layer.editFormConfig().readOnly(layer.fields().indexOf("name"))
    layer.startEditing()
    layer.translateFeature(next(layer.getFeatures()).id(), 1, 0)
    work().save_edits()
    with panel.choosing(FOLDER / "gone.csv"):
        press(view().results.export)
        press(view().results.delete)
    equal(panel.news(), "Result 1 was deleted, so nothing was written. Undo brings it back.")

    def refused(dialog):
        dialog.path.setText(str(FOLDER / "earlier"))
        dialog.accept()
        assert "'earlier results' has the results of an earlier plan" in dialog.fault.text()

    (FOLDER / "earlier results").mkdir()
    (FOLDER / "earlier results" / "Result 1.gpkg").touch()
    with panel.answering(refused):
        press(view().new_plan)
    assert not (FOLDER / "earlier.gpkg").exists()


def the_walkways_of_an_edit_are_layers_and_are_printed():
    panel.small_plan("printed", has_gate=True)
    panel.type_cell(2, 5, "100")  # a capacity, for a queue
    view().plan.settings["visitors"].setValue(1000)
    panel.lay_out()
    panel.move("Café", *panel.free_place("Café"))
    café = outlines(panel.layout())["Café"]
    shown = {layer.name() for layer in acts.project.layerTreeRoot().checkedLayers()}
    assert {"Walkways", "Doors", "Queues", "Level of service"} <= shown, shown
    assert outlines(named("Doors"))["Café"].distance(café) < 0.05
    assert any(one.geometry().distance(café) < 0.05 for one in named("Walkways").getFeatures())
    with panel.answering(panel.as_it_is):
        press(view().results.print_layout)
    (printed,) = acts.project.layoutManager().printLayouts()
    maps = [item for item in printed.items() if isinstance(item, QgsLayoutItemMap)]
    drawn = [one.geometry() for layer in maps[0].layers() for one in layer.getFeatures()]
    paving = QgsGeometry.unaryUnion([one.geometry() for one in named("Walkways").getFeatures()])
    for wanted in (café, paving):
        assert any(abs(shape.area() / wanted.area() - 1) < 0.01 for shape in drawn)
    for designer in iface.openLayoutDesigners():
        designer.close()
    with panel.choosing(FOLDER / "printed.pdf"), panel.answering(panel.as_it_is):
        press(view().results.export)
    assert b"/MediaBox [ 0 0 1190.5" in (FOLDER / "printed.pdf").read_bytes()  # A3, on its side


def a_roomy_fair_shows_its_walls_and_doors():
    _fair("roomy", aisle=6.5)
    panel.photograph("fair")
    lines_layer = named("Level of service")
    assert max(one["width"] for one in lines_layer.getFeatures()) > 6
    assert max(acts.line_width(lines_layer, one) for one in lines_layer.getFeatures()) < 3
    door = next(named("Entrances").getFeatures()).geometry().asPoint()
    equal(_colour_at(door.x(), door.y() + 0.3).name(), QColor("#0b5fa5").name())
    wall = named("Site").extent()
    for y in (15, 33, 50):
        assert (
            _colour_at(wall.xMinimum() - 2 * iface.mapCanvas().mapUnitsPerPixel(), y).value() < 80
        )


def locks_hold_when_it_is_laid_out_again():
    panel.small_plan("locked", has_gate=True)
    panel.lay_out()
    panel.move("Café", *panel.free_place("Café"))
    press(view().results.lock)
    before = outlines(panel.layout())
    for name in ("", "Maze", "Bistro", "", "Café"):
        panel.type_cell(2, 0, name)
        if name == "Bistro":
            equal(view().results.locked.text(), "Locked: Bistro")
    press(view().lay_out)
    assert (
        not view().undo.isEnabled()
        and not iface.mainWindow().findChild(QObject, "mActionUndo").isEnabled()
    )
    settle()
    assert view().undo.isEnabled() and not panel.news(), panel.news()
    after = outlines(panel.layout())
    equal(work().shelf.shown, "Result 2")
    assert after["Café"].hausdorffDistance(before["Café"]) < 1e-6
    assert not panel.are_same(before, after)
    equal(view().results.locked.text(), "Locked: Café")


def a_late_exhibitor_moves_nobody_and_the_results_still_compare():
    _fair("late")
    before = outlines(panel.layout())
    numbers = {(one["name"], one["number"]) for one in panel.layout().getFeatures()}
    panel.type_row("Late & Co", "4", "3", "", "5")
    equal(view().results.fit_in.text(), "Fit in Late && Co, and move no other")
    panel.type_cell(3, 1, "5")
    equal(view().results.fit_in.text(), "Fit in 2 entities, and move no other")
    press(view().results.update_result)
    settle()
    equal(work().resized(), ["S3"])
    with panel.answering("Fit in, and move no other"):
        press(view().results.improve)
    after = outlines(panel.layout())
    near(after.pop("Late & Co").area(), 12)
    near(after["S3"].area(), 25)
    del after["S3"], before["S3"]
    kept = {(one["name"], one["number"]) for one in panel.layout().getFeatures()}
    assert {name for name, _ in numbers - kept} <= {"S3"}, numbers - kept
    assert panel.are_same(before, after)
    equal(panel.figures()["Broken rules"], ["0"])
    assert not any(one["fixed"] for one in panel.layout().getFeatures())
    with panel.choosing(""):
        press(view().results.compare)
    report = (FOLDER / "late results" / "Comparison.html").read_text("utf-8")
    assert "Result 1" in report and "Result 2" in report and "of the 30 entities" in report
    assert "leaves out 'Late & Co'" in panel.news(), panel.news()


def a_blank_sheet_is_to_scale():
    panel.new_plan("blank", hall=True)
    canvas = iface.mapCanvas()
    metres_of_screen = canvas.mapSettings().outputSize().width() / canvas.mapSettings().outputDpi()
    near(canvas.scale(), canvas.extent().width() / (metres_of_screen * 0.0254))
    press(view().plan.draw["site"])
    for corner in ((10, 10), (60, 10)):
        panel.click_map(*corner)
    panel.point_at(60, 40)
    side, area = panel.dock().desk.readout.text().split("\n")
    assert abs(float(side[:-2]) - 30) < 0.3 and abs(float(area.split()[-2]) - 750) < 10, area
    for button in (Qt.LeftButton, Qt.RightButton):
        panel.click_map(60, 40, button)
    press(view().save)
    acts.start_afresh()
    iface.addProject(str(FOLDER / "blank.qgz"))
    settle()
    frame = QgsLayoutItemMap(printed := QgsPrintLayout(acts.project))
    printed.addLayoutItem(frame)
    frame.setRect(0, 0, 200, 100)
    frame.zoomToExtent(QgsRectangle(0, 0, 20, 10))
    frame.setScale(500)
    near(frame.extent().width(), 100)


def _turns_without_skew():
    assert not acts.project.crs().isGeographic()
    panel.lay_out()
    before = outlines(panel.layout())["Lions"]
    panel.turn("Lions", 90)
    stored = acts.saved(mailed(work().shelf.file("Result 1"), "entities"), "turned.gpkg")
    after = outlines(stored)["Lions"]
    acts.project.removeMapLayer(stored)
    before.rotate(90, before.centroid().asPoint())
    assert after.hausdorffDistance(before) < 0.01
    equal(lines(view().results.results)[0][:17], "Result 1 (edited)")


def a_site_selected_in_degrees_is_planned_in_metres():
    panel.small_plan("selected in degrees", crs="EPSG:4326")
    near(iface.mapCanvas().mapSettings().layerExtentToOutputExtent(
        named("Site"), named("Site").extent()).width(), 200)  # fmt: skip
    _turns_without_skew()


def a_site_drawn_in_degrees_is_planned_in_metres():
    acts.scratch("The world", "Point?crs=EPSG:4326", [((), "Point(-70 -30)"), ((), "Point(80 60)")])
    QTest.qWait(50)
    acts.project.setCrs(named("The world").crs())
    iface.mapCanvas().setExtent(QgsRectangle(-170, -80, 170, 80))
    panel.new_plan("drawn in degrees")
    iface.mapCanvas().setExtent(QgsRectangle(8.398, 48.998, 8.406, 49.003))
    panel.draw("site", (8.4, 49), (8.403, 49), (8.403, 49.0015), (8.4, 49.0015))
    panel.paste("Lions\t3600\t9\nOwls\t900\t1\n")
    equal(acts.project.crs().authid(), "EPSG:32632")
    assert iface.mapCanvas().extent().width() < 2000
    _turns_without_skew()
