"""A group's entities stay together. Booths do as elsewhere. Rooms do if one can go from each to
the others by neighbouring rooms that are the group's own or spare."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import connected_components

from blockplan._model.brief import Brief
from blockplan._rules.drawing import Drawing
from blockplan._rules.group import Group, groups_of
from blockplan._rules.rule import Rule


class PlotGroup(Rule):
    name, rank, on_open_ground, on_plots = "group_column", 85, False, True

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        return Group().wording(brief, index)

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        if (building := drawing.brief.site.building) is None:
            yield from Group().layout_faults(drawing)
            return
        plots = np.array([outline.plot for outline in drawing.outlines])
        spare = np.setdiff1d(np.arange(len(building.plots)), plots)
        for name, members in groups_of(drawing.brief).items():
            own = np.concatenate([plots[members], spare])
            pieces = connected_components(building.neighbours[np.ix_(own, own)], False)[1]
            if (count := len(set(pieces[: len(members)]))) > 1:
                yield f"The entities of {name} are not together: they form {count} clusters."
