"""Least and greatest distances between an entity's wall and an entrance."""

import math
from collections.abc import Iterator

from blockplan._model.brief import Brief, GateTie
from blockplan._model.grid import Grid
from blockplan._model.land import buildable_land
from blockplan._model.wording import figure
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Limits, Rule


class GateDistance(Rule):
    name, rank = "entrances in distances or adjacency", 95

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        for tie in _ties(brief, index):
            yield f"its distance from {brief.site.entrances[tie.entrance].name}"

    def is_asked(self, brief: Brief) -> bool:
        return bool(brief.gate_ties)

    def contradictions(self, brief: Brief, grid: Grid) -> Iterator[str]:
        for tie in _ties(brief):
            entity, gate = brief.entities[tie.entity], brief.site.entrances[tie.entrance]
            zone = entity.zone or brief.site.land
            land = entity.fixed or buildable_land(brief).intersection(zone)
            nearest = land.distance(gate.point)
            furthest = nearest if entity.fixed else land.convex_hull.hausdorff_distance(gate.point)
            if max(tie.least, nearest) > min(tie.greatest, furthest) + 0.01:
                yield (
                    f"'{entity.name}' must be {_bounds(tie)} from '{gate.name}', but can only be "
                    f"{nearest:,.1f} to {furthest:,.1f} m from it. Relax a rule."
                )

    def limit(self, brief: Brief, index: int, cell_size: float, limits: Limits) -> None:
        for tie in _ties(brief, index):
            point = brief.site.entrances[tie.entrance].point
            limits.keep_distance(point, tie.least, tie.greatest)

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        for tie in _ties(drawing.brief):
            outline, gate = drawing.outlines[tie.entity], drawing.brief.site.entrances[tie.entrance]
            gap = outline.solid.distance(gate.point)
            if not tie.least - drawing.noise <= gap <= tie.greatest + drawing.noise:
                fact = f"{outline.entity.name} is {figure(gap)} m from {gate.name}"
                yield f"{fact}, but must be {_bounds(tie)} from it."


def _ties(brief: Brief, index: int | None = None) -> list[GateTie]:
    return [tie for tie in brief.gate_ties if tie.wish is None and index in (None, tie.entity)]


def _bounds(tie: GateTie) -> str:
    least = [f"at least {tie.least:g} m"] if tie.least else []
    greatest = [f"at most {tie.greatest:g} m"] if tie.greatest < math.inf else []
    return " and ".join(least + greatest)
