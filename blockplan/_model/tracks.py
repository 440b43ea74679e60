"""What a map shows of the route and the moves, which both go from floor to floor."""

from collections.abc import Mapping
from dataclasses import dataclass

from shapely import Point

from blockplan._model.circulation import Leg


@dataclass(frozen=True, kw_only=True)
class Tracks:
    """Plots are positions in `Site.plots`, and sets of moves go by their numbers."""

    legs: tuple[Leg, ...]
    stops: tuple[tuple[int, int], ...]  # each one's number and plot
    climbs: tuple[tuple[int, Point, str], ...]  # the floor that the route leaves, where, and words
    arrows: tuple[tuple[int, int, int], ...]  # each one's set, and the plots at its tail and head
    last_arrowed: int | None  # the last set with arrows, if later ones had to go without
    changed: Mapping[int, int]  # the set of each plot that is left or entered
    origins: Mapping[int, str]  # for each entity that moves, the name of the plot that it leaves
