"""Rooms on two floors, and booths on one, in the panel and in Processing."""

import os

import acts
import at_panel as panel
import processing
from acts import FOLDER, box, equal, named, scratch
from at_panel import click_map, lines, on_map, press, settle, view
from qgis.core import QgsExpressionContextUtils, QgsLayoutItemLabel, QgsRenderContext
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface

UP = 'Anne\'s "loft"'
# Rooms of 10 by 10 m, but for the last two. C is just above A.
ROOMS = {"A": ("0", 10, 20), "B": ("0", 20, 30), "C": (UP, 10, 20), "D": (UP, 20, 32)}
ROOMS["E"] = (UP, 32, 36)
TODAY = {"Masks": "A", "Coins": "B", "Maps": "C"}


def _museum():
    def layer(name, kind, fields, rows):
        fields = "&".join(f"field={field}:string" for field in fields.split())
        return scratch(name, f"{kind}?crs=EPSG:32632&{fields}", rows).id()

    def at(x, y):
        return f"Point({acts.path([(x, y)])})"

    rooms = [((name, level), box(a, 0, b, 10)) for name, (level, a, b) in ROOMS.items()]
    halls = [((level,), box(0, 0, 10, 10)) for level in ("0", UP)]
    (sheet := FOLDER / "displays.csv").write_text(
        "name,area,attraction\nMasks,90,8\nCoins,50,1\nMaps,90,2\n"
    )
    return {
        "PLOTS": layer("My rooms", "Polygon", "name level", rooms),
        "PASSAGES": layer("My corridors", "Polygon", "level", halls),
        "STAIRS": layer("My stairs", "Point", "level to_level", [(("0", UP), at(5, 8))]),
        "START": layer("Today", "None", "name room", [(row,) for row in TODAY.items()]),
        "ENTITIES": str(sheet),
    }


def _drawn(layer, field="name"):
    context = QgsRenderContext.fromMapSettings(iface.mapCanvas().mapSettings())
    context.expressionContext().appendScope(QgsExpressionContextUtils.layerScope(layer))
    (renderer := layer.renderer().clone()).startRender(context, layer.fields())
    found = set()
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        if renderer.willRenderFeature(feature, context):
            found.add(feature[field])
    renderer.stopRender(context)
    return found


def _change_floor(key):
    QTest.keyClick(view().floor, key)


def _start_from_layers():
    def fill_in(dialog):
        dialog.kind.setCurrentText("Rooms that stand")
        dialog.source.setText(str(FOLDER / "displays.csv"))
        dialog.path.setText(str(FOLDER / "two floors"))
        assert dialog.plots.assume.isChecked()

    acts.choose("Show the panel")
    with panel.answering(fill_in, panel.as_it_is):
        press(view().new_plan)
    assert lines(view().plan.problems)[0].startswith("Add an entrance"), panel.news()
    equal(_drawn(named("Plots")), {"A", "B"})
    panel.draw("entrances", on_map(0.1, 5))
    panel.work().plan.note("jobs", 1)
    view().plan.settings["max_moves"].setValue(0)
    settle()
    equal(lines(view().plan.problems)[0], "Ready to lay out.")
    equal([one["level"] for one in named("Entrances").getFeatures()], ["0"])


def _swap_across_floors():
    press(view().results.swap)
    click_map(*on_map(15, 5))
    _change_floor(Qt.Key_Down)
    click_map(*on_map(15, 5))
    settle()
    equal(panel.facts()["plots"], TODAY | {"Masks": "C", "Maps": "A"})
    equal(panel.figures()["Moves"], ["0", "2"])
    first, second = lines(view().results.moves)
    equal((first.split(" (crowding ")[0], second), ("1. Masks: A to C", "1. Maps: C to A"))
    assert first.endswith(f" to {panel.facts()['peak_crowding']:.2f})"), first
    equal((_drawn(panel.layout()), _drawn(named("Plots"))), ({"Masks"}, {"C", "D", "E"}))
    equal(named("Crowding (1 is average)").renderer().usesBands(), [2])
    click_map(*on_map(15, 5))
    click_map(*on_map(34, 5))
    settle()
    assert any("Masks" in one and "90" in one for one in panel.facts()["faults"])
    assert "faults" in panel.dock().desk.sketches.bands
    panel.press_keys(Qt.Key_Z)
    equal(panel.facts()["plots"]["Masks"], "C")


def _hand_on():
    with panel.choosing(FOLDER / "swapped.gpkg"):
        press(view().results.save_as)
    saved = panel.mailed(FOLDER / "swapped.gpkg", "entities").getFeatures()
    equal({one["name"]: one["plot"] for one in saved}, panel.facts()["plots"])
    with panel.answering(panel.as_it_is):
        press(view().results.print_layout)
    (designer,) = iface.openLayoutDesigners()
    labels = [one.text() for one in designer.layout().items() if type(one) is QgsLayoutItemLabel]
    assert any(UP in text for text in labels), labels
    panel.photograph("print-layout-of-a-floor", designer.window())
    designer.close()
    equal({one["text"] for one in named("Lettering").getFeatures()} & {*ROOMS}, {"C", "D", "E"})


def rooms_on_two_floors_are_planned_swapped_and_scored():
    if os.environ.get("SCREENSHOTS"):
        acts.choose("Open sample museum")
        settle()
        panel.lay_out()
        panel.photograph("qgis-rooms")
        acts.start_afresh()
    given = _museum()
    QTest.qWait(50)
    _start_from_layers()
    panel.lay_out()
    equal(panel.facts()["plots"], TODAY)
    assert not view().results.turn.isVisible() and panel.layout().readOnly()
    view().plan.settings["max_moves"].setValue(3)
    press(view().results.update_result)
    settle()
    _swap_across_floors()
    _hand_on()
    press(view().results.lock)
    panel.lay_out(view().results.improve)
    equal(panel.facts()["plots"]["Masks"], "C")
    shown, path = panel.facts(), panel.work().plan.path
    equal(panel.mailed(path, "plots").featureCount(), len(ROOMS))
    panel.dock().open(path)
    settle()
    equal((panel.facts(), _drawn(named("Plots"))), (shown, {"A", "B"}))

    given |= {"ENTRANCES": named("Entrances").id(), "ASSUME_DOORWAYS": True}
    outputs = {"OUTPUT": "TEMPORARY_OUTPUT", "HEAT_MAP": "TEMPORARY_OUTPUT"}
    processing.runAndLoadResults("blockplan:score", {"LAYOUT": given["START"], **given, **outputs})
    floors = acts.project.layerTreeRoot().children()[0].children()
    equal([(one.name(), one.isVisible()) for one in floors], [("Level 0", True), (UP, False)])
    layouts = [n.layer() for one in floors for n in one.findLayers() if n.name() == "Layout"]
    equal(list(map(_drawn, layouts)), [{"Masks", "Coins"}, {"Maps"}])


def booths_keep_their_floor():
    booths = [((str(x), "2"), box(x, 6, x + 3, 9)) for x in (6, 9, 12)]
    scratch("My booths", "Polygon?crs=EPSG:32632&field=name:string&field=floor:string", booths)
    (sheet := FOLDER / "traders.csv").write_text("name,area,attraction\nAda,9,3\nBell,9,1\n")
    QTest.qWait(50)

    def fill_in(dialog):
        dialog.kind.setCurrentText("Booths that stand, in a hall")
        dialog.source.setText(str(sheet))
        dialog.path.setText(str(FOLDER / "upstairs"))

    acts.choose("Show the panel")
    with panel.answering(fill_in, panel.as_it_is):
        press(view().new_plan)
    panel.draw("entrances", on_map(3, 4))
    panel.work().plan.note("jobs", 1)
    settle()
    equal([one["level"] for one in named("Entrances").getFeatures()], ["2"])
    panel.lay_out()
    equal({one["level"] for one in panel.layout().getFeatures()}, {2})
    assert _drawn(named("Footfall"), "flow"), "the floor was taken for a level of service"
