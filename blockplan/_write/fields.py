"""Users' column names and values, made safe for the formats' limits."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def unique_names(
    names: Iterable[str], taken: Iterable[str] = (), limit: int | None = None
) -> list[str]:
    """Names of at most `limit` bytes that differ by more than case. A clash gets _2, _3, ..."""
    names = list(names)
    used = {name.casefold() for name in taken}
    # A name that can stay as it is has the first claim to it.
    claimed = {name.casefold() for name in names}
    result = []
    for name in names:
        for candidate in _candidates(name, limit):
            key = candidate.casefold()
            if key not in used and (candidate == name or key not in claimed):
                break
        used.add(key)
        result.append(candidate)
    return result


def _candidates(name: str, limit: int | None) -> Iterator[str]:
    for suffix in itertools.chain([""], (f"_{number}" for number in itertools.count(2))):
        yield (name if limit is None else shortened(name, limit - len(suffix))) + suffix


def shortened(text: str, limit: int) -> str:
    """At most `limit` bytes of UTF-8, without splitting a character."""
    return text.encode()[:limit].decode(errors="ignore")


def printable(text: str) -> str:
    """Without the control characters that XML, and so KML and xlsx, cannot hold."""
    return _NOT_XML.sub(" ", text)


def storable(column: pd.Series) -> pd.Series:
    """Numbers and booleans stay so. Dates, lists and mixtures become text."""
    column = column.infer_objects()
    if pd.api.types.is_float_dtype(column):
        return column.astype(float).replace([np.inf, -np.inf], np.nan)
    if pd.api.types.is_integer_dtype(column) or pd.api.types.is_bool_dtype(column):
        return column
    if pd.api.types.is_datetime64_any_dtype(column):
        column = column.astype("string")  # which leaves out the time where it is always midnight
    texts = [None if pd.isna(value) is True else str(value) for value in column]
    return pd.Series(texts, index=column.index, dtype=object)


def records(layer: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows without their geometry, in Python's own types, with None for a gap."""
    table = pd.DataFrame(layer.drop(columns="geometry")).astype(object)
    return table.where(table.notna(), None).to_dict("records")
