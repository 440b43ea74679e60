"""From what the search found to judged layouts."""

from __future__ import annotations

from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from blockplan._errors import NoLayoutError
from blockplan._grid.rasterize import rasterize_like
from blockplan._grid.vectorize import outlines
from blockplan._model.layout import Layout, Scores, Study
from blockplan._model.problem import Found
from blockplan._score.scores import score_shapes
from blockplan._search.control import Budget
from blockplan._search.trade_off import pareto_set
from blockplan._workflow.assess import assess
from blockplan._workflow.streets import Planned, StreetPlanner

_EASINGS = 2
_SAME_PEAK = 1.05  # beyond this, a move that makes room has made a hot spot


class Finisher:
    """Turns what the search found into layouts of the entities as the user gave them."""

    def __init__(self, searched: Study, asked: Study) -> None:
        self._searched = searched
        brief = replace(searched.brief, entities=asked.brief.entities)
        self.study = replace(searched, brief=brief)
        if searched.brief.entities is not asked.brief.entities:
            self.study = replace(self.study, grid=rasterize_like(brief, searched.grid))

    def shapes(self, found: Found) -> tuple[BaseGeometry, ...]:
        return outlines(self._searched.brief, self._searched.grid, found)

    def scores(self, found: Found) -> Scores:
        study = self.study
        return score_shapes(study.brief, study.grid, self.shapes(found), study.detours)

    def layout(self, planned: Planned, label: str) -> Layout:
        """The search's word is not taken: the polygons are judged as hand-drawn ones would be."""
        doors = {index: pose.door for index, pose in planned.found.poses.items() if pose.door}
        layout = assess(self.study, self.shapes(planned.found), label, None, planned.streets, doors)
        if layout.faults:
            raise NoLayoutError(
                f"The layout that was found breaks a hard rule. {' '.join(layout.faults)} "
                "Try another seed or cell_size."
            )
        return replace(layout, log_objective=planned.found.log_objective)

    def with_room(self, planner: StreetPlanner, planned: Planned, budget: Budget) -> Layout:
        """The layout, with what pinches its walkways or queues moved aside if that helps."""
        layout = self.layout(planned, "Layout")
        for _ in range(_EASINGS):
            if (eased := planner.eased(planned, layout, budget)) is None:
                break
            trial = self.layout(eased, "Layout")
            hotter = max(0.0, trial.scores.peak_crowding / layout.scores.peak_crowding - _SAME_PEAK)
            if _lack_of_room(trial) + hotter >= _lack_of_room(layout):
                break
            planned, layout = eased, trial
        return layout

    def frontier(self, swept: list[Found]) -> tuple[Layout, ...]:
        scores = [self.scores(found) for found in swept]
        kept = pareto_set([(each.peak_crowding, each.adjacency) for each in scores])
        return tuple(
            self.layout(Planned(swept[n]), f"Trade-off {rank}") for rank, n in enumerate(kept, 1)
        )


def _lack_of_room(layout: Layout) -> float:
    """The share of walking that is over the limit, and a tenth of that of queues without room."""
    if not (layout.network and (day := layout.network.day)):
        return 0.0
    lacking = sum(max(0, visits.room_needed - visits.room.area) for visits in day.visits)
    return day.over_limit + 0.1 * lacking / (sum(visits.room_needed for visits in day.visits) or 1)
