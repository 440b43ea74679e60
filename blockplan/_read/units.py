"""Units of length and area, by their usual spellings."""

import re
import unicodedata

FOOT = 0.3048


def _spelt(sizes: dict[float, str]) -> dict[str, float]:
    return {word: size for size, words in sizes.items() for word in words.split()}


LENGTHS = _spelt(
    {
        1.0: "m metre metres meter meters",
        0.01: "cm centimetres centimeters",
        0.001: "mm millimetres millimeters",
        1000.0: "km kilometres kilometers",
        FOOT: "ft foot feet",
        1200 / 3937: "usft ftus",
        FOOT / 12: "in inch inches",
        FOOT * 3: "yd yard yards",
    }
)
AREAS = _spelt(
    {
        1.0: "m2 sqm qm sqmetres sqmeters squaremetre squaremetres squaremeter squaremeters",
        1e4: "ha hectare hectares hektar",
        1e6: "km2 sqkm",
        FOOT**2: "ft2 sqft sf sqfeet squarefoot squarefeet",
        (3 * FOOT) ** 2: "yd2 sqyd squareyards",
        43_560 * FOOT**2: "ac acre acres",
    }
)


def plain(text: str) -> str:
    """Lower-case letters and digits alone: 'Sq. Ft' is 'sqft', and 'm²' is 'm2'."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def split_unit(heading: str, units: dict[str, float]) -> tuple[str, str]:
    """A heading's plain stem, and the unit or bracketed note after it: 'Area (ha)', 'area_ha'."""
    if bracketed := re.fullmatch(r"(.+?)[(\[](.*)[)\]]\W*", heading):
        return plain(bracketed[1]), plain(re.sub(r"(?i)^\s*in\s+", "", bracketed[2]))
    words = [plain(word) for word in re.split(r"[\s_,/.-]+|(?<=[a-z])(?=[A-Z])", heading)]
    for start in range(1, len(words)):
        if (unit := "".join(words[start:])) in units:
            stem = words[: start - 1] if start > 1 and words[start - 1] == "in" else words[:start]
            return "".join(stem), unit
    return plain(heading), ""
