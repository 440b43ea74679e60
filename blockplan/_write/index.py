"""The index of stands by name."""

import re
import unicodedata
from collections.abc import Sequence

from blockplan._model.brief import Site
from blockplan._model.layout import Layout
from blockplan._model.stands import Number


def by_name(names: Sequence[str]) -> list[int]:
    """Positions in the order of a catalogue: Ärzte comes before Bar 2, and that before bar 10."""
    return sorted(range(len(names)), key=lambda position: _key(names[position]))


def _key(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), plain)


def numbers_of(site: Site, layout: Layout) -> list[Number]:
    """Each entity's stand or room. None at all where a layout has neither."""
    if site.building and layout.allocation:
        return [Number.of(site.plots[plot].name) for plot in layout.allocation.plots]
    return [stand.number for stand in layout.stands]
