"""The moves from the start and what they bring, in a few sentences."""

from collections.abc import Iterator

from blockplan._model.allocation import MoveSet
from blockplan._model.brief import Brief
from blockplan._model.changes import Change, changes_of
from blockplan._model.layout import Layout, Study
from blockplan._model.wording import counted
from blockplan._write.plot_words import plot_on_floor

_MOST_MOVES = 20  # that are spelt out
_MOST_OF_IT = 0.6  # share of the gain
_LEAST_GAIN = 0.005  # in peak crowding, which is shown to two places
VERDICTS = {"better": "Better", "same": "No better", "worse": "Worse"}


def about_moves(study: Study, layout: Layout) -> Iterator[str]:
    """Lines that begin with spaces are items of a list."""
    yield from what_moves_bring(study, layout)
    if not (layout.allocation and (sets := layout.allocation.move_sets)):
        return
    yield "The moves, in sets to be made together, best first, with the peak crowding after each:"
    room = _MOST_MOVES
    for number, one in enumerate(sets, 1):
        if room > 0:
            yield f"  {number}. {peak_and_gain(one)}. {_spelt_out(study.brief, one, room)}."
        room -= len(one.moves)
    if room < 0:
        yield f"  The layer moves and the schedule have the other {-room:,} too."


def what_moves_bring(study: Study, layout: Layout) -> Iterator[str]:
    allocation, entities = layout.allocation, len(study.brief.entities)
    if allocation is None or (sets := allocation.move_sets) is None:
        return
    if not sets:
        yield "Every entity has the plot that it has in the start."
    else:
        count = sum(len(one.moves) for one in sets)
        new = f", and new ones placed: {count - allocation.moved:,}" * (count > allocation.moved)
        yield f"Entities moved from the start: {allocation.moved:,} of {entities:,}{new}."
        for verdict, heading in VERDICTS.items():
            if own := [one for one in changes_shown(study, layout) if one.verdict == verdict]:
                figures = (f"{c.words} {' to '.join(dict.fromkeys(c.shown))}" for c in own)
                yield f"{heading}: {'; '.join(figures)}."
    yield from about_the_gain(study, layout)


def changes_shown(study: Study, layout: Layout) -> list[Change]:
    """Without what is nil both times, and adjacency where nobody wished for any."""
    changes = (one for one in changes_of(study.at_start or {}, layout) if one.before or one.after)
    return [one for one in changes if one.key != "adjacency" or study.brief.listed_pairs]


def about_the_gain(study: Study, layout: Layout) -> Iterator[str]:
    """The gain is the fall in peak crowding from the fewest moves that keep the rules."""
    if len(study.curve) < 2 or layout.allocation is None:
        return
    first, best = study.curve[0], min(study.curve, key=lambda point: point.peak_crowding)
    if first.moves:
        fewest = counted(first.moves, "move")
        yield f"The start breaks a rule, so gains count from a layout with {fewest} that keeps all."
    if (gain := first.peak_crowding - best.peak_crowding) < _LEAST_GAIN:
        yield "No further move that the search found lowers peak crowding."
        return
    shares = {p.moves: (first.peak_crowding - p.peak_crowding) / gain for p in study.curve}
    few = next(moves for moves, share in shares.items() if share >= _MOST_OF_IT)
    words = (
        f"The lowest peak crowding found is {best.peak_crowding:.2f}, with "
        f"{counted(best.moves, 'move')}."
    )
    if few < best.moves:
        words += f" Just {counted(few, 'move')} can give {shares[few]:.0%} of that gain."
    own = (first.peak_crowding - layout.scores.peak_crowding) / gain
    if layout.allocation.moved not in (few, best.moves) and 0 < own <= 1:
        words += f" This layout gives {own:.0%}."
    yield words


def peak_and_gain(one: MoveSet) -> str:
    way = "down" if one.gain > 0 else "up"
    change = f"{way} {abs(one.gain):.2f}" if abs(one.gain) >= _LEAST_GAIN else "no change"
    return f"{one.peak_after:.2f} ({change})"


def how_to_make(one: MoveSet) -> str:
    """Nothing for a single move."""
    if one.is_cycle:
        return "Swap" if len(one.moves) == 2 else "Cycle"
    return "In this order" * (len(one.moves) > 1)


def _spelt_out(brief: Brief, one: MoveSet, most: int) -> str:
    plots, steps = brief.site.plots, []
    for entity, origin, target in one.moves[:most]:
        was = " (new)" if origin is None else f" from {plots[origin].name}"
        is_same_floor = origin is not None and plots[origin].level == plots[target].level
        goal = plots[target].name if is_same_floor else plot_on_floor(brief.site, target)
        steps.append(f"{brief.entities[entity].name}{was} to {goal}")
    kind = how_to_make(one)
    return f"{kind}: " * bool(kind) + "; ".join(steps) + "; and so on" * (len(one.moves) > most)
