"""A result's moves from the start, and what they bring, in words."""

from __future__ import annotations

from typing import Any

# The figures that are set against the start's, with their words and formats.
_FIGURES = {
    "peak_crowding": ("crowding", "{:.2f}"),
    "mean_walk": ("mean walk", "{:,.0f} m"),
    "route": ("route in order", "{:,.0f} m"),
    "quiet_rooms": ("quiet rooms", "{:.0%}"),
    "busiest_doorway": ("busiest doorway", "{:.1%}"),
    "busiest_stretch": ("busiest stretch", "{:.1%}"),
    "waiting": ("time spent waiting", "{:.0%}"),
}
_VERDICTS = {"better": "Better than today", "same": "No better", "worse": "Worse"}


def effects(facts: dict[str, Any]) -> list[str]:
    changes, lines = (facts.get("changes") or {}) if facts.get("moves") else {}, []
    for verdict, heading in _VERDICTS.items():
        own = []
        for key, (words, style) in _FIGURES.items():
            if key in changes and changes[key]["verdict"] == verdict:
                values = (style.format(changes[key][when]) for when in ("before", "after"))
                own.append(f"{words} {' to '.join(dict.fromkeys(values))}")
        lines += [f"{heading}: {'; '.join(own)}."] if own else []
    return lines


def spelt_out(facts: dict[str, Any]) -> list[str]:
    """Those with one number must be made together."""
    return [
        f"{move['move_set']}. {move['name']}: {move['from_plot'] or 'new,'} to {move['to_plot']}"
        + _gain(move)
        for move in facts.get("moves") or ()
    ]


def _gain(move: dict[str, Any]) -> str:
    """Once for each set."""
    if move["step"] > 1:
        return ""
    return f" (crowding {move['peak_after'] + move['gain']:.2f} to {move['peak_after']:.2f})"
