"""Finds the Python that has the engine, or says what to do about it."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from qgis.core import QgsProcessingException, QgsProcessingFeedback, QgsSettings

from .. import about
from . import process

OWN_PYTHON = "BLOCKPLAN_PYTHON"  # the name of both the variable and the Processing setting
SET_UP = "Run Plugins > blockplan > Set up the engine (blockplan:setup)."
_ASK_VERSION = "import importlib.metadata as m, blockplan; print(m.version('blockplan'))"


def private_environment() -> Path:
    return about.data_folder() / "engine"


def ready_mark() -> Path:
    """Set-up writes the version here as its last step."""
    return private_environment() / "ready.txt"


def python_in(environment: Path) -> Path:
    if sys.platform != "win32":
        return environment / "bin" / "python"
    conda = environment / "python.exe"
    return conda if conda.exists() else environment / "Scripts" / "python.exe"


def own_python() -> tuple[Path, str] | None:
    """The Python that the user named, and where they named it."""
    places = {
        f"The variable {OWN_PYTHON}": os.environ.get(OWN_PYTHON, ""),
        "The setting under Options > Processing > Providers > blockplan": QgsSettings().value(
            f"Processing/Configuration/{OWN_PYTHON}", "", type=str
        ),
    }
    for place, text in places.items():
        if text.strip():
            path = Path(text.strip().strip('"')).expanduser().absolute()
            return python_in(path) if path.is_dir() else path, place
    return None


def why_set_up_is_needed() -> str | None:
    """Judged by files alone, so that a dialog can ask."""
    if own_python():
        return None
    if not private_environment().exists():
        return "The blockplan engine is not installed yet."
    if not ready_mark().is_file():
        return "The set-up of the blockplan engine was interrupted."
    installed = ready_mark().read_text(encoding="utf-8")
    if installed != about.version():
        return f"The engine is version {installed}, but the plugin is {about.version()}."
    if not python_in(private_environment()).exists():
        return "The Python that the blockplan engine was installed with is gone."
    return None


def engine_python(scratch: Path, feedback: QgsProcessingFeedback) -> Path:
    if own := own_python():
        return _checked_own(*own, scratch, feedback)
    if reason := why_set_up_is_needed():
        raise QgsProcessingException(f"{reason} {SET_UP}")
    python = python_in(private_environment())
    if engine_version(python, scratch, feedback) != about.version():
        raise QgsProcessingException(f"The blockplan engine no longer starts. {SET_UP}")
    return python


def engine_version(python: Path, scratch: Path, feedback: QgsProcessingFeedback) -> str | None:
    try:
        done = process.run([python, "-c", _ASK_VERSION], scratch, feedback)
    except OSError:
        return None
    return done.output.strip() if done.status == 0 else None


def _checked_own(python: Path, place: str, scratch: Path, feedback: QgsProcessingFeedback) -> Path:
    otherwise = "or clear it to use the plugin's own engine."
    if not python.is_file():
        raise QgsProcessingException(
            f"{place} names {python}, which does not exist. Correct it, {otherwise}"
        )
    found = engine_version(python, scratch, feedback)
    if found != about.version():
        has = f"blockplan {found}" if found else "no blockplan"
        raise QgsProcessingException(
            f"{place} names {python}, which has {has}, but the plugin needs {about.version()}. "
            f'Install that with "{python}" -m pip install "{about.BUNDLED}", {otherwise}'
        )
    return python
