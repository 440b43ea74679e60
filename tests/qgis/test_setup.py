"""blockplan:setup, and each way in which the engine can be lacking."""

import signal
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
from support import ROOT

pytestmark = pytest.mark.xdist_group("qgis")
SITE = ROOT / "sample_maps" / "lakeside-park" / "site.geojson"


def python_that_says(folder, answer):
    """Stands in for a Python or an engine of another version."""
    program = folder / "python"
    program.write_text(f"#!/bin/sh\necho '{answer}'\n")
    program.chmod(0o755)
    return program


def test_the_engine_is_installed_and_compiled_in_the_profile(set_up):
    assert Path(set_up.python) == set_up.profile.engine / "bin" / "python"
    assert list(set_up.profile.engine.glob("lib/*/site-packages/blockplan/**/*.nbi"))
    assert [path.name for path in set_up.profile.engine.parent.iterdir()] == ["engine"]


def test_no_network_is_named(set_up):
    assert "Check the internet connection" in set_up.offline


def test_an_interrupted_set_up_is_named(set_up):
    assert "was interrupted. Run Plugins > blockplan > Set up" in set_up.interrupted


def test_a_ready_engine_is_not_installed_again(set_up, no_network):
    assert set_up.profile.run("setup", no_network)["ENGINE"] == set_up.python


def test_cancelling_a_reinstall_keeps_the_working_engine(set_up):
    profile = set_up.profile
    child = profile.start("setup", REINSTALL="true")
    begun = profile.interrupt(child, "Making a private environment", signal.SIGINT)
    assert not Path(f"/proc/{begun[0]}").exists()
    assert (profile.engine / "ready.txt").read_text() == version("blockplan")
    assert [path.name for path in profile.engine.parent.iterdir()] == ["engine"]


def test_a_run_without_an_engine_points_to_the_set_up(fresh):
    assert "not installed yet. Run Plugins > blockplan" in fresh.refusal("check", SITE=SITE)


def test_an_engine_of_an_older_plugin_is_named(fresh):
    fresh.engine.mkdir(parents=True)
    (fresh.engine / "ready.txt").write_text("0.1")
    said = fresh.refusal("check", SITE=SITE)
    assert f"engine is version 0.1, but the plugin is {version('blockplan')}. Run" in said


def test_a_missing_or_old_python_is_named(fresh, tmp_path):
    missing = fresh.refusal("setup", PYTHON=tmp_path / "nothing")
    old = fresh.refusal("setup", PYTHON=python_that_says(tmp_path, "[[3, 9], true, true]"))
    assert "nothing does not exist. Install one" in missing
    assert "is Python 3.9, which is too old. Install one" in old
    assert not fresh.engine.exists()


def test_the_variable_names_an_existing_environment(fresh):
    assert fresh.run("check", {"BLOCKPLAN_PYTHON": sys.prefix}, SITE=SITE)["OK"] is True


def test_an_existing_environment_of_another_version_is_refused(fresh, tmp_path):
    variables = {"BLOCKPLAN_PYTHON": str(python_that_says(tmp_path, "0.1"))}
    said = fresh.refusal("check", variables, SITE=SITE)
    assert "has blockplan 0.1, but the plugin needs" in said
    assert "-m pip install" in said
