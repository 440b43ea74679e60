"""What reading turns up, gathered so that all problems can be told at once."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from blockplan._errors import InputError
from blockplan._model.wording import as_one_message

_log = logging.getLogger(__name__)


@dataclass
class Log:
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)

    def problem(self, message: str) -> None:
        self.problems.append(message)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def record(self, *paths: Path) -> None:
        for path in paths:
            if path not in self.inputs:
                _log.debug("Reading %s", path)
                self.inputs.append(path)

    @contextmanager
    def carrying_on(self) -> Iterator[None]:
        """Notes an InputError and goes on after the block."""
        try:
            yield
        except InputError as error:
            self.problem(str(error))

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(as_one_message(self.problems))


@contextmanager
def unreadable_as_error(label: str, kind: str) -> Iterator[None]:
    """Around a library's parser, which may raise anything at a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except OSError as error:
        raise InputError(f"{label} cannot be read: {error.strerror or error}.") from error
    except Exception as error:
        raise InputError(
            f"{label} cannot be read as {kind} ({error}). Save or export it again."
        ) from error
