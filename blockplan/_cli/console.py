"""What commands say: results on standard output, all else on standard error."""

import io
import json
import logging
import sys
from collections.abc import Iterable
from typing import Any

import click

_STYLE = "blockplan.progress"


def use_utf8() -> None:
    """Names must survive a pipe, whose encoding on Windows is a legacy code page."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def set_style(context: click.Context, _option: click.Parameter, style: str) -> None:
    context.meta[_STYLE] = style


def style() -> str:
    """The value of --progress."""
    return str(click.get_current_context().meta.get(_STYLE, "bar"))


class _LogHandler(logging.Handler):
    def __init__(self, as_events: bool) -> None:
        super().__init__()
        self._as_events = as_events

    def emit(self, record: logging.LogRecord) -> None:
        if self._as_events:
            event("log", message=record.getMessage())
        else:
            click.echo(f"{record.relativeCreated / 1000:6.2f} s  {record.getMessage()}", err=True)


def show_log(context: click.Context, _option: click.Parameter, is_wanted: bool) -> None:
    if is_wanted:
        logger, handler = logging.getLogger("blockplan"), _LogHandler(style() == "json")
        logger.setLevel(logging.DEBUG)
        logger.addHandler(handler)
        context.call_on_close(lambda: logger.removeHandler(handler))


def event(kind: str, **details: Any) -> None:
    """One line of JSON for a program that follows the run."""
    click.echo(json.dumps({"event": kind, **details}), err=True)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        _say("warning", message)


def error(message: str) -> None:
    _say("error", message)


def answer(as_json: bool, facts: dict[str, Any], summary: str) -> None:
    click.echo(json.dumps(facts, allow_nan=False) if as_json else summary)


def _say(kind: str, message: str) -> None:
    if style() == "json":
        event(kind, message=message)
    else:
        click.echo(f"{kind.capitalize()}: {message}", err=True)
