"""The engine, kept running between requests so that each is answered at once.

Requests and answers are lines of JSON on its pipes. It ends when its input closes, and so with QGIS
even if that crashes.
"""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from qgis.PyQt.QtCore import QObject, QProcess, QProcessEnvironment

from . import process

Event = dict[str, Any]
LAST_EVENTS = ("done", "error")


@dataclass
class _Request:
    body: dict[str, Any]
    hear: Callable[[Event], None]
    tries_left: int


class Session(QObject):
    def __init__(self, find_python: Callable[[], Path], scratch: Path, parent: QObject) -> None:
        super().__init__(parent)
        self._find_python, self._scratch = find_python, scratch
        self._child: QProcess | None = None
        self._current: _Request | None = None
        self._waiting: list[_Request] = []
        self._errors = ""

    @property
    def is_idle(self) -> bool:
        return self._current is None and not self._waiting

    def ask(
        self, task: str, hear: Callable[[Event], None], *, is_query: bool = False, **details: Any
    ) -> None:
        """A query changes nothing. It replaces one of its kind that still waits, and is asked
        again if the engine dies."""
        if is_query:
            self._waiting = [one for one in self._waiting if one.body["task"] != task]
        self._waiting.append(_Request({"task": task, **details}, hear, int(is_query)))
        self._next()

    def stop_search(self) -> None:
        for request in self._waiting:
            request.body["is_stopped"] = True
        if self._child is not None:
            self._child.write(b'{"task": "stop"}\n')

    def close(self) -> None:
        child, self._child, self._current, self._waiting = self._child, None, None, []
        if child is not None:
            child.blockSignals(True)
            child.closeWriteChannel()
            if not child.waitForFinished(2000):
                child.kill()
                child.waitForFinished(2000)

    def _next(self) -> None:
        if self._current is not None or not self._waiting:
            return
        self._current = request = self._waiting.pop(0)
        if self._child is None:
            self._start()
        if self._child is not None and self._current is request:  # it may have failed to start
            self._child.write(json.dumps(request.body).encode() + b"\n")

    def _start(self) -> None:
        self._child, self._errors = (child := QProcess(self)), ""
        variables = QProcessEnvironment()
        for name, value in process.environment(self._scratch).items():
            variables.insert(name, value)
        child.setProcessEnvironment(variables)
        child.setWorkingDirectory(str(self._scratch))
        child.readyReadStandardOutput.connect(lambda: self._read(child))
        child.readyReadStandardError.connect(lambda: self._note_errors(child))
        child.finished.connect(lambda *_: self._bury(child))
        child.errorOccurred.connect(
            lambda error: (
                self._bury(child) if error == QProcess.ProcessError.FailedToStart else None
            )
        )
        child.start(str(self._find_python()), ["-m", "blockplan._service"])

    def _note_errors(self, child: QProcess) -> None:
        said = bytes(child.readAllStandardError()).decode("utf-8", "replace")
        self._errors = (self._errors + said)[-4000:]

    def _read(self, child: QProcess) -> None:
        while child.canReadLine():
            self._tell(json.loads(bytes(child.readLine())))

    def _tell(self, event: Event) -> None:
        request = self._current
        if event["event"] in LAST_EVENTS:
            self._current = None
        try:
            if request is not None:
                request.hear(event)
        finally:
            self._next()

    def _bury(self, child: QProcess) -> None:
        child.deleteLater()
        if child is not self._child:
            return
        self._child, request = None, self._current
        if request is not None and request.tries_left:
            request.tries_left -= 1
            self._current = None
            self._waiting.insert(0, request)
            self._next()
            return
        message = (
            "The engine stopped unexpectedly, and starts again with your next step. If that "
            "recurs, use larger blocks, or run Set up the engine with 'Install again'.\n"
        )
        self._tell({"event": "error", "message": message + process.last_lines(self._errors)})
