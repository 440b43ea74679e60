"""The SQLite side of a GeoPackage, for what pyogrio cannot do: drop layers, and order them."""

import json
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from blockplan._errors import OutputError

RECORD = "blockplan"  # the table that says how the file was made, and which layers are ours
_SIGNATURE = b"SQLite format 3\0"
_REQUIRED = {"gpkg_contents", "gpkg_spatial_ref_sys"}
# The standard's and GDAL's tables with rows about a layer. The others refer to the last.
_CATALOGUES = (
    "gpkg_data_columns",
    "gpkg_extensions",
    "gpkg_metadata_reference",
    "gpkg_ogr_contents",
    "gpkg_geometry_columns",
    "gpkg_contents",
)


def users_layers(path: Path) -> list[str]:
    """The tables of an existing GeoPackage that blockplan did not write."""
    if not is_database(path):
        return []
    try:
        with closing(sqlite3.connect(path, timeout=1)) as database:
            database.execute("BEGIN IMMEDIATE")  # fails while another program saves to it
            tables = _tables(database)
            names = sorted(tables - _own_layers(database))
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            raise _in_use(path) from error
        raise OutputError(
            f"{path} cannot be read ({error}), so the layers in it cannot be kept. Close it in "
            "other programs, or write to another file."
        ) from error
    if tables and not tables >= _REQUIRED:
        raise cannot_keep(path)
    return names


def _in_use(path: Path) -> OutputError:
    return OutputError(
        f"{path} is open in another program, which holds a lock on it. Finish the edit there or "
        "close it, or write to another file."
    )


def cannot_keep(path: Path) -> OutputError:
    return OutputError(
        f"{path} is a database, but not a sound GeoPackage, so what is in it could not be kept. "
        "Write to another file, or delete it if it is of no use."
    )


def copy_users_layers(source: Path, draft: Path) -> None:
    """Starts the draft as a copy of an existing GeoPackage without blockplan's layers."""
    if not is_database(source):
        return
    with closing(sqlite3.connect(source)) as old:
        if not _tables(old):
            return
        with closing(sqlite3.connect(draft)) as new:
            old.backup(new)
            new.execute("PRAGMA journal_mode = DELETE")
            for name in _own_layers(new):
                _drop(new, name)
            new.commit()


def copy_database(source: Path, target: Path) -> None:
    """Copies in one transaction, so a program with the target open sees all of it or none."""

    def give_up_if_locked(status: int, _remaining: int, _pages: int) -> None:
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise _in_use(target)

    with (
        closing(sqlite3.connect(source)) as new,
        closing(sqlite3.connect(target, timeout=5)) as old,
    ):
        new.backup(old, progress=give_up_if_locked)


def finish(draft: Path, rows: dict[str, int]) -> None:
    """Puts `entities` first, and makes sure that all is there: GDAL can overlook a full disk."""
    with closing(sqlite3.connect(draft)) as database:
        for catalogue in ("gpkg_contents", "gpkg_geometry_columns"):
            # Both names are the standard's.
            first = f"SELECT min(rowid) - 1 FROM {catalogue}"  # nosec B608
            update = f"UPDATE {catalogue} SET rowid = ({first})"  # nosec B608
            database.execute(f"{update} WHERE table_name = 'entities'")
        database.commit()
        for name, count in rows.items():
            for table in [name] if name == RECORD else [name, f"rtree_{name}_geom"]:
                query = f"SELECT count(*) FROM {_quoted(table)}"  # nosec B608 # it is quoted
                if database.execute(query).fetchone()[0] < count:
                    raise OSError(f"the layer {name} is incomplete")


def tables_in(path: Path) -> set[str]:
    if not is_database(path):
        return set()
    with closing(sqlite3.connect(path)) as database:
        return _tables(database)


def is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_SIGNATURE)) == _SIGNATURE


def _tables(database: sqlite3.Connection) -> set[str]:
    query = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
    return {name for (name,) in database.execute(query)}


def _own_layers(database: sqlite3.Connection) -> set[str]:
    own = {"entities"}
    # Without a record that can be read, every other layer counts as the user's.
    with suppress(sqlite3.OperationalError, TypeError, ValueError):
        (listed,) = database.execute("SELECT value FROM blockplan WHERE key = 'layers'").fetchone()
        own |= {RECORD, *json.loads(listed)}
    return {name for name in _tables(database) if name.lower() in own}


def _drop(database: sqlite3.Connection, name: str) -> None:
    tables = _tables(database)
    database.execute(f"DROP TABLE {_quoted(name)}")
    if "gpkg_geometry_columns" in tables:
        query = "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?"
        for (column,) in database.execute(query, [name]).fetchall():
            database.execute(f"DROP TABLE IF EXISTS {_quoted(f'rtree_{name}_{column}')}")
    for catalogue in _CATALOGUES:
        if catalogue in tables:
            query = f"DELETE FROM {catalogue} WHERE table_name = ?"  # nosec B608 # a constant
            database.execute(query, [name])


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
