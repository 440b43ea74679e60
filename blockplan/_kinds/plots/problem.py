"""Plots as their search is given them. All that depends on a plot alone is worked out once."""

from dataclasses import dataclass, replace

import numpy as np

from blockplan._model.problem import Found, Problem

NOWHERE = -1  # in place of a plot, of an entity or of a group


@dataclass(frozen=True, eq=False, kw_only=True)
class PlotsProblem(Problem):
    """Every entity counts as movable, in the programme's order. One that stays has one plot."""

    is_allowed: np.ndarray  # [entity, plot]
    homes: np.ndarray  # each entity's plot in the start
    most_moves: int
    middles: np.ndarray  # (row, column) of each plot's block
    areas: np.ndarray
    outlines: np.ndarray  # their lengths
    walks: np.ndarray  # [plot, plot]: the distances that the scores use
    gate_walks: np.ndarray  # [gate, plot]
    loads: np.ndarray  # [plot, probe]: the crowding at the probe, were all attraction on the plot
    wall_gaps: np.ndarray  # [plot, plot], in the unit of `gaps`; empty where there are none
    neighbours: np.ndarray  # pairs of plots through which a group holds together, both ways round
    first: tuple[int, ...] = ()  # an allocation to go on from, in place of the start

    is_on_blocks = counts_stranding = False

    @property
    def most_moved(self) -> int:
        return min(self.most_moves, int((self.is_allowed.sum(axis=1) > 1).sum()))

    def starting_from(self, layout: Found | None) -> Problem:
        """Moves still count from the start."""
        return replace(self, first=layout.plots if layout else ())
