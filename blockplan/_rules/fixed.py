"""A fixed entity keeps its outline. The search is not given it to move."""

from collections.abc import Iterator

from blockplan._model.outlines import is_same_outline
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Rule


class Fixed(Rule):
    name, rank, is_known_to_tabu = "fixed", 5, True

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        for outline in drawing.outlines:
            entity = outline.entity
            if entity.fixed is not None and not is_same_outline(outline.shape, entity.fixed):
                yield f"{entity.name} is fixed, but has been moved or reshaped."
