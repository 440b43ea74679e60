"""Calls a command of the engine, and passes its progress and messages on to QGIS."""

from __future__ import annotations

import json
import re
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingException, QgsProcessingFeedback

from . import process

STAGES = {
    "compiling": "Compiling the search. This happens once, and takes about a minute",
    "searching": "Searching",
    "finishing": "Scoring and writing the result",
}
_COMPILING_SECONDS = 20  # the engine cannot tell how far it is, so the bar is half way by then
_NEWS_SECONDS = 1


def call(
    python: Path, words: Sequence[str], scratch: Path, feedback: QgsProcessingFeedback
) -> dict[str, Any]:
    """What the command prints as JSON. Without that, a failure raises the engine's own message."""
    listener = _Listener(scratch, feedback)
    line = [python, "-m", "blockplan", words[0], "--progress=json", *words[1:]]
    done = process.run(line, scratch, feedback, listener.hear, listener.creep)
    facts = _parsed(done.output)
    for key in {"problems", "warnings"} & set(facts):
        facts[key] = list(map(listener.without_folders, facts[key]))
    # The problems that check finds are its answer, and so are the broken rules that score finds.
    errors = listener.errors[len(facts.get("problems", ())) :]
    if errors or (done.status and not facts):
        raise QgsProcessingException("\n".join(errors) or _unexplained(done))
    return facts


def _parsed(line: str) -> dict[str, Any]:
    try:
        value = json.loads(line)
    except ValueError:
        return {}
    return value if isinstance(value, dict) else {}


def _unexplained(done: process.Finished) -> str:
    said = "\n".join(line for line in done.errors.splitlines() if not _parsed(line))
    if usage := re.search(r"^Error: (.*)", said, re.MULTILINE):
        return usage[1]
    return (
        f"The engine stopped unexpectedly, with status {done.status}. If memory ran out, use "
        "larger blocks. Otherwise run Set up the engine with 'Install again' ticked.\n"
        + process.last_lines(said)
    )


class _Listener:
    def __init__(self, scratch: Path, feedback: QgsProcessingFeedback) -> None:
        self.errors: list[str] = []
        self._feedback = feedback
        self._copies = re.compile(
            r"[/\\]".join(map(re.escape, [*scratch.as_posix().split("/"), ""])) + r"\d+[/\\]"
        )
        self._stage, self._stage_began = "", 0.0
        self._best, self._best_told = "", 0.0

    def hear(self, line: str) -> None:
        event = _parsed(line)
        kind, message = event.get("event"), self.without_folders(event.get("message", ""))
        if kind == "error":
            self.errors.append(message)
        elif kind == "warning":
            self._feedback.pushWarning(message)
        elif kind == "progress":
            self._progress(event["stage"], event["fraction"], event.get("best"))

    def without_folders(self, message: str) -> str:
        """Of the copies, which the user knows by their layers' names."""
        return self._copies.sub("", message)

    def creep(self) -> None:
        if self._stage == "compiling":
            seconds = time.monotonic() - self._stage_began
            self._feedback.setProgress(100 * seconds / (seconds + _COMPILING_SECONDS))

    def _progress(self, stage: str, fraction: float, best: float | None) -> None:
        now, is_new_stage = time.monotonic(), stage != self._stage
        news = f"Best score so far: {best:,.1f}" if best else self._best
        if news != self._best and (is_new_stage or now - self._best_told >= _NEWS_SECONDS):
            self._best, self._best_told = news, now
            self._feedback.pushInfo(news)
        if is_new_stage:
            self._stage, self._stage_began = stage, now
            self._feedback.setProgressText(STAGES.get(stage, stage))
        self._feedback.setProgress(2 + 93 * fraction)
