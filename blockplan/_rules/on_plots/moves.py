"""No more than `max_moves` entities have another plot than in the start."""

from collections.abc import Iterator

from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Rule


class MostMoves(Rule):
    name, rank, on_open_ground, on_plots = "max_moves", 105, False, True

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        most, start = drawing.brief.plan.max_moves, drawing.brief.start_plots
        if most is None or start is None:
            return
        pairs = zip(start, drawing.outlines, strict=True)
        if (moved := sum(was not in (None, outline.plot) for was, outline in pairs)) > most:
            yield f"Entities that have moved since the start: {moved:,}, and max_moves is {most:,}."
