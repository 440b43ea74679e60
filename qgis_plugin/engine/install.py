"""Installs the bundled engine in a private environment in the QGIS profile."""

from __future__ import annotations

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
from . import base_python, client, locate, private_python, process, session
from .pip_failures import AGAIN, missing_build, remedy
from .proxy import Proxy

_PIP_OPTIONS = (
    "--only-binary=:all:",  # a planner has no compiler
    "--no-user",
    "--no-input",
    "--retries=2",
    "--progress-bar=off",
    "--disable-pip-version-check",
)
_PACKAGES = 52  # about how many pip fetches; it only paces the progress bar


class _NoBuild(Exception):
    """A library has no build for the Python that was tried."""


def install(
    chosen_python: str,
    may_fetch: bool,
    proxy: Proxy,
    scratch: Path,
    feedback: QgsProcessingFeedback,
) -> Path:
    """Returns the engine's Python. A failure or Cancel leaves any earlier engine as it was."""

    def pythons() -> Iterator[Path]:
        yield from base_python.candidates(chosen_python)
        if may_fetch and not private_python.fetched():
            yield private_python.fetch(scratch, proxy, feedback)

    faults = []
    try:
        with _only_set_up():
            for base in pythons():
                feedback.setProgressText(f"Trying {base}")
                try:
                    if (fault := base_python.fault(base, scratch, feedback)) is None:
                        return _install_with(base, proxy, scratch, feedback)
                except _NoBuild as error:
                    fault = f"is a Python for which {error} has no build"
                faults.append(f"{base} {fault}.")
                feedback.pushInfo(faults[-1])
    except OSError as error:
        raise QgsProcessingException(
            f"The engine cannot be installed in {about.data_folder()}: {error}. Check that the "
            f"folder can be written and that no other QGIS is using it, {AGAIN}"
        ) from error
    raise QgsProcessingException(
        "The engine needs Python {}.{} or later. ".format(*base_python.OLDEST)
        + f"{' '.join(faults) or 'None was found.'} Install one from python.org, {AGAIN}"
        " Or leave 'Python to install with' (PYTHON) empty, and tick 'Fetch a private Python if "
        "none will do' (FETCH_PYTHON)."
    )


def _install_with(base: Path, proxy: Proxy, scratch: Path, feedback: QgsProcessingFeedback) -> Path:
    environment = locate.private_environment()
    python, steps = locate.python_in(environment), QgsProcessingMultiStepFeedback(3, feedback)
    with session.all_paused(), _replacing(environment):
        feedback.setProgressText(f"Making a private environment with {base}")
        _require(base_python.make_environment(base, environment, scratch, feedback), proxy)
        _require(process.run([python, "-m", "ensurepip"], scratch, feedback), proxy)
        feedback.setProgressText("Downloading the engine's libraries")
        # By its path, never its name: a package of that name on PyPI would not be this one.
        command = [python, "-m", "pip", "install", *_PIP_OPTIONS, about.BUNDLED]
        pip = _PipProgress(environment, steps)
        done = process.run(
            command,
            scratch,
            feedback,
            lambda line: pip.hear(proxy.redacted(line)),
            pip.count_installed,
            proxy.variables,
        )
        _require(done, proxy)
        steps.setCurrentStep(2)
        client.call(python, ["compile"], scratch, steps)
        locate.ready_mark().write_text(about.version(), encoding="utf-8")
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


def _require(done: process.Finished, proxy: Proxy) -> None:
    if done.status:
        said = proxy.redacted(f"{done.output}\n{done.errors}")
        library = missing_build(said)
        raise _NoBuild(library) if library else QgsProcessingException(remedy(said))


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
