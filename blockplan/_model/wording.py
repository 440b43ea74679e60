"""Figures and lists as messages give them."""

from collections.abc import Iterable, Sequence

_MOST_SHOWN = 30


def as_one_message(problems: Sequence[str]) -> str:
    problems = list(dict.fromkeys(problems))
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


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")
