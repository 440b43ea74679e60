"""Least and greatest distances from other entities and from entrances: see `plot_gaps`."""

import math
from collections.abc import Iterator

import numpy as np

from blockplan._model.brief import Brief, DistanceRule, GateTie
from blockplan._model.plot_gaps import gaps_from_gate, gaps_from_plot
from blockplan._model.tolerances import NOISE
from blockplan._model.wording import figure
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Rule

SLACK = 2 * NOISE  # metres


class PlotDistance(Rule):
    name, rank, on_open_ground, on_plots = "distances", 90, False, True
    binds_fixed = True

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        for rule in brief.distance_rules:
            if index in (rule.a, rule.b):
                yield f"{bounds_of(rule)} from {brief.entities[rule.a + rule.b - index].name}"
        for tie in _ties(brief):
            if tie.entity == index:
                yield f"{bounds_of(tie)} from {brief.site.entrances[tie.entrance].name}"

    def allows(self, brief: Brief) -> np.ndarray:
        """By the entrances, and by the entities whose plots are settled."""
        is_allowed = np.ones((len(brief.entities), len(brief.site.plots)), bool)
        for tie in _ties(brief):
            is_allowed[tie.entity] &= is_kept(tie, gaps_from_gate(brief.site, tie.entrance))
        for rule in brief.distance_rules:
            for one, other in (rule.a, rule.b), (rule.b, rule.a):
                if (plot := brief.entities[other].plot) is not None:
                    is_allowed[one] &= is_kept(rule, gaps_from_plot(brief.site, plot))
        return is_allowed

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        brief, outlines = drawing.brief, drawing.outlines
        building = brief.site.building
        for rule in brief.distance_rules:
            a, b = outlines[rule.a], outlines[rule.b]
            gap = building.gaps[a.plot, b.plot] if building else a.solid.distance(b.solid)
            yield from _fault(brief, rule, a.entity.name, b.entity.name, float(gap))
        for tie in _ties(brief):
            a, gate = outlines[tie.entity], brief.site.entrances[tie.entrance]
            gap = a.solid.distance(gate.point)
            gap = building.gate_gaps[tie.entrance, a.plot] if building else gap
            yield from _fault(brief, tie, a.entity.name, gate.name, float(gap))


def is_kept(rule: DistanceRule | GateTie, gaps: np.ndarray | float) -> np.ndarray:
    return np.asarray((rule.least - SLACK <= gaps) & (gaps <= rule.greatest + SLACK))


def bounds_of(rule: DistanceRule | GateTie) -> str:
    least = [f"at least {rule.least:g} m"] if rule.least else []
    greatest = [f"at most {rule.greatest:g} m"] if rule.greatest < math.inf else []
    return " and ".join(least + greatest)


def _ties(brief: Brief) -> list[GateTie]:
    return [tie for tie in brief.gate_ties if tie.wish is None]


def _fault(
    brief: Brief, rule: DistanceRule | GateTie, name: str, other: str, gap: float
) -> Iterator[str]:
    """A room that nothing leads to has a fault of its own."""
    if math.isfinite(gap) and not is_kept(rule, gap):
        far = f"a walk of {figure(gap)} m" if brief.site.building else f"{figure(gap)} m"
        yield f"{name} is {far} from {other}, but must be {bounds_of(rule)} from it."
