"""Numbers as people write them: 1,234.5, 1.234,5, 1 234, 45 min."""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from blockplan._errors import InputError
from blockplan._read.names import as_text
from blockplan._read.units import LENGTHS, plain

_NUMBER = re.compile(r"([-+]?)((?:\d|[.,]\d)(?:[\d.,]|[ '’](?=\d))*)([eE][-+]?\d{1,3})?\s*(\D.*)?")
# 1,234,567 or, as in India, 12,34,567. G stands for the separator.
_GROUPS = r"[1-9]\d{0,2}(?:G\d{3})+|[1-9]\d?(?:G\d\d)+G\d{3}"


class AmbiguousNumberError(ValueError):
    """1,234 or 1.234, with nothing to tell whether the mark is the decimal one."""


def decimal_mark(values: Iterable[object]) -> str | None:
    """The mark that these cells show to be the decimal one, if they agree."""
    marks = set()
    for value in values:
        if isinstance(value, str) and ("." in value or "," in value) and (match := _match(value)):
            possible = [mark for mark in ".," if _digits(match[2], mark) is not None]
            marks |= set(possible) if len(possible) == 1 else set()
    return marks.pop() if len(marks) == 1 else None


def parse_number(value: object, mark: str | None) -> tuple[float, str]:
    """The number and the unit after it. `mark` settles a cell that can be read both ways."""
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        number, unit = float(value), ""
    elif isinstance(value, str) and (match := _match(value)):
        readings = {
            each: float(match[1] + digits + (match[3] or ""))
            for each in ".,"
            if (digits := _digits(match[2], each)) is not None
        }
        if not readings:
            raise ValueError(value)
        if len(set(readings.values())) > 1 and mark is None:
            raise AmbiguousNumberError(value)
        number, unit = readings.get(mark or "", next(iter(readings.values()))), match[4] or ""
    else:
        raise ValueError(value)
    if not math.isfinite(number):
        raise ValueError(value)
    return number, unit


def length_in_metres(value: object, subject: str) -> float:
    try:
        number, unit = parse_number(value, ".")
        if number > 0:
            return number * (LENGTHS[plain(unit)] if unit else 1)
    except (ValueError, KeyError):
        pass
    raise InputError(f"{subject} is '{value}'. Give metres, more than 0.")


@lru_cache(maxsize=1024)
def _match(text: str) -> re.Match[str] | None:
    # Superscripts go first: normalising would turn 10² into 102.
    text = re.sub("(?<=[0-9])[²³¹]", "^", as_text(text)).lstrip("'").replace("−", "-")
    return _NUMBER.fullmatch(unicodedata.normalize("NFKC", text))


@lru_cache(maxsize=1024)
def _digits(text: str, mark: str) -> str | None:
    """The number as Python writes it, if it is well formed with this decimal mark."""
    whole, _, fraction = text.partition(mark)
    separator = "[ '’,]" if mark == "." else "[ '’.]"
    is_grouped = re.fullmatch(r"\d*|" + _GROUPS.replace("G", separator), whole)
    if is_grouped and re.fullmatch(r"\d*", fraction):
        return re.sub(r"\D", "", whole) + "." + fraction
    return None
