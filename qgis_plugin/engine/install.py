"""Installs the bundled engine in a private environment in the QGIS profile."""

from __future__ import annotations

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from qgis.core import (
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingMultiStepFeedback,
)
from qgis.PyQt.QtCore import QLockFile

from .. import about
from . import base_python, client, locate, process

_PIP_OPTIONS = (
    "--only-binary=:all:",  # a planner has no compiler
    "--no-user",
    "--no-input",
    "--retries=2",
    "--progress-bar=off",
    "--disable-pip-version-check",
)
_PACKAGES = 48  # about how many pip fetches; it only paces the progress bar
_AGAIN = "then run the set-up again."
# What pip says, and what that means. The first match counts.
_REMEDIES = {
    r"No space left|not enough space|Disk quota": (
        f"The disk is full. The engine needs about 1 GB. Make room, {_AGAIN}"
    ),
    r"Long Path|filename or extension is too long": (
        f"The QGIS profile's path is too long for Windows. Enable long paths, {_AGAIN}"
    ),
    r"Retrying|Connection|ProxyError|SSLError|timed out|from versions: none": (
        "The engine's libraries could not be downloaded. Check the internet connection. Behind a "
        f"proxy, set HTTPS_PROXY under Options > System > Environment and restart QGIS, {_AGAIN}"
    ),
    r"No matching distribution|ResolutionImpossible": (
        "One of the engine's libraries has no build for this Python. Pick another version under "
        f"'Python to install with' (PYTHON), {_AGAIN}"
    ),
}


def install(chosen_python: str, scratch: Path, feedback: QgsProcessingFeedback) -> Path:
    """Returns the engine's Python. A failure or Cancel leaves the profile as it was."""
    base = base_python.find(chosen_python, scratch, feedback)
    environment = locate.private_environment()
    python, steps = locate.python_in(environment), QgsProcessingMultiStepFeedback(3, feedback)
    try:
        with _only_set_up(), _replacing(environment):
            feedback.setProgressText(f"Making a private environment with {base}")
            _require(process.run([base, "-m", "venv", environment], scratch, feedback))
            feedback.setProgressText("Downloading the engine's libraries")
            # By its path, never its name: a package of that name on PyPI would not be this one.
            command = [python, "-m", "pip", "install", *_PIP_OPTIONS, about.BUNDLED]
            pip = _PipProgress(environment, steps)
            _require(process.run(command, scratch, feedback, pip.hear, pip.count_installed))
            steps.setCurrentStep(2)
            client.call(python, ["compile"], scratch, steps)
            locate.ready_mark().write_text(about.version(), encoding="utf-8")
    except OSError as error:
        raise QgsProcessingException(
            f"The engine cannot be installed in {environment}: {error}. Check that the folder can "
            f"be written and that no other QGIS is using it, {_AGAIN}"
        ) from error
    return python


@contextmanager
def _only_set_up() -> Iterator[None]:
    about.data_folder().mkdir(parents=True, exist_ok=True)
    lock = QLockFile(str(about.data_folder() / "setup.lock"))
    lock.setStaleLockTime(0)  # stale only once its process has ended
    if not lock.tryLock(0):
        if lock.error() != QLockFile.LockError.LockFailedError:
            raise OSError("it cannot be written")
        raise QgsProcessingException("Another set-up is running. Wait for it to finish.")
    try:
        yield
    finally:
        lock.unlock()


@contextmanager
def _replacing(environment: Path) -> Iterator[None]:
    """An environment cannot be built elsewhere and moved, so the old one steps aside instead."""
    former = environment.with_name("former-engine")
    shutil.rmtree(former, ignore_errors=True)
    if environment.exists():
        environment.rename(former)
    try:
        yield
    except BaseException:
        shutil.rmtree(environment, ignore_errors=True)
        if former.exists() and not environment.exists():
            former.rename(environment)
        raise
    shutil.rmtree(former, ignore_errors=True)


def _require(done: process.Finished) -> None:
    if done.status == 0:
        return
    said = f"{done.output}\n{done.errors}"
    known = (remedy for sign, remedy in _REMEDIES.items() if re.search(sign, said))
    unknown = f"The set-up failed:\n{process.last_lines(said)}\nMend that, {_AGAIN}"
    raise QgsProcessingException(next(known, unknown))


class _PipProgress:
    """Downloading is the first step, and installing the second."""

    def __init__(self, environment: Path, steps: QgsProcessingMultiStepFeedback) -> None:
        self._environment, self._steps = environment, steps
        self._collected = self._to_install = 0

    def hear(self, line: str) -> None:
        if line.startswith("Collecting"):
            self._collected += 1
            self._steps.setProgress(min(100, 100 * self._collected / _PACKAGES))
            self._steps.pushConsoleInfo(line.partition(" (from")[0])
        elif line.startswith("Installing collected packages"):
            self._to_install = line.count(",") + 1
            self._steps.setCurrentStep(1)
            self._steps.setProgressText(f"Installing {self._to_install} libraries")
        elif line.startswith("ERROR") or "Retrying" in line:
            self._steps.pushConsoleInfo(line)

    def count_installed(self) -> None:
        if self._to_install:
            places = ("lib/*/site-packages/*.dist-info", "Lib/site-packages/*.dist-info")
            count = sum(len(list(self._environment.glob(place))) for place in places)
            self._steps.setProgress(min(100, 100 * count / self._to_install))
