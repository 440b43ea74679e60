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
            land = entity.fixed or buildable_land(brief).intersection(
                entity.zone or brief.site.land
            )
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
            if tie.least:
                limits.clear_of.append((point, tie.least))
            if math.isfinite(tie.greatest):
                limits.near.append((point, tie.greatest))

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        for tie in _ties(drawing.brief):
            outline, gate = drawing.outlines[tie.entity], drawing.brief.site.entrances[tie.entrance]
            gap = outline.solid.distance(gate.point)
            if not tie.least - drawing.noise <= gap <= tie.greatest + drawing.noise:
                name = outline.entity.name
                yield (
                    f"{name} is {figure(gap)} m from {gate.name}, but must be "
                    f"{_bounds(tie)} from it."
                )


RULE = GateDistance()


def _ties(brief: Brief, index: int | None = None) -> list[GateTie]:
    return [tie for tie in brief.gate_ties if tie.wish is None and index in (None, tie.entity)]


def _bounds(tie: GateTie) -> str:
    bounds = [f"at least {tie.least:g} m"] if tie.least else []
    return " and ".join(
        bounds + ([f"at most {tie.greatest:g} m"] if tie.greatest < math.inf else [])
    )
