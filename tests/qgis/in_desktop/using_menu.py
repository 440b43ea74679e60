"""The menu, its dialogs, and what they put on the map."""

import sys
from types import SimpleNamespace
from unittest import mock

import acts
import at_panel
import processing
from acts import FOLDER, box, choose, dialogs, equal, named, project, run_dialog
from processing.core.ProcessingResults import resultsList
from processing.gui.AlgorithmDialog import AlgorithmDialog
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from qgis.core import (
    QgsApplication,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QThread, QTimer
from qgis.PyQt.QtWidgets import QApplication, QMessageBox, QWidget
from qgis.utils import iface


def _solved_small_park(**parameters):
    acts.small_park()
    choose("Optimise layout…")
    quick = {"CELL_SIZE": 10, "EFFORT": 0.02, "REPORT": None, "HEAT_MAP": None}
    outputs, log, _ = run_dialog(dialogs()[0], **quick | parameters)
    assert outputs.get("VALID"), log
    dialogs()[0].close()
    return outputs


def the_dialog_takes_the_panels_plan_and_gives_a_styled_result():
    choose("Open sample park")
    at_panel.settle()
    choose("Optimise layout…")
    dialogs()[0].setParameters({"EFFORT": 0.3})
    dialogs()[0].runButton().click()
    outputs, log, steps = acts.finish(acts.wait_until(dialogs)[0])
    assert "Best score so far" in log and "Peak crowding" in log, log
    assert len(steps) > 3, steps
    layout, footfall = named("Layout"), named("Level of service")
    equal(layout.featureCount(), named("Programme").featureCount())
    equal(layout.renderer().classAttribute(), "attraction")
    assert layout.labelsEnabled() and layout.labeling().settings().fieldName == "name"
    equal(footfall.renderer().classAttribute(), "level")
    widest = max(footfall.getFeatures(), key=lambda one: one["width"])
    equal(acts.line_width(footfall, widest), widest["width"])
    assert named("Queues").featureCount() and "Time to clear the site" in log
    equal(named("Doors").featureCount(), layout.featureCount())
    equal(named("Crowding (1 is average)").renderer().type(), "singlebandpseudocolor")
    equal(resultsList.getResults()[-1].filename, outputs["REPORT"])
    equal([node.name() for node in project.layerTreeRoot().children()][1:], ["Lakeside Park"])


def layers_and_columns_are_guessed():
    park, gates = (
        acts.small_park(),
        acts.shapes("entrances", "Point", f"Point({acts.path([(0, 9)])})"),
    )
    choose("Optimise layout…")
    found = dialogs()[0].createProcessingParameters()
    equal(found["ENTRANCES"], gates.id())
    equal(
        [found["SITE"], found["ENTITIES"], found["WATER"]], [park["SITE"], park["ENTITIES"], None]
    )
    columns = [found[f"{role}_COLUMN"] for role in ("NAME", "AREA", "ATTRACTION")]
    equal(columns, ["Ride", "Area_m2", "Popularity"])


def a_first_run_offers_the_set_up():
    acts.name_engine("")
    acts.small_park()
    choose("Optimise layout…")
    questions = []

    def decline():
        if isinstance(question := QApplication.activeModalWidget(), QMessageBox):
            questions.append(question.text())
            question.button(QMessageBox.No).click()

    watch = QTimer(interval=50, timeout=decline)
    watch.start()
    _, log, _ = run_dialog(dialogs()[0])
    watch.stop()
    assert "Set it up now" in questions[0], questions
    assert "Set up the engine" in log, log


def alternatives_are_a_group_to_flip_through():
    output = FOLDER / "options.geojson"
    outputs = _solved_small_park(ALTERNATIVES=2, TRADE_OFF=True, OUTPUT=_to_open(output))
    options = project.layerTreeRoot().findGroup("Alternatives").children()
    facts = acts.figures(outputs)
    equal(len(options), 2 + len(facts["trade_off"]))
    equal(named("Option 1").source(), str(output))
    equal(named("Where top attractions land").renderer().classAttribute(), "count")
    options[1].setItemVisibilityChecked(True)
    equal([one.findLayers()[0].name() for one in options if one.isVisible()], ["Option 2"])


def _to_open(path):
    return QgsProcessingOutputLayerDefinition(str(path), project)


def selected_entities_stay_where_they_were_dragged_in_a_reopened_project():
    (FOLDER / "kept.csv").write_text("name,area\nLions,2200\nCafé,400\nOwls,900\n", "utf-8")
    site = acts.saved(acts.shapes("", "Polygon", box(0, 0, 200, 100)), "kept.gpkg")
    _solved_small_park(SITE=site.id(), ENTITIES=acts.opened(FOLDER / "kept.csv").id())
    project.write(str(FOLDER / "park.qgz"))
    project.clear()
    project.read(str(FOLDER / "park.qgz"))
    first, moved = named("Layout"), QgsGeometry.fromWkt(box(90, 40, 110, 60))
    first.selectByExpression("name = 'Café'")
    first.startEditing()
    first.changeGeometry(first.selectedFeatureIds()[0], QgsGeometry(moved))
    iface.setActiveLayer(first)
    choose("Keep selected and re-optimise the rest")
    outputs, log, _ = acts.finish(dialogs()[0])
    first.rollBack()
    assert outputs.get("VALID"), log
    assert named("Layout") is not first
    assert acts.outlines(named("Layout"))["Café"].isGeosEqual(moved)
    assert not project.layerTreeRoot().findLayer(first.id()).isVisible()


def a_failed_run_does_not_open_an_old_output():
    output = FOLDER / "old.gpkg"
    project.removeMapLayer(acts.saved(acts.shapes("", "Polygon", box(0, 0, 9, 9)), output.name))
    acts.small_park()
    before = set(project.mapLayers())
    choose("Optimise layout…")
    _, log, _ = run_dialog(dialogs()[0], MAX_CORNERS=5, OUTPUT=_to_open(output))
    assert "even number of corners" in log and "Traceback" not in log, log
    equal(set(project.mapLayers()), before)


def keeping_nothing_is_explained():
    choose("Keep selected and re-optimise the rest")
    assert "select the entities to keep" in iface.messageBar().currentItem().text()


def a_sketch_is_scored_and_compared():
    park = acts.small_park()
    places = [box(0, 0, 50, 50), box(40, 0, 80, 40), box(100, 0, 120, 20), box(150, 0, 180, 30)]
    rows = [([ride[0]], place) for ride, place in zip(acts.RIDES, places, strict=True)]
    sketch = acts.scratch("Sketch", "Polygon?crs=EPSG:32632&field=name:string", rows)
    iface.setActiveLayer(sketch)
    choose("Score layout…")
    outputs, log, _ = run_dialog(dialogs()[0], CELL_SIZE=10, REPORT=None)
    equal(outputs.get("VALID", log), False)
    assert "overlap" in outputs["FAULTS"] and "Broken rule" in log, log
    solved = acts.run("solve", **park, EFFORT=0.02, EXISTING=sketch, OUTPUT="TEMPORARY_OUTPUT")
    equal(solved["JSON"]["existing"]["fitness"], outputs["FITNESS"])
    compared = acts.run("compare", **park, LAYOUTS=[sketch, solved["OUTPUT"]])["JSON"]
    equal([one["valid"] for one in compared["alternatives"]], [False, True])


def the_blocks_are_shown_even_if_the_programme_does_not_fit():
    acts.small_park()
    choose("Check plan and preview blocks…")
    outputs, log, _ = run_dialog(dialogs()[0], CELL_SIZE=10, AREA_UNIT=None, SETBACK=40)
    equal(outputs.get("OK", log), False)
    assert outputs["PROBLEMS"].splitlines()[0] in log, log
    equal(named("Blocks").renderer().classAttribute(), "kind")
    equal(sum(block["kind"] == "usable" for block in named("Blocks").getFeatures()), 12 * 2)


def an_import_is_ready_to_optimise():
    choose("Import from OpenStreetMap…")
    outputs, log, _ = run_dialog(dialogs()[0], INPUT=acts.BRIEF["osm"], OUTPUT=str(FOLDER / "osm"))
    assert outputs, log
    dialogs()[0].close()
    equal(named("Programme").featureCount(), acts.figures(outputs)["entities"])
    seen, site = iface.mapCanvas().extent(), named("Site").extent()
    assert seen.contains(site) and seen.area() < 10 * site.area()
    choose("Optimise layout…")
    found = dialogs()[0].createProcessingParameters()
    equal([found["SITE"], found["NAME_COLUMN"]], [named("Site").id(), "name"])


def a_batch_runs_with_its_optional_outputs_empty():
    park, output = acts.small_park(), FOLDER / "batch.shp"
    batch = BatchAlgorithmDialog(
        QgsApplication.processingRegistry().createAlgorithmById("blockplan:solve")
    )
    panel, context = batch.mainWidget(), QgsProcessingContext()
    context.setProject(project)
    for cell in filter(None, panel.wrappers[0]):
        if value := (park | {"EFFORT": 0.02}).get(cell.parameterDefinition().name()):
            cell.setParameterValue(value, context)
    panel.tblParameters.cellWidget(1, panel.parameter_to_column["OUTPUT"]).setValue(str(output))
    panel.checkLoadLayersOnCompletion.setChecked(True)
    batch.runButton().click()
    acts.wait_until(lambda: project.mapLayersByName("Layout"))
    equal(named("Layout").source(), str(output))
    assert "not correctly generated" not in (log := acts.log_of(batch)), log


def a_model_passes_the_layout_on():
    from qgis.core import QgsProcessingModelAlgorithm as Model
    from qgis.core import QgsProcessingModelChildAlgorithm as Step
    from qgis.core import QgsProcessingModelChildParameterSource as Value
    from qgis.core import QgsProcessingModelOutput as Output

    model, solve, centroids = Model(), Step("blockplan:solve"), Step("native:centroids")
    for name, value in (acts.small_park() | {"EFFORT": 0.02}).items():
        solve.addParameterSources(name, [Value.fromStaticValue(value)])
    centroids.addParameterSources("INPUT", [Value.fromChildOutput("solve", "OUTPUT")])
    for name, step in (("solve", solve), ("centroids", centroids)):
        output = Output(name)
        output.setChildOutputName("OUTPUT")
        step.setChildId(name)
        step.setModelOutputs({name: output})
        model.addChildAlgorithm(step)
    model.updateDestinationParameters()
    wanted = dict.fromkeys(("solve:solve", "centroids:centroids"), "TEMPORARY_OUTPUT")
    outputs = processing.runAndLoadResults(model, wanted)
    points = project.mapLayer(outputs["centroids:centroids"])
    equal(list(acts.outlines(points)), [ride[0] for ride in acts.RIDES])
    equal(named("Layout").renderer().classAttribute(), "attraction")
    equal(QgsVectorLayer(outputs["solve:solve"]).featureCount(), len(acts.RIDES))


def score_never_takes_the_site_for_the_layout():
    _solved_small_park()
    iface.setActiveLayer(named("Boundary"))
    choose("Score layout…")
    equal(dialogs()[0].createProcessingParameters()["LAYOUT"], named("Layout").id())


def a_second_run_into_a_package_on_the_map_leaves_no_stale_layer_and_loses_none():
    output = FOLDER / "twice.gpkg"
    gate = acts.shapes("Way in", "Point", f"Point({acts.path([(0, 50)])})")
    _solved_small_park(OUTPUT=_to_open(output), ENTRANCES=gate.id(), WALKWAY_WIDTH=4)
    address = f"ogr:dbname='{output}' table=\"trees\" (geom)"
    processing.run("native:centroids", {"INPUT": named("Layout"), "OUTPUT": address})
    trees, before = acts.opened(f"{output}|layername=trees", "Trees"), output.stat().st_ino
    trees.startEditing()
    trees.deleteFeature(1)
    named("Layout").startEditing()
    named("Layout").deleteFeature(1)
    assert "edits that are not saved" in acts.refusal(
        "solve", **acts.small_park(), OUTPUT=str(output)
    )
    named("Layout").rollBack()
    outputs = _solved_small_park(
        OUTPUT=_to_open(output), ENTRANCES=None, WALKWAY_WIDTH=None, SEED=2
    )
    equal(output.stat().st_ino, before)  # Windows would not have replaced it
    ours = [one.name() for one in project.mapLayers().values() if str(output) in one.source()]
    equal(sorted(ours), ["Layout", "Trees"])
    equal(
        acts.run("score", **acts.small_park(), LAYOUT=named("Layout"))["FITNESS"],
        outputs["FITNESS"],
    )
    assert trees.commitChanges(), trees.commitErrors()
    equal(len(list(trees.getFeatures())), len(acts.RIDES) - 1)


def layers_are_read_on_the_main_thread():
    copies, threads = sys.modules["blockplan_qgis.inputs.copies"], set()
    real = copies.copy

    def watched(*arguments):
        threads.add(QThread.currentThread())
        return real(*arguments)

    with mock.patch.object(copies, "copy", watched):
        _solved_small_park()
    equal(threads, {QApplication.instance().thread()})


def the_renamed_dialog_of_qgis_4_2_keeps_the_guesses_and_the_offer():
    class QgsProcessingAlgorithmWidgetBase(QWidget):
        """Only its name counts."""

    park, ours = acts.small_park(), sys.modules["blockplan_qgis.desktop.dialog"]
    renamed = {
        "processing.gui.AlgorithmDialog": None,
        "processing.gui.algorithm_widget": SimpleNamespace(AlgorithmWidget=AlgorithmDialog),
    }
    solve = QgsApplication.processingRegistry().createAlgorithmById("blockplan:solve")
    sip.transferto(solve, None)  # the dialog deletes it
    with mock.patch.dict(sys.modules, renamed):
        dialog = ours.algorithm_dialog(solve, iface.mainWindow())
    dialog.setParameters(park)
    equal(dialog.createProcessingParameters()["NAME_COLUMN"], "Ride")
    sip.delete(dialog)  # left to Python's collector, its parts would go before it does
    acts.name_engine("")
    (widget := QgsProcessingAlgorithmWidgetBase()).show()
    with mock.patch.object(QMessageBox, "question", return_value=QMessageBox.Yes):
        assert ours.offer_set_up()
    widget.close()
