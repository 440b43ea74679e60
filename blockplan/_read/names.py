"""Names as people type them, and finding the one that they meant."""

import difflib
import numbers
import re
import unicodedata
from collections.abc import Iterable

MISSPELT = 0.8  # difflib's likeness from which a word is taken for a slip: about a letter in five
_CUT_NAME_BYTES = 250  # a Shapefile keeps 254, less a split character
_LOOKALIKES = str.maketrans("‘’‚ʼ´`“”„‐‑–—−", "''''''\"\"\"-----")
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]")


def as_text(value: object) -> str:
    """A cell as trimmed text. The number 1980.0 is the name 1980."""
    if value is None or (isinstance(value, float) and value != value):
        return ""
    if isinstance(value, numbers.Real) and not isinstance(value, bool | numbers.Integral):
        return str(value).removesuffix(".0")
    text = str(value)
    if text.isascii() and text.isprintable():  # a short cut, for matrices of 250,000 cells
        return text.strip()
    text = _INVISIBLE.sub("", unicodedata.normalize("NFC", text))
    return re.sub(r"\s*[\r\n\t\v\f\u00a0]\s*", " ", text).strip()


def folded(value: object) -> str:
    """A key for comparing names. It ignores case, spacing, and the kind of quote or dash."""
    return " ".join(as_text(value).translate(_LOOKALIKES).casefold().split())


def suggestion(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str:
    """A sentence that offers the nearest choice, with a space before it; or nothing."""
    by_key = {folded(choice): choice for choice in sorted(choices)}
    nearest = difflib.get_close_matches(folded(word), by_key, n=1, cutoff=cutoff)
    return f" Did you mean '{by_key[nearest[0]]}'?" if nearest else ""


class Names:
    """Finds a name's position: exactly, or else by its folded form if only one name has that."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(names)
        self._exact = {name: position for position, name in enumerate(self.names)}
        self._folded: dict[str, int | None] = {}
        self._hints: dict[str, str] = {}
        for name, position in self._exact.items():
            key = folded(name)
            self._folded[key] = None if key in self._folded else position

    def find(self, value: object) -> int | None:
        if isinstance(value, str) and value in self._exact:
            return self._exact[value]
        return self._exact.get(as_text(value), self._folded.get(folded(value)))

    def find_cut(self, name: str) -> int | None:
        """Also by its beginning, if it is so long that a format may have cut it."""
        if len(name.encode()) >= _CUT_NAME_BYTES and name not in self._exact:
            longer = [i for i, whole in enumerate(self.names) if whole.startswith(name)]
            return longer[0] if len(longer) == 1 else None
        return self.find(name)

    def unknown(self, value: object) -> str:
        """The sentences for a name that was not found."""
        name = as_text(value)
        if name not in self._hints:
            self._hints[name] = suggestion(name, self.names) or " Add it there, or remove it here."
        return f"'{name}' is not in the programme.{self._hints[name]}"
