"""Real QGIS, with the built zip in a fresh profile whose path has spaces and accents.

The engine is set up once, which takes two minutes. To spare that while developing, set
BLOCKPLAN_PYTHON and leave out test_setup.py.
"""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import zipfile
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import ROOT, require

# Debian's wrapper passes an option that the program rejects.
QGIS_PROCESS = shutil.which("qgis_process.bin") or shutil.which("qgis_process")
PATIENCE = 600  # seconds; only so that a hung QGIS cannot hang the tests
# QGIS itself must not go online for news, updates or plugins.
OFFLINE = r"""
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
[qgis]
checkVersion=false
[app]
plugin_repositories\official\url=https://plugins.qgis.org/plugins/plugins.xml
plugin_repositories\official\enabled=false
"""


class Profile:
    def __init__(self, home):
        require(
            sys.platform == "linux" and QGIS_PROCESS and shutil.which("xvfb-run"),
            "QGIS for Linux and xvfb-run are not on the PATH",
        )
        self.home = home / "Zoë à la plage"
        self.folder = self.home / "QGIS" / "QGIS3" / "profiles" / "default"
        self.engine = self.folder / "blockplan" / "engine"
        self.temporary = self.home / "temporary files"
        self.temporary.mkdir(parents=True)
        (self.folder / "QGIS").mkdir(parents=True)
        (self.folder / "QGIS" / "QGIS3.ini").write_text(OFFLINE)
        self.variables = {
            **{k: v for k, v in os.environ.items() if k != "BLOCKPLAN_PYTHON"},
            "PATH": f"/usr/bin:{os.environ['PATH']}",  # PyQGIS needs the system's Python
            "XDG_DATA_HOME": str(self.home),
            "TMPDIR": str(self.temporary),
            "QT_QPA_PLATFORM": "offscreen",
            "LC_ALL": "C.UTF-8",
        }

    def add_plugin(self, archive):
        with zipfile.ZipFile(archive) as plugin:
            plugin.extractall(self.folder / "python" / "plugins")
        enable = [QGIS_PROCESS, "plugins", "enable", "blockplan_qgis"]
        subprocess.run(enable, env=self.variables, check=True, capture_output=True)
        return self

    def start(self, algorithm, variables=None, options=(), **parameters):
        lists = {k: v if isinstance(v, list) else [v] for k, v in parameters.items()}
        values = [f"{name}={value}" for name, items in lists.items() for value in items]
        return subprocess.Popen(
            [
                "stdbuf",
                "-oL",
                QGIS_PROCESS,
                *options,
                "run",
                f"blockplan:{algorithm}",
                "--",
                *values,
            ],
            env=self.variables | (variables or {}),
            cwd=self.home,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )

    def run(self, algorithm, variables=None, **parameters):
        """The outputs of a run that must succeed."""
        child = self.start(algorithm, variables, ["--json"], **parameters)
        output, errors = child.communicate(timeout=PATIENCE)
        assert child.returncode == 0, output + errors
        return json.loads(output)["results"]

    def refusal(self, algorithm, variables=None, **parameters):
        """What is said in a run that must fail."""
        child = self.start(algorithm, variables, **parameters)
        said = "".join(child.communicate(timeout=PATIENCE))
        assert child.returncode > 0, said
        assert "Traceback" not in said
        return said

    def interrupt(self, child, cue, how):
        """Signals qgis_process once it prints the cue. Returns the processes that it had begun."""
        assert any(cue in line for line in child.stdout), child.stderr.read()
        while not (begun := descendants(child.pid)) and child.poll() is None:
            time.sleep(0.05)
        child.send_signal(how)
        for pid in begun if how == signal.SIGKILL else ():  # as in a power cut
            with suppress(ProcessLookupError):
                os.killpg(pid, how)
        child.communicate(timeout=PATIENCE)
        return begun

    def desktop(self, script, variables):
        variables = self.variables | {"QT_QPA_PLATFORM": "xcb"} | variables
        # xvfb-run cannot have a space in its own TMPDIR.
        screen = [
            "xvfb-run",
            "-a",
            "-s",
            "-screen 0 1500x900x24",
            "env",
            f"TMPDIR={variables.pop('TMPDIR')}",
        ]
        qgis = ["qgis", "--nologo", "--noversioncheck", "--code", script]
        command = ["timeout", str(3 * PATIENCE), *screen, *qgis]
        return subprocess.run(command, env=variables, capture_output=True, text=True, check=False)


def descendants(pid):
    children = []
    for status in Path("/proc").glob("[0-9]*/status"):
        with suppress(OSError):
            if f"\nPPid:\t{pid}\n" in status.read_text():
                children.append(int(status.parent.name))
    return [*children, *(pid for child in children for pid in descendants(child))]


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    path = tmp_path_factory.mktemp("dist") / "blockplan_qgis.zip"
    # -S hides every installed package: the build needs only the standard library.
    subprocess.run([sys.executable, "-S", ROOT / "scripts" / "build_plugin.py", path], check=True)
    return path


@pytest.fixture(scope="session")
def new_profile():
    return Profile


@pytest.fixture
def fresh(tmp_path, archive):
    """A profile with the plugin, but no engine."""
    return Profile(tmp_path).add_plugin(archive)


@pytest.fixture(scope="session")
def no_network():
    """Variables that send pip to a port of our own, at which nothing answers."""
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        index = f"http://127.0.0.1:{unanswered.getsockname()[1]}/simple"
        others = dict.fromkeys(("PIP_EXTRA_INDEX_URL", "PIP_FIND_LINKS"), "")
        yield {"PIP_CONFIG_FILE": os.devnull, "PIP_INDEX_URL": index, "no_proxy": "*", **others}


@pytest.fixture(scope="session")
def set_up(tmp_path_factory, archive, no_network):
    """The one real set-up, at the third try: after no network, and after a power cut."""
    profile = Profile(tmp_path_factory.mktemp("profile")).add_plugin(archive)
    offline = profile.refusal("setup", no_network, FETCH_PYTHON="false")
    profile.interrupt(profile.start("setup"), "Downloading", signal.SIGKILL)
    interrupted = profile.refusal("check", SITE=ROOT / "sample_maps/lakeside-park/site.geojson")
    outputs = profile.run("setup")
    return SimpleNamespace(
        profile=profile, offline=offline, interrupted=interrupted, python=outputs["ENGINE"]
    )


@pytest.fixture(scope="session")
def ready(request, tmp_path_factory, archive):
    """A profile with the plugin and an engine."""
    if python := os.environ.get("BLOCKPLAN_PYTHON"):
        profile = Profile(tmp_path_factory.mktemp("profile")).add_plugin(archive)
        profile.variables["BLOCKPLAN_PYTHON"] = str(Path(python).absolute())
        return profile
    return request.getfixturevalue("set_up").profile
