"""The `where` filter. SQLite evaluates it, so that it means the same for every format."""

import re
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from typing import Any

from blockplan._errors import InputError
from blockplan._model.wording import listed
from blockplan._read.names import Names, as_text, suggestion
from blockplan._read.source import Source

_TOKEN = re.compile(r"""'(?:[^']|'')*'|"((?:[^"]|"")*)"|\b([^\W\d][\w:]*)(?![\w:]|\s*\()""")
_KEYWORDS = re.compile(
    "(?i)and|or|not|in|is|null|like|glob|between|true|false|escape|case|when|then|else|end"
    "|as|text|real|integer"
)
# A column is read as numbers if it is beside <, >, arithmetic, or = with a number.
_EQUALS = r"(?:==?|<>|!=|\bis\b(?:\s+not\b)?)"
_NUMBER_AFTER = re.compile(
    rf"(?i)\s*(?:<(?!>)|[->+*/%]|(?:not\s+)?between\b"
    rf"|(?:{_EQUALS}|(?:not\s+)?in\b)[\s(]*(?:[-+.\d]|true\b|false\b))"
)
_NUMBER_BEFORE = re.compile(rf"(?i)(?:<=?|(?<!<)>=?|[-+*/%]|\bbetween|[\d.]\s*{_EQUALS})[\s(]*$")
_ALLOWED = (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION)


def matching_rows(
    source: Source, columns: Sequence[str], rows: Sequence[Sequence[Any]]
) -> list[int]:
    """The positions of the rows that pass the source's filter. That none does is an error."""
    where = source.options["where"]
    condition, used = _with_plain_columns(source, columns)
    with closing(sqlite3.connect(":memory:")) as database:
        # Each column is stored as numbers (n) and as in its file (c), where '12.10' is not '12.1'.
        fields = "".join(f", n{c} NUMERIC, c{c} {_affinity(rows, c)}" for c in used)
        database.execute(f"CREATE TABLE features (position{fields})")
        database.executemany(
            f"INSERT INTO features VALUES (?{', ?, ?' * len(used)})",  # nosec B608 # no user text
            ([i, *(_stored(row[c]) for c in used for _ in "nc")] for i, row in enumerate(rows)),
        )
        database.set_authorizer(lambda action, *_: 0 if action in _ALLOWED else sqlite3.SQLITE_DENY)
        try:
            # The filter is SQL by design. It can only read this copy of the user's own table.
            query = f"SELECT position FROM features WHERE ({condition})"  # nosec B608
            found = database.execute(query).fetchall()
        except (sqlite3.Error, ValueError) as error:
            raise InputError(
                f'{source.label}: the filter "{where}" cannot be understood ({error}). '
                "Write it like kind = 'lake' AND depth > 2."
            ) from error
    if not found:
        values = sorted({as_text(row[used[0]]) for row in rows} - {""}) if used else []
        hint = f" The column '{columns[used[0]]}' holds {listed(values)}." if values else ""
        raise InputError(f'{source.label}: nothing passes the filter "{where}".{hint}')
    return [position for (position,) in found]


def _with_plain_columns(source: Source, columns: Sequence[str]) -> tuple[str, list[int]]:
    """Renames the columns, since SQLite takes a misspelt "column" for a piece of text."""
    names, used = Names(columns), []

    def rename(token: re.Match[str]) -> str:
        quoted, bare = token.groups()
        if bare and bare.lower() == "ilike":
            return "LIKE"
        if (quoted is None and bare is None) or (bare and _KEYWORDS.fullmatch(bare)):
            return token[0]
        name = bare or quoted.replace('""', '"')
        column = names.find(name)
        if column is None:
            raise InputError(
                f"{source.label} has no column '{name}' to filter by.{suggestion(name, columns)} "
                f"Its columns are {listed(columns) or 'none'}. Text goes in single quotes."
            )
        used.append(column)
        before, after = token.string[: token.start()], token.string[token.end() :]
        is_number = _NUMBER_BEFORE.search(before) or _NUMBER_AFTER.match(after)
        return f"{'n' if is_number else 'c'}{column}"

    return _TOKEN.sub(rename, source.options["where"]), list(dict.fromkeys(used))


def _affinity(rows: Sequence[Sequence[Any]], column: int) -> str:
    return "TEXT" if any(isinstance(row[column], str) for row in rows) else "NUMERIC"


def _stored(value: Any) -> Any:
    return value if isinstance(value, bool) else as_text(value) or None
