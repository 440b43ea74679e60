"""QGIS 4 has PyQt6, and cannot be run here. Its Qt can."""

import ast
import os
import subprocess
import sys
from functools import reduce
from pathlib import Path
from types import ModuleType, SimpleNamespace

ROOT = Path(__file__).resolve().parents[2]


def test_the_panels_widgets_work_and_all_names_of_qt_exist_under_pyqt6():
    variables = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run([sys.executable, __file__], env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def stand_in_for_qgis():
    import PyQt6

    sys.modules |= {"qgis": ModuleType("qgis"), "qgis.PyQt": PyQt6}
    for name in ("QtCore", "QtGui", "QtWidgets", "QtNetwork", "QtXml"):
        sys.modules[f"qgis.PyQt.{name}"] = getattr(__import__(f"PyQt6.{name}"), name)
    sys.path.insert(0, str(ROOT))


def look_up_names_of_qt():
    """PyQt6 has lost the unscoped enums, such as Qt.AlignLeft."""
    for file in (ROOT / "qgis_plugin").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
        known = {
            alias.name: getattr(sys.modules[node.module], alias.name)
            for node in nodes
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("qgis.PyQt.")
            for alias in node.names
        }
        for node in nodes:
            first, *rest = ast.unparse(node).split(".") if isinstance(node, ast.Attribute) else [""]
            if first in known and all(map(str.isidentifier, rest)):
                reduce(getattr, rest, known[first])


def use_the_widgets():
    from PyQt6.QtCore import Qt, QUrl
    from PyQt6.QtTest import QTest
    from PyQt6.QtWidgets import QApplication

    from qgis_plugin.panel.widgets.main_view import MainView
    from qgis_plugin.panel.widgets.manual import Manual
    from qgis_plugin.panel.widgets.new_plan import NewPlanDialog

    application, view, typed = QApplication([]), MainView(), []
    view.show_state(has_plan=True, is_searching=False)
    view.plan.show_settings({"walkway_width": 4})
    view.plan.show_check(0.4, ["A problem"], ["A question"], ["A warning"])
    (table := view.plan.programme).fill(["name", "area"], [["Maze", 2500.0]])
    table.mark({(0, 1): "Too large"})
    table.typed.connect(typed.append)
    table.pasted.connect(lambda *cell: typed.append(cell))
    table.item(1, 1).setText("600")
    table.selectRow(0)
    for key in (Qt.Key.Key_C, Qt.Key.Key_V):
        QTest.keyClick(table, key, Qt.KeyboardModifier.ControlModifier)
    assert typed == [{(1, 1): "600"}, (0, 0, "Maze\t2500\n")]
    view.results.show_results(["Result 1"], 0)
    view.results.show_figures([("Mean walk", "180 m", "170 m", 1)], True)
    view.results.show_remarks(["A fault"], ["A warning"], ["A highlight"])
    assert view.results.figures.item(0, 1).text() == "170 m ✓"
    view.floor_chosen.connect(typed.append)
    view.show_floors({"0": "Level 0", "1": "Level 1"}, "0")
    view.floor.setCurrentIndex(1)
    assert typed[2:] == ["1"]
    use_the_dialogs()
    manual, dialog = Manual(ROOT, None), NewPlanDialog(ROOT / "new", None, None)
    manual.follow(QUrl("settings.md#limits"))
    assert manual.pages.textCursor().block().text() == "Limits"
    assert dialog.wanted().path == ROOT / "new.gpkg"
    assert not any(widget.grab().isNull() for widget in (view, manual, dialog))
    application.quit()


def use_the_dialogs():
    from qgis_plugin.panel.widgets.columns import ColumnsDialog
    from qgis_plugin.panel.widgets.settings import SettingsDialog
    from qgis_plugin.panel.widgets.take import Offer, TakeDialog

    survey = {"sheets": [], "sheet": None, "choices": ["name"], "preview": [["Maze"]]}
    columns = ColumnsDialog(survey | {"headings": ["Ride"], "meanings": ["name"]}, None)
    take = TakeDialog([Offer("Lakes", "water", True, False)], {"water": "Water"}, None)
    spec = SimpleNamespace(kind="number", label="Effort", help="", default=1, choices=(), least=0)
    settings = SettingsDialog({"Common": {"effort": spec}}, {}, [], [], None)
    settings.fields["effort"].setText("2")
    assert (columns.meanings(), take.taken().role) == (["name"], "water")
    assert settings.changes() == {"effort": 2}


if __name__ == "__main__":
    stand_in_for_qgis()
    look_up_names_of_qt()
    use_the_widgets()
