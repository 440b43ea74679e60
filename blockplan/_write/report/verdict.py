"""What the scores say, in plain words, and no more than they say."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from blockplan._model.day_words import visitor_figures, what_visitors_meet
from blockplan._model.explanation import Explanation
from blockplan._model.layout import Layout, Study
from blockplan._model.wording import counted
from blockplan._write.move_words import changes_shown, what_moves_bring
from blockplan._write.pictures.site_map import title_of

_CONTESTED = (
    "Mean walk",
    "Walking over the limit",
    "Rooms that almost nobody enters",
    "Busiest doorway",
    "Longest wait",
)
_ALIKE = 0.02  # a smaller difference is no reason to prefer a layout


@dataclass(frozen=True)
class Verdict:
    headline: str
    points: list[str]
    is_warning: bool


def is_like_for_like(explanations: Sequence[Explanation]) -> bool:
    """Whether the layouts' shape scores, and so their fitness, can be set against each other."""
    return len(explanations) == 1 or all(each.is_made_of_blocks for each in explanations)


def reach_verdict(study: Study, explanations: Mapping[str, Explanation]) -> Verdict:
    judge = _Judge(study, explanations)
    valid = [layout for layout in study.layouts if not layout.faults]
    is_contest = study.search is None and len(study.layouts) > 1
    points = judge.contest() if is_contest else judge.account(study.layouts[0])
    if study.search and study.layouts[1:]:
        points.append(_alternatives(study.layouts))
    points += [_invalid(layout) for layout in study.layouts if layout.faults]
    if study.search and study.search.was_stopped:
        points.append("The search was stopped early. A full run may find better layouts.")
    is_warning = not valid if is_contest else bool(study.layouts[0].faults)
    headline = judge.winner() if is_contest else judge.headline(study.layouts[0])
    return Verdict(headline, points, is_warning)


class _Judge:
    def __init__(self, study: Study, explanations: Mapping[str, Explanation]) -> None:
        self.layouts, self.existing, self.explanations = study.layouts, study.existing, explanations
        self.study, self.brief = study, study.brief
        shown = [*study.layouts, *filter(None, [study.existing])]
        self.counts_shape = is_like_for_like([explanations[layout.label] for layout in shown])
        self.measure = "fitness" if self.counts_shape else "fitness without shape"

    def fitness(self, layout: Layout) -> float:
        without_shape = self.explanations[layout.label].fitness_without_shape
        return layout.scores.fitness if self.counts_shape else without_shape

    def headline(self, layout: Layout) -> str:
        name, peak = _subject(layout, "The"), layout.scores.peak_crowding
        if layout.faults:
            return f"{name} is not a valid layout."
        if layout.allocation and layout.allocation.moved and (words := self._moving(layout)):
            return words
        if self.existing is None and (day := layout.day) and (layout.network or day.bottlenecks):
            crowd = f"{self.brief.plan.visitors:,.0f} visitors"
            if places := len(day.bottlenecks):
                return f"{name} is too narrow for {crowd} in {counted(places, 'place')}."
            ways = self.brief.kind.walkway if layout.allocation else "walkway"
            return f"{name} has {ways}s wide enough for {crowd}, and keeps every hard rule."
        if self.existing is None:
            return f"{name} keeps every hard rule."
        spread = ["less evenly than", "about as evenly as", "more evenly than"]
        change = _direction(self.existing.scores.peak_crowding, peak)
        gain = _direction(self.fitness(layout), self.fitness(self.existing))
        lead = f"{name} spreads the crowds {spread[change + 1]} the existing layout"
        if gain < 0:
            joint = "and" if change < 0 else "but"
            return f"{lead}, {joint} scores lower on the other measures combined."
        if gain > 0 and change <= 0:
            return f"{lead}, but scores higher on the other measures combined."
        return f"{lead}."

    def _moving(self, layout: Layout) -> str | None:
        """None where new entities, too, have changed the figures."""
        peaks = [one for one in changes_shown(self.study, layout) if one.key == "peak_crowding"]
        if not (peaks and layout.allocation) or None in (self.brief.start_plots or ()):
            return None
        (before, after), verdict = peaks[0].shown, peaks[0].verdict
        lead = f"Moving {layout.allocation.moved:,} of {len(layout.shapes):,} entities"
        if verdict == "same":
            return f"{lead} leaves peak crowding at {after}."
        verb = "lowers" if verdict == "better" else "raises"
        return f"{lead} {verb} peak crowding from {before} to {after}."

    def winner(self) -> str:
        valid = [layout for layout in self.layouts if not layout.faults]
        if not valid:
            return "None of these layouts keeps every hard rule."
        if len(valid) == 1:
            return f"Only {valid[0].label} keeps every hard rule."
        calmest = min(layout.scores.peak_crowding for layout in valid)
        fittest = max(map(self.fitness, valid))
        leaders = [
            layout.label
            for layout in valid
            if _direction(layout.scores.peak_crowding, calmest) == 0
            and _direction(self.fitness(layout), fittest) == 0
        ]
        if not leaders:
            return f"No valid layout is best on both crowding and {self.measure}."
        if leaders[1:]:
            return f"There is little to choose between {', '.join(leaders[:-1])} and {leaders[-1]}."
        return f"Of the valid layouts, {leaders[0]} does best on crowding and {self.measure}."

    def contest(self) -> list[str]:
        """Compares layouts that the user gave, measure by measure."""
        by_crowding = sorted(self.layouts, key=lambda layout: layout.scores.peak_crowding)
        by_fitness = sorted(self.layouts, key=self.fitness, reverse=True)
        crowding = ", ".join(f"{x.scores.peak_crowding:.2f} in {_name(x)}" for x in by_crowding)
        fitness = ", ".join(f"{self.fitness(x):,.1f} in {_name(x)}" for x in by_fitness)
        figures = {_name(layout): visitor_figures(self.brief, layout) for layout in self.layouts}
        return [
            *(
                f"{heading}: {', '.join(f'{own[heading]} in {n}' for n, own in figures.items())}."
                for heading in _CONTESTED
                if all(heading in own for own in figures.values())
            ),
            f"Peak crowding, the lowest and best first: {crowding}.",
            f"{self.measure.capitalize()}, the highest and best first: {fitness}.",
            *(point for layout in self.layouts for point in self._against_existing(layout)),
        ]

    def account(self, layout: Layout) -> list[str]:
        explanation, peak = self.explanations[layout.label], layout.scores.peak_crowding
        more = "no" if layout.circulation and peak <= 1 else f"{max(0, peak - 1):.0%}"
        moves = list(what_moves_bring(self.study, layout))
        is_counted = self.headline(layout) == self._moving(layout)  # in the headline
        points = [
            *moves[is_counted:],
            *what_visitors_meet(self.brief, layout),
            f"Its peak crowding is {peak:.2f}: in the model, its densest spot draws "
            f"{more} more than under a perfectly even spread.",
            *self._against_existing(layout),
        ]
        if test := explanation.moran_test:
            points.append(_PATTERNS[test.pattern])
        if wishes := explanation.wishes:
            listed = counted(len(wishes), "listed adjacency wish", "listed adjacency wishes")
            points.append(f"It meets {sum(wish.is_met for wish in wishes):,} of the {listed}.")
        return points

    def _against_existing(self, layout: Layout) -> list[str]:
        if self.existing is None:
            return []
        peaks = layout.scores.peak_crowding, self.existing.scores.peak_crowding
        crowding = _change("peak crowding", *peaks, ",.2f")
        fitness = _change(self.measure, self.fitness(layout), self.fitness(self.existing), ",.1f")
        name = _subject(layout, "the")
        reason = "" if self.counts_shape else " Shape is left out, as it would favour plain blocks."
        return [f"Against the existing layout, {name} has {crowding} and {fitness}.{reason}"]


_PATTERNS = {
    "dispersed": "Popular entities have quiet neighbours more often than chance would give.",
    "clustered": "Popular entities stand together more often than chance would give.",
    "random": "Popular and quiet entities are mixed no better and no worse than by chance.",
}


def _direction(value: float, reference: float) -> int:
    if abs(value - reference) <= _ALIKE * abs(reference):
        return 0
    return 1 if value > reference else -1


def _change(measure: str, value: float, reference: float, style: str) -> str:
    amount = f"{abs(value / reference - 1):.0%} " if min(value, reference) > 0 else ""
    words = [f"{amount}lower", "about the same", f"{amount}higher"]
    figures = f"{value:{style}} against {reference:{style}}"
    return f"{words[_direction(value, reference) + 1]} {measure} ({figures})"


def _subject(layout: Layout, article: str) -> str:
    title = title_of(layout)
    return title if title == layout.label else f"{article} {title.lower()}"


def _name(layout: Layout) -> str:
    return f"{layout.label} (not valid)" if layout.faults else layout.label


def _invalid(layout: Layout) -> str:
    faults = counted(len(layout.faults), "fault")
    return f"{_subject(layout, 'The')} breaks hard rules: {faults}, listed under its map."


def _alternatives(layouts: Sequence[Layout]) -> str:
    first, *others = layouts
    peaks = ", ".join(f"{other.scores.peak_crowding:.2f} in {_name(other)}" for other in others)
    text = f"Among the alternatives, peak crowding is {peaks}."
    logs = [other.log_objective for other in others if other.log_objective is not None]
    if first.log_objective is not None and logs:
        gap = max(abs(math.expm1(log - first.log_objective)) for log in logs)
        text += f" On the search's objective they differ from {first.label} by at most {gap:.1%}."
    return text
