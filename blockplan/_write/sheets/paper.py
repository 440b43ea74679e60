"""Papers and scales, and what the user asked for."""

from __future__ import annotations

import re
from dataclasses import dataclass

from blockplan._errors import OutputError

MM = 72 / 25.4  # points in a millimetre
_ISO = {"A4": (210, 297), "A3": (297, 420), "A2": (420, 594), "A1": (594, 841), "A0": (841, 1189)}
_INCHES = {
    "Letter": (8.5, 11),
    "Legal": (8.5, 14),
    "Tabloid": (11, 17),
    "ANSI C": (17, 22),
    "ANSI D": (22, 34),
    "ANSI E": (34, 44),
    "Arch A": (9, 12),
    "Arch B": (12, 18),
    "Arch C": (18, 24),
    "Arch D": (24, 36),
    "Arch E": (36, 48),
}
# The short and the long side, in points.
PAPERS = {name: (short * MM, long * MM) for name, (short, long) in _ISO.items()} | {
    name: (short * 72.0, long * 72.0) for name, (short, long) in _INCHES.items()
}
DEFAULT_PAPER = "A3"
_OTHER_NAMES = {"ansia": "Letter", "ansib": "Tabloid", "ledger": "Tabloid"}
# The scales that scale rules have, as the N of 1:N.
ROUND_SCALES = (10, 20, 25, 50, 75) + tuple(
    step * 10**power for power in range(5) for step in (100, 125, 150, 200, 250, 300, 400, 500, 750)
)
_SCALE = re.compile(r"(?:1\s*[:/]\s*)?([1-9][0-9]{0,2}(?:[,. ][0-9]{3})+|[1-9][0-9]{0,8})(?:\.0)?")


@dataclass(frozen=True)
class SheetOptions:
    paper: str | None = None  # None for the default, or a larger one if stand numbers need it
    scale: int | None = None  # the N of 1:N; None for the largest that fits
    title: str | None = None

    @classmethod
    def of(cls, paper: str | None, scale: float | str | None, title: str | None) -> SheetOptions:
        """From the user's own words, any of which may be missing."""
        return cls(
            _paper(paper) if paper else None,
            None if scale in (None, "") else _scale(scale),
            str(title or "").strip() or None,
        )


def papers_like(paper: str) -> list[str]:
    """The metric papers or the American ones, the smallest first."""
    family = _ISO if paper in _ISO else _INCHES
    return sorted(family, key=lambda name: PAPERS[name][0] * PAPERS[name][1])


def _paper(text: str) -> str:
    known = {name.replace(" ", "").lower(): name for name in PAPERS} | _OTHER_NAMES
    if (key := re.sub(r"[\s_-]", "", str(text)).lower()) not in known:
        raise OutputError(f"The paper '{text}' is not known. Choose one of: {', '.join(PAPERS)}.")
    return known[key]


def _scale(value: object) -> int:
    if not (match := _SCALE.fullmatch(str(value).strip())):
        raise OutputError(
            f"The scale '{value}' cannot be read. Write it as 1:500 or 500. For 1 inch to 20 feet, "
            "write 1:240."
        )
    return int(re.sub(r"\D", "", match[1]))
