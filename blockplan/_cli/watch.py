"""Follows a search for the user: the progress bar, and Ctrl-C."""

import signal
import threading
from typing import Any

import click
from tqdm import tqdm

from blockplan._cli import console
from blockplan._model.progress import Progress

COMPILING = "Compiling the search. This happens once, and takes about half a minute."


class Watch:
    def __init__(self) -> None:
        self._bar: Any = None
        self._former_handler: Any = None
        self._is_stopping = self._has_told = False

    def __enter__(self) -> "Watch":
        return self

    def __exit__(self, *_: object) -> None:
        self._close_bar()
        if self._former_handler is not None:
            signal.signal(signal.SIGINT, self._former_handler)

    def should_stop(self) -> bool:
        return self._is_stopping

    def show(self, progress: Progress) -> None:
        if progress.stage == "searching":
            self._catch_interrupt()
        if console.style() == "json":
            console.event("progress", **vars(progress))
        elif console.style() == "none":
            return
        elif progress.stage == "compiling":
            if not self._has_told:
                click.echo(COMPILING, err=True)
            self._has_told = True
        elif progress.stage == "searching":
            self._move_bar(progress)
        else:
            self._close_bar()

    def _move_bar(self, progress: Progress) -> None:
        if self._bar is None:
            layout = "Searching {percentage:3.0f}% |{bar}| {elapsed}{postfix}"
            self._bar = tqdm(total=1, bar_format=layout, leave=False, disable=None)
        self._bar.n = progress.fraction
        self._bar.set_postfix_str(f"best {progress.best:,.1f}" if progress.best else "")

    def _close_bar(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _catch_interrupt(self) -> None:
        """Until the search begins there is nothing to save, and Ctrl-C just ends the command."""
        if self._former_handler is None and threading.current_thread() is threading.main_thread():
            self._former_handler = signal.signal(signal.SIGINT, self._on_interrupt)

    def _on_interrupt(self, *_: object) -> None:
        if self._is_stopping:
            raise KeyboardInterrupt
        self._is_stopping = True
