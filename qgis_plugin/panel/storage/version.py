"""A result at one moment: the engine's files, with the plan that they were judged by.

A version lies in the scratch folder and never changes. The shelf copies it to the result's name.
"""

from __future__ import annotations

import json
import secrets
import shutil
import sqlite3
import zlib
from contextlib import closing
from pathlib import Path
from typing import Any

from ...canvas.plan_layers import TITLES
from .plan_copy import PlanCopy

Facts = dict[str, Any]


def files_of(result: Path) -> list[Path]:
    """Its GeoPackage, its heat map and its map of ratings."""
    rasters = (result.with_name(f"{result.stem} {kind}.tif") for kind in ("crowding", "ratings"))
    return [result, *rasters]


def new_file(scratch: Path, name: str) -> Path:
    (folder := scratch / secrets.token_hex(4)).mkdir()
    return folder / f"{name}.gpkg"


class Version:
    """Raises sqlite3.Error or ValueError for a file that is no result."""

    def __init__(self, file: Path, plan: PlanCopy | None = None) -> None:
        self.file, self.plan = file, plan
        with closing(sqlite3.connect(file)) as database:
            ((text,),) = database.execute("SELECT value FROM blockplan WHERE key = 'result'")
            self.facts: Facts = json.loads(text)
            self.names = [name for (name,) in database.execute("SELECT name FROM entities")]
            kept = _kept(database)
        note = json.loads(kept.pop("note", "{}"))
        self.stamp: str = note.get("stamp", "")
        self.before: Facts | None = note.get("before")  # the figures without its edits
        self.is_edited: bool = note.get("is_edited", False)
        if plan is None and note:  # release 1.1 kept none
            files = {role: file.with_name(f"{TITLES[role]}.gpkg") for role in kept}
            for role, copy in files.items():
                copy.write_bytes(zlib.decompress(kept[role]))
            self.plan = PlanCopy._make([*note["plan"], {r: str(one) for r, one in files.items()}])

    @classmethod
    def of_stored(cls, stored: Path, scratch: Path) -> Version:
        with closing(sqlite3.connect(stored)) as database:  # takes in any "-wal" file beside it
            database.execute("SELECT count(*) FROM sqlite_master")
            with closing(sqlite3.connect(file := new_file(scratch, stored.stem))) as copy:
                database.backup(copy)
                copy.execute("PRAGMA journal_mode = DELETE")
        for source, target in zip(files_of(stored)[1:], files_of(file)[1:]):
            if source.exists():
                shutil.copyfile(source, target)
        return cls(file)

    @classmethod
    def of_new(
        cls, file: Path, plan: PlanCopy, is_edited: bool = False, before: Facts | None = None
    ) -> Version:
        """Of a file that the engine has just written."""
        note = {
            "stamp": secrets.token_hex(8),
            "plan": plan[:3],
            "is_edited": is_edited,
            "before": before,
        }
        layers = [(role, zlib.compress(Path(f).read_bytes())) for role, f in plan.files.items()]
        try:
            with closing(sqlite3.connect(file)) as database, database:
                database.execute("CREATE TABLE blockplan_panel (key TEXT PRIMARY KEY, value BLOB)")
                rows = [("note", json.dumps(note).encode()), *layers]
                database.executemany("INSERT INTO blockplan_panel VALUES (?, ?)", rows)
        except sqlite3.Error as error:
            raise OSError(f"{file} cannot be written: {error}") from error
        return cls(file, plan)

    def copy_to(self, target: Path) -> None:
        """All is copied before anything is replaced."""
        if (log := Path(f"{target}-wal")).exists() and log.stat().st_size:
            raise OSError(f"{target} is being edited elsewhere. Close it there, and try again.")
        target.parent.mkdir(parents=True, exist_ok=True)
        pairs = dict(zip(files_of(target), files_of(self.file)))
        drafts = {to: to.with_name(f".{to.name}.part") for to, own in pairs.items() if own.exists()}
        try:
            for file, draft in drafts.items():
                shutil.copyfile(pairs[file], draft)
            for file in pairs:
                if file in drafts:
                    drafts[file].replace(file)
                else:
                    file.unlink(missing_ok=True)
        finally:
            for draft in drafts.values():
                draft.unlink(missing_ok=True)


def _kept(database: sqlite3.Connection) -> dict[str, Any]:
    if not database.execute(
        "SELECT 1 FROM sqlite_master WHERE name = 'blockplan_panel'"
    ).fetchone():
        return {}
    return dict(database.execute("SELECT key, value FROM blockplan_panel"))
