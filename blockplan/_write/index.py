"""The index of stands by name."""

import re
import unicodedata
from collections.abc import Sequence


def by_name(names: Sequence[str]) -> list[int]:
    """Positions in the order of a catalogue: Ärzte comes before Bar 2, and that before bar 10."""
    return sorted(range(len(names)), key=lambda position: _key(names[position]))


def _key(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), plain)
