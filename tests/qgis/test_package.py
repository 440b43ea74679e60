"""The zip, and the plugin's agreement with the engine. These need no QGIS."""

import ast
import configparser
import json
import re
import runpy
import subprocess
import sys
import tomllib
import zipfile
from pathlib import PurePosixPath

import pytest
from support import ROOT

from blockplan._model.plan import DEFAULTS, SETTINGS
from blockplan._read.maps import cad
from blockplan._read.tables import programme_columns

KINDS = {
    "layer": ("outlines", "map", "table"),
    "layers": ("outlines", "map"),
    "text": ("text", "choice", "column"),
}


@pytest.fixture(scope="module")
def files(archive):
    with zipfile.ZipFile(archive) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def settings_table(files, folder, **further):
    listed = json.loads(files["blockplan_qgis/inputs/settings.json"]) | further
    (folder / "settings.json").write_text(json.dumps(listed))
    (folder / "settings.py").write_bytes(files["blockplan_qgis/inputs/settings.py"])
    return runpy.run_path(str(folder / "settings.py"))


@pytest.fixture(scope="module")
def plugin(files, tmp_path_factory):
    return settings_table(files, tmp_path_factory.mktemp("settings"))


@pytest.fixture(scope="module")
def metadata(files):
    parser = configparser.ConfigParser()  # which refuses a bare %
    parser.read_string(files["blockplan_qgis/metadata.txt"].decode())
    return dict(parser["general"])


def test_the_zip_keeps_the_plugin_repositorys_rules(archive, files):
    paths = list(map(PurePosixPath, files))
    assert archive.stat().st_size < 25_000_000
    assert {path.parts[0] for path in paths} == {"blockplan_qgis"}
    assert {"__init__.py", "metadata.txt", "LICENSE"} <= {
        p.name for p in paths if len(p.parts) == 2
    }
    assert not [p for p in paths if any(part.startswith((".", "__pyc")) for part in p.parts)]
    assert not [name for name, data in files.items() if b"\0" in data and name[-4:] != ".png"]


def test_the_metadata_is_complete(files, metadata):
    assert metadata["qgisminimumversion"] == "3.22"
    assert metadata["qgismaximumversion"] == "4.99"
    assert metadata["hasprocessingprovider"] == "yes"
    assert f"blockplan_qgis/{metadata['icon']}" in files


def test_the_metadata_names_every_dependency(metadata):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    names = [re.match(r"[\w-]+", line)[0] for line in project["dependencies"]]
    assert [name for name in names if name not in metadata["about"]] == []


def test_the_zip_holds_every_file_of_the_engine(files):
    sources = [
        path.relative_to(ROOT).as_posix()
        for path in (ROOT / "blockplan").rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and path.name[0] != "."
    ]
    assert [name for name in sources if f"blockplan_qgis/source/{name}" not in files] == []


def test_the_plugin_imports_only_qgis_and_the_standard_library_of_python_3_9():
    imported = set()
    for file in (ROOT / "qgis_plugin").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes(), feature_version=(3, 9))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    assert imported - (sys.stdlib_module_names - {"tomllib"}) == {"qgis", "processing", "osgeo"}


def test_the_plugin_has_the_engines_settings_and_no_others(plugin):
    assert set(plugin["SETTINGS"]) == set(SETTINGS)


@pytest.mark.parametrize("name", SETTINGS)
def test_a_setting_has_the_engines_kind_default_and_choices(plugin, name):
    own, engines = plugin["SETTINGS"][name], SETTINGS[name]
    assert own.kind in KINDS.get(engines.kind, (engines.kind,))
    assert own.default == (None if DEFAULTS[name] == () else DEFAULTS[name])
    assert set(own.choices) == set(engines.choices)


def test_the_pickers_know_the_engines_headings(plugin):
    assert plugin["HEADINGS"] == programme_columns.MAIN_HEADINGS


def test_the_plugin_knows_the_engines_drawing_units(plugin):
    assert plugin["DRAWING_UNITS"] == cad._UNITS


def test_a_new_setting_of_the_engine_is_offered_without_an_edit(files, tmp_path):
    new = {"kind": "number", "help": "Metres.", "default": 2.5, "choices": [], "least": 1}
    offered = settings_table(files, tmp_path, max_length=new)["SETTINGS"]["max_length"]
    assert offered == ("number", "Max length", "Metres.", 2.5, (), 1)


def test_bandit_finds_nothing_in_the_zip(archive, tmp_path):
    with zipfile.ZipFile(archive) as zipped:
        zipped.extractall(tmp_path)
    command = [sys.executable, "-m", "bandit", "--quiet", "--recursive", "--format=json", tmp_path]
    report = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    assert report["metrics"]["_totals"]["loc"] > 10_000
    assert [(one["filename"], one["test_id"]) for one in report["results"]] == []
