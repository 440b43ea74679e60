"""Finds a Python that the engine can be installed with."""

from __future__ import annotations

import json
import os
import shutil
import sys
from pathlib import Path

from qgis.core import QgsProcessingException, QgsProcessingFeedback

from . import process

OLDEST = (3, 11)
_ASK = (
    "import importlib.util, json, sys; print(json.dumps("
    "[sys.version_info[:2], sys.maxsize > 2**32, bool(importlib.util.find_spec('ensurepip'))]))"
)
# The newest Python comes last, since the dependencies may have no builds for it yet.
_NAMES = ("python3.13", "python3.12", "python3.11", "python3", "python", "py", "python3.14")
# A program started from the macOS Dock does not have these on its PATH.
_MAC_FOLDERS = ("/opt/homebrew/bin", "/usr/local/bin")


def find(chosen: str, scratch: Path, feedback: QgsProcessingFeedback) -> Path:
    """The chosen Python if it will do, or without a choice the first that will."""
    faults = []
    for python in [Path(shutil.which(chosen) or chosen).absolute()] if chosen else _candidates():
        fault = _fault(python, scratch, feedback)
        if fault is None:
            return python
        faults.append(f"{python} {fault}.")
    raise QgsProcessingException(
        f"The engine needs Python {OLDEST[0]}.{OLDEST[1]} or later. "
        f"{' '.join(faults) or 'None was found.'} Install one from python.org or with your "
        "package manager, then run the set-up again. If it is not found, pick it under "
        "'Python to install with' (PYTHON)."
    )


def _candidates() -> list[Path]:
    # On Windows and macOS, sys.executable is QGIS itself, and its Python is under the prefix.
    inside = [Path(sys.base_prefix, name) for name in ("python.exe", "bin/python3")]
    folders = os.pathsep.join([os.environ.get("PATH", ""), *_MAC_FOLDERS])
    outside = [Path(found) for name in _NAMES if (found := shutil.which(name, path=folders))]
    return list({path.resolve(): path for path in inside + outside if path.is_file()}.values())


def _fault(python: Path, scratch: Path, feedback: QgsProcessingFeedback) -> str | None:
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
    return None
