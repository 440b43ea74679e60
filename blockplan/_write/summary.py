"""A study in a few lines of plain words."""

import textwrap
from collections.abc import Iterator

from blockplan._model.day_words import visitor_figures, what_visitors_meet
from blockplan._model.explanation import LIKE_FOR_LIKE
from blockplan._model.land import share_lost
from blockplan._model.layout import Layout, Study
from blockplan._write import facts, move_words, plot_words, stand_words
from blockplan._write.export import Export

_WIDTH = 100
_PATTERNS = {
    "dispersed": "more spread out than chance would make them",
    "clustered": "more clustered than chance would make them",
    "random": "no more spread out or clustered than by chance",
}


def summarise(export: Export) -> str:
    study = export.study
    if study.search is None and len(export.compared) > 1:
        sections = [_table(export), _caveat(export), _faults_in_brief(export), _setting(study)]
    else:
        sections = [
            [*_verdict(export.layout), *_stands(export)],
            _moves(export),
            _visitors(export),
            _scores(export),
            _findings(export),
        ]
        if len(export.compared) > 1:
            sections.append(_table(export))
        sections += [_caveat(export), _sites(study), _trade_off(study), _setting(study)]
    return "\n\n".join(filter(None, ("\n".join(section) for section in sections)))


def _verdict(layout: Layout) -> Iterator[str]:
    entities = _count(len(layout.shapes), "entity", "entities")
    if layout.faults:
        yield f"{layout.label}: {entities}, with {_count(len(layout.faults), 'broken rule')}."
        yield from (f"  - {fault}" for fault in layout.faults)
    else:
        yield f"{layout.label}: {entities}, and every hard rule is kept."


def _stands(export: Export) -> Iterator[str]:
    for about in plot_words.about_plots, stand_words.about_stands:
        for sentence in about(export.study.brief, export.layout):
            yield from textwrap.wrap(sentence, _WIDTH, subsequent_indent="  ")


def _moves(export: Export) -> Iterator[str]:
    for line in move_words.about_moves(export.study, export.layout):
        yield from textwrap.wrap(line, _WIDTH, subsequent_indent=" " * (5 if line[0] == " " else 2))


def _visitors(export: Export) -> Iterator[str]:
    for sentence in what_visitors_meet(export.study.brief, export.layout):
        yield from textwrap.wrap(sentence, _WIDTH, subsequent_indent="  ")


def _scores(export: Export) -> Iterator[str]:
    scores, explanation = export.layout.scores, export.explain(export.layout)
    best, like_for_like = explanation.best_adjacency, explanation.fitness_without_shape
    rows = [
        ("Peak crowding", f"{scores.peak_crowding:.2f}", "densest spot over average; 1 is even"),
        ("Moran's I", f"{scores.morans_i:.4f}", "below 0, busy entities have quiet neighbours"),
        ("Shape", f"{scores.shape:.4f}", "1 is all squares of just the area needed"),
        ("Adjacency", f"{scores.adjacency:.1f}", f"wishes weighted by closeness, of {best:g}"),
        ("Fitness", f"{scores.fitness:.2f}", "(1 - Moran's I) x shape x adjacency; more is better"),
    ]
    if not explanation.is_made_of_blocks:
        rows.append(("Without shape", f"{like_for_like:.2f}", "(1 - Moran's I) x adjacency"))
    for name, figure, meaning in rows:
        yield f"  {name:<14}{figure:>9}   {meaning}"


def _findings(export: Export) -> Iterator[str]:
    explanation = export.explain(export.layout)
    if test := explanation.moran_test:
        yield f"The attractions are {_PATTERNS[test.pattern]} (p = {test.p_value:.3f})."
    if wishes := explanation.wishes:
        met = sum(wish.is_met for wish in wishes)
        yield f"Adjacency wishes met: {met:,} of the {len(wishes):,} listed."


def _table(export: Export) -> Iterator[str]:
    """A column a layout, in as many bands as the width asks for."""
    columns = [_column(export, layout) for layout in export.compared]
    headings = max(columns, key=len)
    margin = max(map(len, headings))
    bands = [[heading.ljust(margin) for heading in headings]]
    for column in columns:
        width = max(map(len, column.values())) + 3
        if len(bands[-1][0]) + width > _WIDTH and len(bands[-1][0]) > margin:
            bands.append([heading.ljust(margin) for heading in headings])
        for row, heading in enumerate(headings):
            bands[-1][row] += column.get(heading, "-").rjust(width)
    yield "\n\n".join("\n".join(band) for band in bands)


def _column(export: Export, layout: Layout) -> dict[str, str]:
    scores, explanation = layout.scores, export.explain(layout)
    column = {
        "": layout.label,
        **visitor_figures(export.study.brief, layout),
        "Peak crowding (less is better)": f"{scores.peak_crowding:.2f}",
        "1 - Moran's I": f"{explanation.dispersion:.4f}",
        "Shape": f"{scores.shape:.4f}",
        "Adjacency": f"{scores.adjacency:.1f}",
        "Fitness": f"{scores.fitness:.2f}",
        "Fitness without shape": f"{explanation.fitness_without_shape:.2f}",
    }
    if wishes := explanation.wishes:
        column["Wishes met"] = f"{sum(wish.is_met for wish in wishes)} of {len(wishes)}"
    if layout.allocation and layout.allocation.move_sets is not None:
        column["Moved from the start"] = f"{layout.allocation.moved:,}"
    return column | {"Broken rules": str(len(layout.faults))}


def _caveat(export: Export) -> list[str]:
    labels = [one.label for one in export.compared if not export.explain(one).is_made_of_blocks]
    text = f"Not made of this grid's blocks: {', '.join(labels)}. {LIKE_FOR_LIKE}"
    return textwrap.wrap(text, _WIDTH) if labels else []


def _faults_in_brief(export: Export) -> Iterator[str]:
    for layout in export.compared:
        if layout.faults:
            others = len(layout.faults) - 1
            rest = f" `blockplan score` lists {others} more." if others else ""
            yield f"{layout.label} breaks a hard rule: {layout.faults[0]}{rest}"


def _sites(study: Study) -> Iterator[str]:
    if study.siting:
        yield f"The best places for {study.siting.name}, with the others where they are:"
        for rank, place in enumerate(study.siting.candidates, 1):
            text = f"{rank}. {place.rating:.0%}: {'; '.join(place.reasons)}."
            yield from textwrap.wrap(text, _WIDTH, initial_indent="  ", subsequent_indent="     ")


def _trade_off(study: Study) -> Iterator[str]:
    if study.trade_off:
        calm, close = (
            f"peak crowding {layout.scores.peak_crowding:.2f} with adjacency "
            f"{layout.scores.adjacency:.1f}"
            for layout in (study.trade_off[0], study.trade_off[-1])
        )
        span = f"from {calm} to {close}" if len(study.trade_off) > 1 else f"at {calm}"
        yield f"Trade-off: {_count(len(study.trade_off), 'layout')}, {span}."


def _setting(study: Study) -> Iterator[str]:
    grid, search = study.grid, study.search
    if grid.is_size_chosen and study.brief.kind.is_on_blocks:
        yield (
            f"Blocks of {grid.cell_size:g} m were chosen, which lose "
            f"{share_lost(study.brief, grid):.1%} "
            "of the buildable land. Set cell_size to change that."
        )
    if added := study.brief.site.added.area:
        yield f"The site was lengthened by {added:,.0f} m² to hold the programme."
    if search is None:
        return
    if len(search.run_fitness) > 1 and (runs := facts.run_facts(search)):
        yield (
            f"Fitness of {len(search.run_fitness)} runs: best {runs['best']:.2f}, "
            f"mean {runs['mean']:.2f}, standard deviation {runs['spread']:.2f}."
        )
    yield f"Tried {search.evaluations:,} layouts in {search.seconds:.1f} s with seed {search.seed}."
    if search.was_stopped:
        yield "The search was stopped early: this is the best layout found by then."


def _count(number: int, one: str, many: str | None = None) -> str:
    return f"{number} {one if number == 1 else many or one + 's'}"
