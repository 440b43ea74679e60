"""A result's figures in plain words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

Facts = dict[str, Any]


def _measures(facts: Facts) -> Iterator[tuple[str, float, str, int]]:
    """Each with its format, and 1 if more is better or -1 if less is."""
    yield "Broken rules", len(facts["faults"]), "{:.0f}", -1
    if walkways := facts["walkways"]:
        yield "Mean walk", walkways["mean_walk"], "{:,.0f} m", -1
        yield "Paving", walkways["area"], "{:,.0f} m²", -1
    if day := facts["design_day"]:
        yield "Walking in a crush", day["over_limit"], "{:.0%}", -1
        yield "Longest wait", max(one["wait"] for one in day["entities"]), "{:.0f} min", -1
        yield "Time to clear", day["time_to_clear"]["all_open"]["minutes"], "{:.1f} min", -1
    yield "Crowding (1 is even)", facts["peak_crowding"], "{:.2f}", -1
    if facts["wishes"]["listed"]:
        yield "Wishes met", facts["wishes"]["met"], f"{{:.0f}} of {facts['wishes']['listed']}", 1
    yield "Fitness", facts["fitness"], "{:,.1f}", 1


def side_by_side(before: Facts, now: Facts | None) -> list[tuple[str, str, str, int]]:
    """A figure that is still being worked out shows as dots."""
    later = {name: value for name, value, _, _ in _measures(now)} if now else {}
    rows = []
    for name, value, style, sign in _measures(before):
        old, new = style.format(value), style.format(later[name]) if name in later else "…"
        change = 0 if new in (old, "…") else sign if later[name] > value else -sign
        rows.append((name, old, new, change))
    return rows


def one_line(name: str, facts: Facts, is_edited: bool) -> str:
    shown = {"Mean walk": "mean walk", "Crowding (1 is even)": "crowding", "Longest wait": "wait"}
    words = [
        f"{shown[measure]} {style.format(value)}"
        for measure, value, style, _ in _measures(facts)
        if measure in shown and value
    ]
    words += ["breaks rules"] if facts["faults"] else []
    return f"{name}{' (edited)' if is_edited else ''}: {', '.join(words)}"
