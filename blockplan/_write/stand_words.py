"""A floor's stands in a few sentences, for the summary and the report."""

from collections import Counter
from collections.abc import Iterator

from blockplan._model.brief import Brief
from blockplan._model.layout import Layout
from blockplan._model.stand_types import TYPE_NAMES, sides_ordered
from blockplan._model.wording import counted, listed


def about_stands(brief: Brief, layout: Layout) -> Iterator[str]:
    pairs = list(zip(brief.entities, layout.stands, strict=False))
    if ordered := [(sides, s.open_sides) for e, s in pairs if (sides := sides_ordered(e))]:
        counts = sorted(Counter(sides for sides, _ in ordered).items())
        types = ", ".join(f"{count:,} {TYPE_NAMES[sides]}" for sides, count in counts)
        better = sum(given > sides for sides, given in ordered)
        more = f" With more open sides than ordered: {better:,}." if better else ""
        yield f"Types ordered: {types}.{more}"
    if holders := [entity.name for entity, stand in pairs if stand.pillars]:
        yield f"A pillar stands inside {counted(len(holders), 'stand')}: {listed(holders)}."
