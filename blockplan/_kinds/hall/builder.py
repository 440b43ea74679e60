"""Searches a hall, and widens its busy aisles."""

from dataclasses import replace

import numpy as np

from blockplan._kinds.builder import Builder
from blockplan._kinds.hall.pose import bounds_of
from blockplan._kinds.hall.problem import HallProblem
from blockplan._kinds.hall.rectangles import grown, sides
from blockplan._kinds.hall.search.variation import widened
from blockplan._kinds.hall.search.chain import warm_up
from blockplan._kinds.hall.search.race import race
from blockplan._model.layout import Layout
from blockplan._model.problem import Failure, Found, Pose
from blockplan._model.tolerances import ON_LINE
from blockplan._search.control import Budget

_SPARE = 1.1  # times the width that an aisle's flow needs, for flows shift when stands do
_MARGIN = 1.25  # times the area that was left out: a search seldom matches its own nearest miss
_WIDENING_EFFORT = 0.1  # the stands only settle into their moved rows


class HallBuilder(Builder):
    problem: HallProblem
    warm_up, run = staticmethod(warm_up), staticmethod(race)

    def shortfall(self, failure: Failure) -> tuple[str, list[str]]:
        area, count = sum(entity.area for entity in self.brief.movable), len(self.brief.movable)
        left_out = sum(self.brief.entities[index].area for index in failure.unplaced)
        floor = self.problem.hall.buildable.area * self.grid.cell_size**2
        fact = (
            f"The programme's {area:,.0f} m² take {area / floor:.0%} of the floor that the doors "
            f"lead to. With its aisles, {count - len(failure.unplaced)} of the {count} entities "
            f"would fit, with {area - left_out:,.0f} m²."
        )
        if not left_out:
            return fact, ["relax the rules of these"]
        remedies = [f"take out about {_MARGIN * left_out:,.0f} m², these or others"]
        remedies += ["relax the rules of these"] * bool(failure.misplaced)
        return fact, [*remedies, f"lower walkway_width below {self.plan.walkway_width:g}"]

    def eased(self, found: Found, layout: Layout, budget: Budget) -> Found | None:
        """The same bays and stands, with the spare floor given to the aisles that lack width."""
        network, hall, bays = layout.network, self.problem.hall, found.ways.bays
        if not (bays and network and network.day and network.day.over_limit):
            return None
        boxes = bounds_of(self.grid, [s.line.buffer(ON_LINE) for s in network.segments])
        people = np.array([segment.people for segment in network.segments])
        half_metres = np.ceil(2 * _SPARE * people / self.plan.flow_limit)
        wanted, widened_lines = half_metres * hall.metre / 2, []
        for piece, lines in zip(hall.pieces, bays.lines, strict=True):
            own = wanted * (piece.cover(boxes) > 0)
            needs = [_needs(lines.aisles[axis], boxes, axis, own, hall.metre) for axis in (0, 1)]
            widened_lines.append(widened(lines, bays.aisle, needs))
        start = {index: _box(pose) for index, pose in found.poses.items()}
        wider = replace(hall, bays=bays._replace(lines=tuple(widened_lines)), start=start)
        return self.reworked(replace(self.problem, hall=wider), _WIDENING_EFFORT, budget)


BUILDER = HallBuilder


def _needs(
    aisles: np.ndarray, boxes: np.ndarray, axis: int, wanted: np.ndarray, metre: float
) -> np.ndarray:
    """For each aisle, the most that any stretch of centre line along it wants."""
    is_along = sides(boxes)[:, axis] < 3 * ON_LINE * metre
    is_in = is_along & (aisles[:, :1] < boxes[:, axis]) & (boxes[:, axis] < aisles[:, 1:])
    return np.asarray((is_in * wanted).max(axis=1, initial=0))


def _box(pose: Pose) -> np.ndarray:
    size = [pose.breadth, pose.length] if pose.degrees else [pose.length, pose.breadth]
    return grown(np.tile(pose[:2], 2), np.divide(size, 2))
