"""A result's figures in plain words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

Facts = dict[str, Any]


def _measures(facts: Facts) -> Iterator[tuple[str, float, str, int]]:
    """Each with its format, and 1 if more is better, -1 if less is, or 0."""
    yield "Broken rules", len(facts["faults"]), "{:.0f}", -1
    if walkways := facts["walkways"]:
        yield "Mean walk", walkways["mean_walk"], "{:,.0f} m", -1
        yield "Paving", walkways["area"], "{:,.0f} m²", -1
    if rooms := facts.get("rooms"):
        yield "Mean walk", rooms["mean_walk"], "{:,.0f} m", -1
        yield "Quiet rooms", rooms["quiet_rooms"], "{:.0%}", -1
        yield "Busiest doorway", rooms["busiest_doorway"], "{:.1%}", -1
    if (day := facts["design_day"]) and not rooms:
        yield "Walking in a crush", day["over_limit"], "{:.0%}", -1
    if day:
        yield "Longest wait", max(one["wait"] for one in day["entities"]), "{:.0f} min", -1
    if day and not rooms:
        yield "Time to clear", day["time_to_clear"]["all_open"]["minutes"], "{:.1f} min", -1
    yield "Crowding (1 is even)", facts["peak_crowding"], "{:.2f}", -1
    if facts["wishes"]["listed"]:
        yield "Wishes met", facts["wishes"]["met"], f"{{:.0f}} of {facts['wishes']['listed']}", 1
    yield "Fitness", facts["fitness"], "{:,.1f}", 1
    if facts.get("moved") is not None:
        yield "Moves", facts["moved"], "{:,.0f}", 0


def side_by_side(
    before: Facts | None, now: Facts | None, earlier: Facts, *, is_judged: bool
) -> list[tuple[str, str, str, int]]:
    """A figure that is still being worked out shows as dots. `earlier` tells which to expect."""
    old, new = (
        {one[0]: one for one in _measures(facts)} if facts else {} for facts in (before, now)
    )
    every = {one[0]: one for one in _measures(earlier)} | old
    rows, lacking = [], "none" if is_judged else "…"
    for name in every if every.keys() >= new.keys() else new:
        texts = [
            own[name][2].format(own[name][1]) if name in own else lacking for own in (old, new)
        ]
        change = 0
        if lacking not in texts and texts[0] != texts[1]:
            change = new[name][3] if new[name][1] > old[name][1] else -new[name][3]
        rows.append((name, texts[0], texts[1], change))
    return rows


def one_line(facts: Facts) -> str:
    shown = {"Mean walk": "mean walk", "Crowding (1 is even)": "crowding", "Longest wait": "wait"}
    shown["Moves"] = "moves"
    words = [
        f"{shown[measure]} {style.format(value)}"
        for measure, value, style, _ in _measures(facts)
        if measure in shown and value
    ]
    return ", ".join(words + (["breaks rules"] if facts["faults"] else []))
