"""What pip's words mean for the planner."""

from __future__ import annotations

import re

from .process import last_lines

AGAIN = "then run the set-up again."
_NETWORK = r"Retrying|Connection|ProxyError|SSLError|timed out|HTTP error|No matching distribution"
_REMEDIES = {
    r"No space left|not enough space|Disk quota": (
        f"The disk is full. The engine needs about 1 GB. Make room, {AGAIN}"
    ),
    r"Long Path|filename or extension is too long": (
        f"The QGIS profile's path is too long for Windows. Enable long paths, {AGAIN}"
    ),
    r"SOCKS support": f"pip cannot use a SOCKS proxy. Set an HTTP one in QGIS, {AGAIN}",
    _NETWORK: (
        "The engine's libraries could not be downloaded. Check the internet connection and any "
        f"proxy under Options > Network, {AGAIN}"
    ),
}


def missing_build(said: str) -> str | None:
    """The library that has no build for this Python, if the package index did answer."""
    if "ResolutionImpossible" in said:
        return "one of the engine's libraries"
    missing = re.search(r"No matching distribution found for ([\w.-]+)", said)
    # The first to be fetched is pure Python, and so lacks a build nowhere.
    if not missing or missing[1] == "hatchling":
        return None
    return None if re.search(rf"Retrying.*/{re.escape(missing[1])}/", said) else missing[1]


def remedy(said: str) -> str:
    known = (words for sign, words in _REMEDIES.items() if re.search(sign, said))
    return next(known, f"The set-up failed:\n{last_lines(said)}\nMend that, {AGAIN}")
