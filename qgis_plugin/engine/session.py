"""The engine, kept running between requests so that each is answered at once.

Requests and answers are lines of JSON on its pipes. It ends when its input closes, and so with QGIS
even if that crashes.
"""

from __future__ import annotations

import json
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt import sip
from qgis.PyQt.QtCore import (
    QMetaObject,
    QObject,
    QProcess,
    QProcessEnvironment,
    Qt,
    QThread,
    pyqtSlot,
)

from . import locate, process

Event = dict[str, Any]
LAST_EVENTS = ("done", "error")
_SESSIONS: weakref.WeakSet[Session] = weakref.WeakSet()


@dataclass
class _Request:
    body: dict[str, Any]
    hear: Callable[[Event], None]
    tries_left: int
    query: str | None


@contextmanager
def all_paused() -> Iterator[None]:
    """From any thread. Windows will not rename an environment while an engine runs from it."""

    def call(method: str) -> None:
        kinds = Qt.ConnectionType
        for one in [one for one in _SESSIONS if not sip.isdeleted(one)]:
            is_here = one.thread() == QThread.currentThread()
            kind = kinds.DirectConnection if is_here else kinds.BlockingQueuedConnection
            QMetaObject.invokeMethod(one, method, kind)

    call("pause")
    try:
        yield
    finally:
        call("resume")


class Session(QObject):
    def __init__(self, scratch: Path, parent: QObject) -> None:
        super().__init__(parent)
        _SESSIONS.add(self)
        self._scratch, self._is_paused = scratch, False
        self._child: QProcess | None = None
        self._current: _Request | None = None
        self._waiting: list[_Request] = []
        self._errors = ""

    @property
    def is_idle(self) -> bool:
        return self._current is None and not self._waiting

    def ask(
        self, task: str, hear: Callable[[Event], None], *, query: str | None = None, **details: Any
    ) -> None:
        """A `query` changes nothing. It replaces one of that name that still waits, and is asked
        again if the engine dies."""
        self._waiting = [one for one in self._waiting if not query or one.query != query]
        self._waiting.append(_Request({"task": task, **details}, hear, int(bool(query)), query))
        self._next()

    def stop_search(self) -> None:
        for request in self._waiting:
            request.body["is_stopped"] = True
        if self._child is not None:
            self._child.write(b'{"task": "stop"}\n')

    def close(self) -> None:
        self._current, self._waiting = None, []
        self._end_child()

    @pyqtSlot()
    def pause(self) -> None:
        """What it was doing is begun again afterwards."""
        self._is_paused = True
        self._waiting[:0], self._current = filter(None, [self._current]), None
        self._end_child()

    @pyqtSlot()
    def resume(self) -> None:
        self._is_paused = False
        self._next()

    def _end_child(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            child.blockSignals(True)
            child.closeWriteChannel()
            if not child.waitForFinished(2000):
                child.kill()
                child.waitForFinished(2000)

    def _next(self) -> None:
        if self._current is not None or self._is_paused or not self._waiting:
            return
        self._current = request = self._waiting.pop(0)
        if self._child is None:
            try:  # one of another version would fail in ways that tell the user nothing
                python = locate.engine_python(self._scratch, QgsProcessingFeedback())
            except QgsProcessingException as error:
                self._tell({"event": "error", "message": str(error)})
                return
            self._start(python)
        if self._child is not None and self._current is request:  # it may have failed to start
            self._child.write(json.dumps(request.body).encode() + b"\n")

    def _start(self, python: Path) -> None:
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
        child.start(str(python), ["-m", "blockplan._service"])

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
