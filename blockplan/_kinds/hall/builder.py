"""Searches a hall, and widens its busy aisles."""

from dataclasses import replace

import numpy as np

from blockplan._kinds.builder import Builder
from blockplan._kinds.hall.pose import bounds_of
from blockplan._kinds.hall.problem import HallProblem
from blockplan._kinds.hall.rectangles import grown, sides
from blockplan._kinds.hall.search.chain import warm_up
from blockplan._kinds.hall.search.demand import grains
from blockplan._kinds.hall.search.race import race
from blockplan._kinds.hall.search.stands import new_stands
from blockplan._kinds.hall.search.variation import widened
from blockplan._model.layout import Layout
from blockplan._model.problem import Failure, Found, Pose
from blockplan._model.tolerances import ON_LINE
from blockplan._search.control import Budget

_SPARE = 1.1  # times the width that an aisle's flow needs, for flows shift when stands do
_MARGIN = 1.25  # times the area that was left out: a search seldom matches its own nearest miss
_AFRESH_EFFORT, _PACKED = 0.6, 0.85  # of the floor can be stands and their share of the aisles
_FEWER_AISLES = 1.6  # times the mean width that is needed: wider aisles are fewer, and so busier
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
        remedies = [f"take out about {min(area, _MARGIN * left_out):,.0f} m², these or others"]
        remedies += ["relax the rules of these"] * bool(failure.misplaced)
        if unreached := self.problem.hall.unreached:
            remedies.insert(0, f"add a door to the {unreached:,.0f} m² that none leads to")
        if len(self.problem.fixed) > count:
            remedies.insert(0, "let the fixed entities shift, by giving them as the start")
        return fact, remedies

    def eased(self, found: Found, layout: Layout, budget: Budget) -> Found | None:
        """The same bays and stands, with the spare width given to the aisles that lack it. If there
        is too little, the hall is laid out again with wider aisles."""
        network, hall, bays = layout.network, self.problem.hall, found.ways.bays
        if not (bays and network and network.day and network.day.over_limit):
            return None
        boxes = bounds_of(self.grid, [s.line.buffer(ON_LINE) for s in network.segments])
        people = np.array([segment.people for segment in network.segments])
        wanted = np.ceil(2 * _SPARE * people / self.plan.flow_limit) * hall.metre / 2
        changed, spare, lacking = [], 0.0, 0.0
        stands = new_stands(self.problem, hall.metre, hall.aisle)
        least = min(bays.aisle, grains(stands, hall.aisle, hall.metre)[0].aisle)
        for piece, lines in zip(hall.pieces, bays.lines, strict=True):
            own = wanted * (piece.cover(boxes) > 0)
            needs = [_needs(lines.aisles[axis], boxes, axis, own, hall.metre) for axis in (0, 1)]
            changed.append(widened(lines, least, needs))
            spare += (np.diff(np.concatenate(lines.aisles)) - least).sum()
            lacking += np.maximum(np.concatenate(needs) - least, 0).sum()
        width = min(_FEWER_AISLES * np.average(wanted, weights=people), self._widest_that_fits())
        if spare < lacking / 2 and bays.aisle <= least < width - hall.metre / 4:
            wider = replace(hall, wanted=np.round(2 * width / hall.metre) * hall.metre / 2)
            return self.reworked(replace(self.problem, hall=wider), _AFRESH_EFFORT, budget)
        start = {index: _box(pose) for index, pose in found.poses.items()}
        wider = replace(hall, bays=bays._replace(lines=tuple(changed)), start=start)
        return self.reworked(replace(self.problem, hall=wider), _WIDENING_EFFORT, budget)

    def _widest_that_fits(self) -> float:
        """The stands' floor grows about evenly with the aisles' width."""
        hall = self.problem.hall
        one, two = (
            new_stands(self.problem, hall.metre, n * hall.aisle)["floor"].sum() for n in (1, 2)
        )
        return float(hall.aisle * (1 + (_PACKED * hall.buildable.area - one) / (two - one)))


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
