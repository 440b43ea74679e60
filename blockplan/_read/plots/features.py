"""A layer's fields, found by any of their usual headings."""

from collections.abc import Iterator, Sequence
from typing import Any

from blockplan._read.maps.layer import Layer
from blockplan._read.names import as_text
from blockplan._read.units import plain


def columns_of(layer: Layer, headings: Sequence[str]) -> Iterator[list[Any]]:
    """Those that are not empty, in the order of the headings, which are as `plain` gives them."""
    own = [plain(column) for column in layer.columns]
    found = [at for heading in headings for at, column in enumerate(own) if column == heading]
    rows = layer.rows() if found else []
    for at in found:
        if any(as_text(row[at]) for row in rows):
            yield [row[at] for row in rows]


def column_of(layer: Layer, headings: Sequence[str]) -> list[Any]:
    return next(columns_of(layer, headings), [None] * len(layer.shapes))
