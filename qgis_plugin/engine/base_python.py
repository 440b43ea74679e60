"""The Pythons that the engine might be installed with, and a trial of each."""

from __future__ import annotations

import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingFeedback

from . import locate, private_python, process

OLDEST = (3, 11)
_ASK = (
    "import importlib.util, json, sys; print(json.dumps("
    "[sys.version_info[:2], sys.maxsize > 2**32, bool(importlib.util.find_spec('ensurepip'))]))"
)
_SITE_PACKAGES = "import sysconfig; print(sysconfig.get_path('purelib'))"
_TRIAL = "import bz2, ctypes, ensurepip, pyexpat, sqlite3, ssl, zlib"
# The newest Python comes last, since the dependencies may have no builds for it yet.
_NAMES = ("python3.13", "python3.12", "python3.11", "python3", "python", "py", "python3.14")
# A program started from the macOS Dock does not have these on its PATH.
_MAC_FOLDERS = ("/opt/homebrew/bin", "/usr/local/bin")
_WINDOWS_FOLDERS = (
    ("LOCALAPPDATA", "Programs/Python/Python3*"),
    ("LOCALAPPDATA", "Python/pythoncore-3*"),
    ("PROGRAMFILES", "Python3*"),
)


def candidates(chosen: str) -> list[Path]:
    """The chosen one alone or, without a choice, all that can be found."""
    if chosen:
        return [Path(shutil.which(chosen) or chosen).absolute()]
    # On Windows and macOS, sys.executable is QGIS itself, and its Python is under the prefix.
    inside = [Path(sys.base_prefix, name) for name in ("python.exe", "bin/python3")]
    folders = os.pathsep.join([os.environ.get("PATH", ""), *_MAC_FOLDERS])
    outside = [Path(found) for name in _NAMES if (found := shutil.which(name, path=folders))]
    every = (*private_python.fetched(), *inside, *outside, *_installed_on_windows())
    files = [path for path in every if path.is_file()]
    return list({path.resolve(): path for path in files if not _is_apples_stub(path)}.values())


def _installed_on_windows() -> list[Path]:
    """QGIS for Windows empties the PATH, so they are sought where their installers put them."""
    found = []
    for variable, pattern in _WINDOWS_FOLDERS:
        if folder := os.environ.get(variable):
            found += sorted(Path(folder).glob(f"{pattern}/python.exe"))
    return [*found, *_in_the_registry()]


def _in_the_registry() -> Iterator[Path]:
    try:
        registry: Any = import_module("winreg")
    except ImportError:
        return
    for hive in (registry.HKEY_CURRENT_USER, registry.HKEY_LOCAL_MACHINE):
        for minor in range(OLDEST[1], OLDEST[1] + 10):
            with suppress(OSError):
                key = rf"Software\Python\PythonCore\3.{minor}\InstallPath"  # as PEP 514 has it
                yield Path(registry.QueryValue(hive, key), "python.exe")


def _is_apples_stub(python: Path) -> bool:
    """Running it opens an offer to install Xcode's tools, whose Python is too old."""
    return sys.platform == "darwin" and python.parent == Path("/usr/bin")


def fault(python: Path, scratch: Path, feedback: QgsProcessingFeedback) -> str | None:
    """Why it will not do, found in a second or two and before any download."""
    if not python.is_file():
        return "does not exist"
    try:
        answer = process.run([python, "-c", _ASK], scratch, feedback).output
        (major, minor), is_64_bit, has_pip = json.loads(answer)
    except (OSError, ValueError, TypeError):
        return "does not run as Python 3"
    if (major, minor) < OLDEST:
        return f"is Python {major}.{minor}, which is too old"
    if not is_64_bit:
        return "is a 32-bit Python, and a 64-bit one is needed"
    if not has_pip:
        return "cannot make environments (on Debian and Ubuntu, install the package python3-venv)"
    return _fault_on_trial(python, scratch, feedback)


def _fault_on_trial(python: Path, scratch: Path, feedback: QgsProcessingFeedback) -> str | None:
    trial = scratch / "trial"
    try:
        done = make_environment(python, trial, scratch, feedback)
        if done.status == 0:
            done = process.run([locate.python_in(trial), "-c", _TRIAL], scratch, feedback)
        reason = done.errors.strip().rpartition("\n")[2] or f"status {done.status}"
        return f"makes an environment that does not work ({reason})" if done.status else None
    except OSError as error:
        return f"makes an environment that does not start ({error.strerror})"
    finally:
        shutil.rmtree(trial, ignore_errors=True)


def make_environment(
    python: Path, folder: Path, scratch: Path, feedback: QgsProcessingFeedback
) -> process.Finished:
    """Without pip, which may itself need the libraries that are only now made known."""
    done = process.run([python, "-m", "venv", "--without-pip", folder], scratch, feedback)
    if done.status == 0 and (libraries := _osgeo4w_libraries(python)):
        done = process.run([locate.python_in(folder), "-c", _SITE_PACKAGES], scratch, feedback)
        if done.status == 0:
            line = f"import os; os.add_dll_directory({str(libraries)!a})\n"
            Path(done.output.strip(), "qgis-libraries.pth").write_text(line, encoding="ascii")
    return done


def _osgeo4w_libraries(python: Path) -> Path | None:
    """QGIS for Windows has ROOT/apps/Python3x/python.exe and ROOT/bin/sqlite3.dll, and joins them
    in a sitecustomize.py that an environment does not load."""
    folders = (root / "bin" for root in list(python.parents)[1:3])
    return next((folder for folder in folders if (folder / "sqlite3.dll").is_file()), None)
