"""Figures and lists as messages give them."""

import re
from collections.abc import Iterable, Sequence

_MOST_SHOWN = 30
_MOST_ALIKE = 5
_PLACE = re.compile(r"(?<=, )(row|feature) (\d+)")
_PARTICULARS = re.compile(
    r" Did you mean '.*?'\?| Add it there, or remove it here\.|'.*?'|\d[\d.,]*"
)


def by_cause(messages: Iterable[str]) -> list[str]:
    """Merges many messages that differ only in names and numbers into one, with examples."""
    groups: dict[str, list[str]] = {}
    for message in dict.fromkeys(messages):
        file, _, rest = message.partition(" ")
        groups.setdefault(file + _PARTICULARS.sub("", rest), []).append(message)
    found = []
    for first, *others in groups.values():
        if len(others) < _MOST_ALIKE:
            found += [first, *others]
            continue
        matches = (_PLACE.search(one) or re.search("'.*?'", one) for one in others[:_MOST_ALIKE])
        places = ", ".join(dict.fromkeys(match[0] for match in matches if match))
        such_as = f", such as {places}" if places else ""
        found.append(f"{first} The same goes for {len(others):,} more{such_as}.")
    return found


def as_one_message(problems: Sequence[str]) -> str:
    problems = by_cause(problems)
    if len(problems) == 1:
        return problems[0]
    lines = [f"- {problem}" for problem in problems[:_MOST_SHOWN]]
    if len(problems) > _MOST_SHOWN:
        lines.append(f"- and {len(problems) - _MOST_SHOWN:,} more")
    return "\n".join([f"There are {len(problems):,} problems:", *lines])


def listed(items: Iterable[object], most: int = 8) -> str:
    """The items in quotes, for a message."""
    quoted = [f"'{item}'" for item in items]
    more = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + more


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def figure(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")
