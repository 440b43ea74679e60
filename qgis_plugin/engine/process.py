"""Runs a child process that can be followed and cancelled."""

from __future__ import annotations

import os
import queue
import signal
import subprocess  # nosec B404 # the engine must run outside QGIS
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from qgis.core import QgsProcessingException, QgsProcessingFeedback

# QGIS points these at its own Python, GDAL and PROJ, which the engine's must not meet.
_NOT_INHERITED = ("PYTHON", "__PYVENV", "PROJ_LIB", "PROJ_DATA", "GDAL_", "OGR_", "CPL_")
_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Finished:
    status: int
    output: str
    errors: str


def run(
    command: Sequence[Any],
    scratch: Path,
    feedback: QgsProcessingFeedback,
    on_line: Callable[[str], None] = lambda line: None,
    on_quiet: Callable[[], None] = lambda: None,
    variables: dict[str, str] | None = None,
) -> Finished:
    """Runs in `scratch`, which also gets the temporary files. `on_line` hears both pipes.

    Raises OSError if the program cannot be started, and QgsProcessingException on Cancel.
    """
    child = _start([str(word) for word in command], scratch, variables or {})
    lines: queue.Queue[tuple[Any, str | None]] = queue.Queue()
    heard: dict[Any, list[str]] = {child.stdout: [], child.stderr: []}
    for pipe in heard:
        threading.Thread(target=_drain, args=(pipe, lines), daemon=True).start()
    open_pipes = len(heard)
    try:
        while open_pipes:
            stop_if_cancelled(feedback)
            try:
                pipe, line = lines.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                on_quiet()
                continue
            if line is None:
                open_pipes -= 1
            else:
                heard[pipe].append(line)
                on_line(line)
    except BaseException:
        _kill(child)
        raise
    finally:
        child.wait()
    return Finished(child.returncode, *("\n".join(text) for text in heard.values()))


def stop_if_cancelled(feedback: QgsProcessingFeedback) -> None:
    if feedback.isCanceled():
        raise QgsProcessingException("Cancelled.")


def last_lines(text: str) -> str:
    return "\n".join(text.strip().splitlines()[-8:])


def environment(scratch: Path) -> dict[str, str]:
    variables = {k: v for k, v in os.environ.items() if not k.upper().startswith(_NOT_INHERITED)}
    for name in ("SSL_CERT_FILE", "SSL_CERT_DIR"):
        # QGIS for Windows names its own certificates, with which uv would ignore a company's.
        root = variables.get("OSGEO4W_ROOT")
        if root and Path(variables.get(name, "")).is_relative_to(root):
            del variables[name]
    variables.update(dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(scratch)))
    variables.update(PYTHONUTF8="1", PYTHONUNBUFFERED="1")
    return variables


def _start(command: list[str], scratch: Path, variables: dict[str, str]) -> subprocess.Popen[str]:
    return subprocess.Popen(  # nosec B603 # a list of words, and no shell
        command,
        cwd=scratch,
        env={**environment(scratch), **variables},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        start_new_session=sys.platform != "win32",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _drain(pipe: IO[str], lines: queue.Queue[tuple[Any, str | None]]) -> None:
    with pipe:
        for line in pipe:
            lines.put((pipe, line.rstrip("\n")))
    lines.put((pipe, None))


def _kill(child: subprocess.Popen[str]) -> None:
    """With its own children, such as pip's. On Windows, a venv's launcher takes them with it."""
    with suppress(OSError):
        if sys.platform == "win32":
            child.kill()
        else:
            os.killpg(child.pid, signal.SIGKILL)
