"""No two entities overlap. The search gives each block to one at most."""

from collections.abc import Iterator

import shapely

from blockplan._model.wording import figure
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Rule


class Overlap(Rule):
    name, rank, is_known_to_tabu = "overlap", 80, True

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        cores = [outline.core for outline in drawing.outlines]
        for i, j in sorted(shapely.STRtree(cores).query(cores, "intersects").T.tolist()):
            a, b = drawing.outlines[i], drawing.outlines[j]
            if i < j and (a.entity.fixed is None or b.entity.fixed is None):
                shared = a.solid.intersection(b.solid).area
                yield f"{a.entity.name} overlaps {b.entity.name} by {figure(shared)} m²."
