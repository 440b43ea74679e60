"""Getting work in, and an engine that is not the right one."""

from pathlib import Path
from unittest import mock

import acts
import at_panel as panel
from acts import BRIEF, FOLDER, box, equal, named, near
from at_panel import dock, lines, press, settle, view, work
from qgis.core import QgsRasterLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest


def _program(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return str(path)


def _take(layer, role, **fields):
    def fill_in(dialog):
        dialog.layer.setCurrentText(layer)
        dialog.role.setCurrentText(role)
        dialog.size_of_lines.setValue(fields.get("width", 0))
        dialog.classes.setText(fields.get("classes", ""))

    with panel.answering(fill_in):
        press(view().plan.take)


def _area_of(name):
    return sum(one.geometry().area() for one in named(name).getFeatures())


def water_under_the_site_is_seen_and_asked_about():
    acts.shapes("Ponds", "Polygon", box(80, 40, 120, 70), box(300, 0, 320, 10))
    panel.small_plan("ponds")
    equal(panel.layer_names(), ["Site", "Programme", "Parcels", "Ponds"])
    assert named("Site").renderer().symbol().color().alphaF() < 0.5
    problems = view().plan.problems
    assert "Ponds has something on the site" in lines(problems)[0], lines(problems)
    assert not any("Ready" in line or "Parcels" in line for line in lines(problems))
    with panel.answering(lambda dialog: panel.photograph("take", dialog)):
        at = problems.visualItemRect(problems.item(0)).center()
        QTest.mouseClick(problems.viewport(), Qt.LeftButton, pos=at)
    near(_area_of("Water"), 40 * 30 + 20 * 10)
    equal(lines(problems)[0], "Ready to lay out.")
    press(view().undo)
    settle()
    assert "Water" not in panel.layer_names() and "Ponds" in lines(problems)[0]


def any_input_is_taken_from_a_layer():
    panel.small_plan("taken")
    line = f"LineString({acts.path([(0, 80), (200, 80)])})"
    acts.saved(acts.shapes("Lines", "LineString", line), "ditch.gpkg", "EPSG:4326").setName("Ditch")
    _take("Ditch", "Obstacles")
    assert "Ditch has only lines" in panel.news(), panel.news()
    _take("Ditch", "Obstacles", width=2)
    near(_area_of("Obstacles"), 403)
    acts.shapes("Plaza", "Polygon", box(0, 0, 200, 5))
    _take("Plaza", "Existing paths")
    near(_area_of("Existing paths"), 1000)
    acts.project.addMapLayer(QgsRasterLayer(str(FOLDER / "cover.tif"), "Cover"))
    _take("Cover", "Water", classes="11")
    near(_area_of("Water"), 600)
    rows = [(("lions", "Café", "A"),)]
    acts.scratch("Pairs", "None?field=a:string&field=b:string&field=value:string", rows)
    _take("Pairs", "Wishes")
    panel.type_cell(0, 0, "Big cats")
    (wish,) = named("Wishes").getFeatures()
    equal({wish["a"], wish["b"], wish["value"]}, {"Big cats", "Café", 5})
    panel.delete_row(0)
    assert "Wishes" not in panel.layer_names()


def rows_are_pasted_and_a_bad_cell_is_only_marked():
    panel.small_plan("pasted")
    panel.paste("Slide\t1,250.5\t3\nSwings\ttbc\t2\nPond\t0.1 ha\t1\n")
    equal(panel.cells(0, 1)[4:], [["Slide", "1250.5"], ["Swings", "tbc"], ["Pond", "1000"]])
    equal(list(view().plan.programme.marks), [(5, 1)])
    panel.paste("300\n\n500\n", row=4, column=1)
    equal(panel.cells(1)[4:], [["300"], [""], ["500"]])
    assert "'Swings' has no area" in lines(view().plan.problems)[0], lines(view().plan.problems)
    equal(list(view().plan.programme.marks), [(5, 1)])
    with panel.answering(panel.as_it_is):
        panel.paste("Phase 2\t\n\t\nName\tArea (m2)\nswings\t80\n")
    equal(panel.cells(0, 1, 2)[5], ["Swings", "80", "2"])
    equal((view().plan.programme.marks, lines(view().plan.problems)[0]), ({}, "Ready to lay out."))
    for _ in range(3):
        press(view().undo)
    equal(len(panel.cells(0)), 4)


def a_sheet_has_its_columns_chosen_and_is_matched_by_name():
    def choose(dialog):
        for column, text in enumerate(("Leave out", "Name", "Area", "Attraction", "Themed land")):
            dialog.pickers[column].setCurrentText(text)
        panel.photograph("qgis-columns", dialog)

    first, second = FOLDER / "odd.csv", FOLDER / "odd again.csv"
    heading = "No.;Exhibit hall;Plot (ha);Draw;Land;Keeper\n"
    first.write_text(
        heading + "1;Lions;0,2;9;Dry;Ann\n2;Owls;ask Bo;1;Dry;Bo\n3;Seals;0,1;5;Wet;\n"
    )
    second.write_text(heading + "1;Otters;0,05;4;Wet;Cy\n2;OWLS;0,09;2;Dry;Bo\n")
    panel.new_plan("odd", source=first, columns=choose)
    equal(
        panel.cells(0, 1, 2),
        [["Lions", "2000", "9"], ["Owls", "ask Bo", "1"], ["Seals", "1000", "5"]],
    )
    equal(list(view().plan.programme.marks), [(1, 1)])
    with panel.choosing(second), panel.answering(choose):
        press(view().plan.import_rows)
    equal(
        panel.news(), "Rows: 1 added, 1 matched by name, 2 not in the sheet and left as they were."
    )
    rows = [
        [one[c] for c in ("name", "area", "group", "Keeper")]
        for one in named("Programme").getFeatures()
    ]
    equal(rows[1::2], [["Owls", 900, "Dry", "Bo"], ["Otters", 500, "Wet", "Cy"]])
    equal((work().plan.values["group_column"], view().plan.programme.marks), ("group", {}))


def an_older_engine_is_named_as_the_cause():
    answers = (
        '[ "$1" = -c ] && echo 1.0.0 || { echo "No module named blockplan._service" >&2; exit 1; }'
    )
    dock().desk.engine.close()
    acts.name_engine(_program(FOLDER / "older" / "python", answers))
    acts.choose("Open sample park")
    settle()
    assert "has blockplan 1.0.0, but the plugin needs" in panel.news(), panel.news()
    assert "blocks" not in panel.news()


def the_engine_is_installed_again_while_the_panel_uses_it():
    """Windows refuses to rename a folder from which a program runs, and so does the stand-in."""
    from blockplan_qgis import about
    from blockplan_qgis.engine import install, locate

    def rename(folder, target, really=Path.rename):
        if Path(f"/proc/{running}").exists():
            raise PermissionError(13, "Access is denied")
        return really(folder, target)

    def make_environment(_, folder, *__):
        _program(
            folder / "bin" / "python",
            f'case "$2" in pip|ensurepip) ;; *) exec "{real}" "$@" ;; esac',
        )
        return install.process.Finished(0, "", "")

    real, environment = locate.python_in(Path(BRIEF["python"])), locate.private_environment()
    make_environment(None, environment)
    locate.ready_mark().write_text(about.version())
    (environment / "old").touch()
    dock().desk.engine.close()
    acts.name_engine("")
    try:
        panel.small_plan("reinstalled")
        running = panel.engine()
        with (
            mock.patch.object(Path, "rename", rename),
            mock.patch.multiple(
                install.base_python, fault=lambda *_: None, make_environment=make_environment
            ),
            mock.patch.object(install.client, "call"),
        ):
            acts.choose("Set up the engine…")
            outputs, log, _ = acts.run_dialog(acts.dialogs()[0], REINSTALL=True)
        assert outputs.get("ENGINE") and not (environment / "old").exists(), log
        panel.type_row("Slide", "600", "3")
        settle()
        equal(lines(view().plan.problems)[0], "Ready to lay out.")
    finally:
        dock().desk.engine.close()
        install.shutil.rmtree(environment)
