"""The types in which stands are sold, and the trade's words for them."""

import re
import unicodedata

from blockplan._model.brief import Entity

TYPE_NAMES = {0: "closed", 1: "row", 2: "corner", 3: "peninsula", 4: "island"}  # by open sides

# In English, German, French, Spanish, Italian and Dutch, without accents, spaces or fillers.
_WORDS = {
    1: "row inline line linear perimeter wall one single reihe reihen ein eine einseitig ligne "
    "lineaire rangee un une linea lineal fila pasillo uno una lineare rij rijen tussen een",
    2: "corner two eck ecke zwei zweiseitig angle coin deux esquina dos angolo angolare due hoek "
    "twee",
    3: "peninsula peninsular endcap end head splitisland three kopf halbinsel drei dreiseitig "
    "peninsule presquile tete epi trois cabecera cabeza tres penisola testa testata tre kop "
    "schiereiland drie",
    4: "island block four all insel vier vierseitig ilot ile quatre isla cuatro isola quattro "
    "eiland blok",
}
_SIDES = {word: sides for sides, words in _WORDS.items() for word in words.split()}
_SIDES |= {str(sides): sides for sides in _WORDS}
_FILLERS = re.compile(
    r"\b(stands?|booths?|stalls?|space|type|typ|open|on|sides?|sided|fronts?|offene?n?|seiten?"
    r"|seitig|en|de|ouverte?s?|sur|cotes?|faces?|abiert[oa]s?|lados?|caras?|calles?|ad|di"
    r"|apert[oi]|liber[oi]|lat[oi]|su|zijden?|zijdes|kant(en)?)\b"
    r"|\bin\b(?! line\b)"
    r"|\b[ad](?= (\d+ )?\D)"  # as in "d'angle" and "a 2 caras", but not in "Row A" or "D2"
    r"|(stand|booth)\b"  # at the end of a word too
)
_MISLEADING = re.compile(
    r"[<≤%$€£?]|>(?!=)"  # signs that change the meaning
    r"|^\s*[-−–.,]\s*\d"  # a negative number or a fraction
    r"|\d\W+\d"  # a decimal, a date or a size
    r"|\b(1|one|single)[ -]wall|\b(2|two)[ -]corner"  # either has three open sides
)


def sides_ordered(entity: Entity) -> int | None:
    return entity.cells.get("sides")


def frontage_of(entity: Entity) -> float | None:
    """The width of a stand that has a type, unless a footprint gives its shape."""
    return entity.cells.get("width") if sides_ordered(entity) and entity.bearing is None else None


def sides_meant(text: str) -> int | None:
    """How many open sides a cell such as "Corner booth", "Kopfstand" or "2.0" asks for."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    plain = re.sub(r"(?<=\d)[.,]0+\b", "", plain)
    if _MISLEADING.search(plain):
        return None
    plain = re.sub(r"\b0+(?=\d)", "", plain)
    words = _FILLERS.sub(" ", " ".join(re.findall(r"\d+|[^\W\d_]+", plain))).split()
    # "Corner (2 sides open)" says it twice. "End cap" is one word in two.
    meanings = {_SIDES.get(word) for word in words}
    return _SIDES.get("".join(words)) or (meanings.pop() if len(meanings) == 1 else None)
