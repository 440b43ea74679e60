"""How wide text is, where it may break, and which fonts can show it."""

from __future__ import annotations

import textwrap
import unicodedata
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font
from shapely import box
from shapely.affinity import rotate
from shapely.geometry.base import BaseGeometry

from blockplan._write.pictures import palette
from blockplan._write.pictures.marks import Drawing, Text

FONT = "DejaVu Sans"  # comes with matplotlib, so it measures the same everywhere
LINE = 1.22  # line spacing, in font sizes
BASELINE = 0.95  # below the top of a line, in font sizes
MISSING = "□"
_BOLD = 1.16  # how much wider bold is
_MOST_LINES = 5
_LONGEST_LABEL = 90  # characters


def one_line(text: str) -> str:
    spaced = "".join(" " if unicodedata.category(c) == "Cc" else c for c in text)
    return " ".join(unicodedata.normalize("NFC", spaced).split())


def text_width(text: str, size: float, is_bold: bool = False) -> float:
    return size * sum(_advance(character, is_bold) for character in text)


def text_box(text: Text) -> BaseGeometry:
    """What a centred line covers."""
    half, rise = text_width(text.text, text.size) / 2, BASELINE * text.size
    level = box(text.x - half, text.y - rise, text.x + half, text.y - rise + LINE * text.size)
    return rotate(level, -90, origin=(text.x, text.y)) if text.is_vertical else level


def wrappings(name: str) -> list[list[str]]:
    """The name on one line, then evenly on two, and so on. None if it is too long for a map."""
    if len(name) > _LONGEST_LABEL:
        return []
    has_no_spaces = any(map(_is_wide, name))  # Chinese and Japanese break between any two signs
    found: dict[int, list[str]] = {}
    for width in range(max(1, len(name) // _MOST_LINES), len(name) + 1):
        lines = textwrap.wrap(name, width, break_long_words=has_no_spaces)
        found.setdefault(len(lines), lines)
    return [found[count] for count in sorted(found) if count <= _MOST_LINES]


def paragraph(
    text: str,
    size: float,
    width: float,
    *,
    colour: str = palette.INK,
    most_lines: int = 2,
    is_bold: bool = False,
) -> Drawing:
    """The text wrapped to the width, and cut short with an ellipsis if it is too long."""
    text, wide = one_line(text), size * (_BOLD if is_bold else 1)
    columns = max(2, min(len(text), int(3 * width / size)))
    while True:
        lines = textwrap.wrap(text, columns, max_lines=most_lines, placeholder="…")
        widest = max((text_width(line, wide) for line in lines), default=0.0)
        if widest <= width or columns == 2:
            break
        columns -= 1
    marks = [
        Text(0, size * (row * LINE + BASELINE), line, size, colour, is_bold=is_bold)
        for row, line in enumerate(lines)
    ]
    return Drawing(widest, len(lines) * LINE * size, marks)


def fonts_for(text: str) -> tuple[list[str], set[str]]:
    """Installed font families that between them show the text, and the characters that none has."""
    families, missing = [FONT], {c for c in text if not _font().get_char_index(ord(c))}
    upright = [
        entry
        for entry in font_manager.fontManager.ttflist
        if entry.style == "normal" and not _is_unsuitable(entry.name)
    ]
    for entry in sorted(
        upright, key=lambda entry: (entry.weight != 400, "Sans" not in entry.name, entry.name)
    ):
        if not missing:
            break
        try:
            font = FT2Font(entry.fname)
        except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
            continue
        if shown := {c for c in missing if font.get_char_index(ord(c))}:
            families.append(entry.name)
            missing -= shown
    return families, missing


def _is_unsuitable(family: str) -> bool:
    """Placeholder fonts claim every character, and colour fonts cannot be scaled."""
    return any(word in family.replace(" ", "") for word in ("LastResort", "Color"))


def _is_wide(character: str) -> bool:
    return unicodedata.east_asian_width(character) in "WF"


@cache
def _font(is_bold: bool = False) -> FT2Font:
    face = font_manager.FontProperties(family=[FONT], weight="bold" if is_bold else "normal")
    font = FT2Font(font_manager.findfont(face))
    font.set_size(100, 72)
    return font


@cache
def _advance(character: str, is_bold: bool) -> float:
    """In font sizes. For a character that another font must supply, a generous guess."""
    if _font(is_bold).get_char_index(ord(character)):
        return _font(is_bold).load_char(ord(character)).linearHoriAdvance / 65536 / 100
    return 1.3 if unicodedata.category(character) == "So" else 1.0
