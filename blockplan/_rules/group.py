"""A group's entities stay together: if all ground goes to its nearest entity, theirs is one piece.

The search keeps this in _search/lands.py.
"""

from collections.abc import Iterator

from blockplan._model.brief import Brief
from blockplan._model.lands import lands_of
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Column, Rule

GROUP = Column("group", lambda cell: cell.text(), is_asked=lambda _: False, named_by="group_column")


def groups_of(brief: Brief) -> dict[str, list[int]]:
    """Positions in the programme. Names that differ only in case or spacing are one group."""
    spelt: dict[str, str] = {}
    groups: dict[str, list[int]] = {}
    for index, entity in enumerate(brief.entities):
        if name := GROUP.of(entity):
            first_spelling = spelt.setdefault(" ".join(name.casefold().split()), name)
            groups.setdefault(first_spelling, []).append(index)
    return groups


class Group(Rule):
    name, rank, columns, settings = "group_column", 85, (GROUP,), ("group_column",)

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        if name := GROUP.of(brief.entities[index]):
            yield f"with the rest of {name}"

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        if not (groups := groups_of(drawing.brief)):
            return
        shapes = [outline.solid for outline in drawing.outlines]
        for name, pieces in lands_of(drawing.brief.site.boundary, shapes, groups).items():
            if (count := len(pieces)) > 1:
                yield f"The entities of {name} are not together: their ground is in {count} pieces."
