"""Files appear whole or not at all.

A writer fills a draft in a hidden folder beside the target, so that it is on the same disk. When
all drafts are complete, each takes its target's place by a rename. A GeoPackage is instead
overwritten in one transaction, as a program may have it open: Windows would refuse the rename,
and elsewhere that program would go on with the old file.
"""

from __future__ import annotations

import logging
import os
import secrets
import shutil
import sqlite3
from contextlib import ExitStack, suppress
from pathlib import Path

from blockplan._errors import OutputError
from blockplan._write.package_tables import copy_database, is_database

_JOURNALS = ("-journal", "-wal")
_log = logging.getLogger(__name__)


def new_folder(parent: Path) -> Path:
    """A hidden folder with its parent's permissions.

    On Windows, what is renamed out of a folder from `mkdtemp` stays unreadable to others, and
    `mkdtemp` tries without end where it may not write.
    """
    (folder := parent / f".blockplan-{secrets.token_hex(8)}").mkdir()
    return folder


def check_target(path: Path, overwrite: bool, inputs: tuple[Path, ...] = ()) -> None:
    """Refuses a path that cannot or must not be written."""
    try:
        if path.exists():
            _check_existing(path, overwrite, inputs)
        if not path.parent.is_dir():
            raise OutputError(
                f"Cannot write {path}: there is no folder {path.parent}. Create it first."
            )
        # Only trying tells: permissions say little on Windows and on network drives.
        new_folder(path.resolve().parent).rmdir()
    except OSError as error:
        raise failure(path, error) from error


def _check_existing(path: Path, overwrite: bool, inputs: tuple[Path, ...]) -> None:
    if _is_among(path, inputs):
        raise OutputError(f"{path} is also an input. Give the output another name.")
    if not path.is_file():
        raise OutputError(f"{path} is a folder or a device. Give the name of a file.")
    if not overwrite:
        raise OutputError(
            f"{path} exists. Use --overwrite (in Python, overwrite=True), or another name."
        )
    if not os.access(path, os.W_OK):
        raise OutputError(f"{path} is read-only. Allow writing to it, or use another name.")


def _is_among(path: Path, inputs: tuple[Path, ...]) -> bool:
    return any(source.exists() and path.samefile(source) for source in inputs)


def failure(path: Path, error: Exception) -> OutputError:
    reason = (getattr(error, "strerror", None) or str(error)).rstrip(".")
    return OutputError(
        f"Cannot write {path}: {reason}. Nothing was changed. Check that the disk has room, that "
        "you may write there, and that no other program has the file open."
    )


class Drafts:
    """Files that replace their targets together, when the `with` block ends without an error.

    Each file is checked where it really lands, whatever was checked before the work.
    """

    def __init__(self, overwrite: bool, inputs: tuple[Path, ...] = ()) -> None:
        self._overwrite, self._inputs = overwrite, inputs
        self._folders: list[Path] = []
        self._stale: list[Path] = []
        self._stamps: dict[Path, tuple[int, ...] | None] = {}

    def __enter__(self) -> Drafts:
        return self

    def __exit__(self, error_type: type | None, *_: object) -> None:
        try:
            if error_type is None:
                self._publish()
        finally:
            for folder in self._folders:
                shutil.rmtree(folder, ignore_errors=True)

    def draft(self, target: Path) -> Path:
        """Where to write `target`. Files written beside the draft end up beside the target."""
        target = target.resolve()  # through a link, which stays a link
        folder = new_folder(target.parent)
        self._folders.append(folder)
        self._stamps.setdefault(target, _stamp(target))
        return folder / target.name

    def remove(self, target: Path) -> None:
        """Removes a file that would not fit the new ones, unless a draft replaces it."""
        if target.exists() and not _is_among(target, self._inputs):
            self._stale.append(target)  # of a link, only the link goes

    def _publish(self) -> None:
        moves: dict[Path, Path | None] = dict.fromkeys(self._stale)
        for folder in self._folders:
            moves |= {folder.parent / draft.name: draft for draft in sorted(folder.iterdir())}
        target = Path()
        try:
            spares = {}
            for target, draft in moves.items():
                spares[target] = self._prepare(target, draft, needs_spare=len(moves) > 1)
            for target in filter(moves.get, moves):
                self._check(target)
            with ExitStack() as undo:
                for target, draft in moves.items():
                    if draft is None:
                        target.unlink()
                    else:
                        _put(draft, target)
                    undo.callback(_restore, target, spares[target])
                undo.pop_all()
            _log.info("Wrote %s", ", ".join(path.name for path in filter(moves.get, moves)))
        except (OSError, sqlite3.Error) as error:
            raise failure(target, error) from error

    def _check(self, target: Path) -> None:
        if target.exists():
            _check_existing(target, self._overwrite, self._inputs)
        if target in self._stamps and _stamp(target) != self._stamps[target]:
            raise OutputError(
                f"Another program changed {target} while it was being written, so it was left "
                "as it is. Close it there, or write to another file."
            )

    def _prepare(self, target: Path, draft: Path | None, needs_spare: bool) -> Path | None:
        """Puts the draft on the disk, and keeps the old file in case a later rename fails."""
        if draft is not None:
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            with suppress(OSError):  # there may be no old file, or no modes on this disk
                shutil.copymode(target, draft)
        if not (needs_spare and target.exists()):
            return None
        self._folders.append(new_folder(target.parent))
        spare = self._folders[-1] / target.name
        if is_database(target):
            copy_database(target, spare)
            return spare
        try:
            spare.hardlink_to(target)
        except OSError:
            shutil.copy2(target, spare)
        return spare


def _stamp(path: Path) -> tuple[int, ...] | None:
    """Changes when the file does. SQLite keeps an edit that is under way in a file beside it."""
    if not path.exists():
        return None
    files = (Path(path.parent, path.name + end) for end in ("", *_JOURNALS))
    states = [file.stat() for file in files if file.exists() and file.stat().st_size]
    return tuple(number for state in states for number in (state.st_mtime_ns, state.st_size))


def _restore(target: Path, spare: Path | None) -> None:
    if spare is None:
        target.unlink()
    else:
        _put(spare, target)


def _put(new: Path, target: Path) -> None:
    if is_database(new) and is_database(target):
        copy_database(new, target)
    else:
        new.replace(target)
