"""Who has which plot, and who must move to get there from the start."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import shapely

from blockplan._model.brief import Brief


class Move(NamedTuple):
    """By positions in the programme and in `Site.plots`."""

    entity: int
    origin: int | None  # None for an entity that the start does not have
    target: int


@dataclass(frozen=True)
class MoveSet:
    """Moves that must be made together. Each goes to the plot that the one before has left. The
    first of a chain goes to an empty plot, and the first of a cycle to that of the last."""

    moves: tuple[Move, ...]
    is_cycle: bool
    gain: float = 0.0  # the fall in peak crowding, once the sets before it are made
    peak_after: float = 0.0


@dataclass(frozen=True)
class Allocation:
    plots: tuple[int, ...]  # for each entity, a position in `Site.plots`
    spare: tuple[int, ...]
    move_sets: tuple[MoveSet, ...] | None = None  # None without a start

    @property
    def moved(self) -> int:
        """What `max_moves` limits. To place a new entity is no move."""
        return sum(move.origin is not None for one in self.move_sets or () for move in one.moves)


class CurvePoint(NamedTuple):
    """The best that the search reached with so many moves."""

    moves: int
    peak_crowding: float
    log_objective: float


@dataclass(frozen=True)
class Shortage:
    """Entities that can have no other plots than these, which are fewer."""

    entities: tuple[int, ...]
    plots: tuple[int, ...]
    rules: tuple[str, ...]  # that keep them from the other plots


def allocation_of(brief: Brief, plots: Sequence[int]) -> Allocation:
    sets = None if brief.start_plots is None else tuple(_move_sets(brief.start_plots, plots))
    return Allocation(tuple(map(int, plots)), _spare(brief, plots), sets)


def with_fixed_plots(brief: Brief, given: Sequence[int | None]) -> dict[int, int]:
    """By position in the programme, for those that have a plot. A fixed one need not be given."""
    pairs = zip(brief.entities, given, strict=False)
    plots = (entity.plot if plot is None and entity.fixed else plot for entity, plot in pairs)
    return {index: plot for index, plot in enumerate(plots) if plot is not None}


def with_spare_closed(brief: Brief, plots: Sequence[int]) -> Brief:
    """Spare booths become obstacles, so that nobody walks through them and nothing paves them."""
    site = brief.site
    if site.building or not (spare := _spare(brief, plots)):
        return brief
    obstacles = shapely.union_all([site.obstacles, *(site.plots[plot].shape for plot in spare)])
    return replace(brief, site=replace(site, obstacles=obstacles))


def _spare(brief: Brief, plots: Sequence[int]) -> tuple[int, ...]:
    return tuple(sorted(set(range(len(brief.site.plots))) - set(plots)))


def _move_sets(start: Sequence[int | None], plots: Sequence[int]) -> Iterator[MoveSet]:
    pairs = enumerate(zip(start, map(int, plots), strict=True))
    waiting = {entity: Move(entity, was, now) for entity, (was, now) in pairs if was != now}
    entering: dict[int | None, int] = {move.target: move.entity for move in waiting.values()}
    left = {move.origin for move in waiting.values()}
    # Chains come first, from their heads. What then remains is cycles.
    for first in sorted(waiting.values(), key=lambda move: move.target in left):
        moves, entity = [], first.entity
        while entity in waiting:
            moves.append(waiting.pop(entity))
            entity = entering.get(moves[-1].origin, -1)
        if moves:
            yield MoveSet(tuple(moves), moves[-1].origin == first.target)
