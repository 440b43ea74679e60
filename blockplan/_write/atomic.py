"""Files appear whole or not at all.

A writer fills a draft in a hidden folder beside the target, so that it is on the same disk. When
all drafts are complete, each takes its target's place by a rename.
"""

from __future__ import annotations

import os
import shutil
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

from blockplan._errors import OutputError

_PREFIX = ".blockplan-"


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
        Path(tempfile.mkdtemp(prefix=_PREFIX, dir=path.resolve().parent)).rmdir()
    except OSError as error:
        raise failure(path, error) from error


def _check_existing(path: Path, overwrite: bool, inputs: tuple[Path, ...]) -> None:
    if any(source.exists() and path.samefile(source) for source in inputs):
        raise OutputError(f"{path} is also an input. Give the output another name.")
    if not path.is_file():
        raise OutputError(f"{path} is a folder or a device. Give the name of a file.")
    if not overwrite:
        raise OutputError(
            f"{path} exists. Use --overwrite (in Python, overwrite=True), or another name."
        )
    if not os.access(path, os.W_OK):
        raise OutputError(f"{path} is read-only. Allow writing to it, or use another name.")


def failure(path: Path, error: Exception) -> OutputError:
    reason = (getattr(error, "strerror", None) or str(error)).rstrip(".")
    return OutputError(
        f"Cannot write {path}: {reason}. Nothing was changed. Check that the disk has room, that "
        "you may write there, and that no other program has the file open."
    )


class Drafts:
    """Files that replace their targets together, when the `with` block ends without an error."""

    def __init__(self) -> None:
        self._folders: list[Path] = []
        self._stale: list[Path] = []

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
        folder = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=target.parent))
        self._folders.append(folder)
        return folder / target.name

    def remove(self, target: Path) -> None:
        """Removes a file that would not fit the new ones, unless a draft replaces it."""
        self._stale.append(target.resolve())

    def _publish(self) -> None:
        moves: dict[Path, Path | None] = dict.fromkeys(filter(Path.exists, self._stale))
        for folder in self._folders:
            moves |= {folder.parent / draft.name: draft for draft in sorted(folder.iterdir())}
        target = Path()
        try:
            spares = {}
            for target, draft in moves.items():
                spares[target] = self._prepare(target, draft, needs_spare=len(moves) > 1)
            with ExitStack() as undo:
                for target, draft in moves.items():
                    if draft is None:
                        target.unlink()
                    else:
                        draft.replace(target)
                    undo.callback(_restore, target, spares[target])
                undo.pop_all()
        except OSError as error:
            raise failure(target, error) from error

    def _prepare(self, target: Path, draft: Path | None, needs_spare: bool) -> Path | None:
        """Puts the draft on the disk, and keeps the old file in case a later rename fails."""
        if draft is not None:
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            with suppress(OSError):  # there may be no old file, or no modes on this disk
                shutil.copymode(target, draft)
        if not (needs_spare and target.exists()):
            return None
        spare = self.draft(target)
        try:
            spare.hardlink_to(target)
        except OSError:
            shutil.copy2(target, spare)
        return spare


def _restore(target: Path, spare: Path | None) -> None:
    if spare is None:
        target.unlink()
    else:
        spare.replace(target)
