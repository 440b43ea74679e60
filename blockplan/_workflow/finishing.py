"""From what the search found to judged layouts."""

from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from blockplan._errors import NoLayoutError
from blockplan._grid.rasterize import rasterize_like
from blockplan._grid.vectorize import outlines
from blockplan._model.layout import Layout, Scores, Study
from blockplan._model.problem import Found
from blockplan._score.scores import score_shapes
from blockplan._search.trade_off import pareto_set
from blockplan._workflow.assess import assess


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
        return score_shapes(study.brief, study.grid, self.shapes(found), study.detours, found.plots)

    def layout(self, found: Found, label: str = "Layout") -> Layout:
        """The search's word is not taken: the polygons are judged as hand-drawn ones would be."""
        layout = assess(self.study, self.shapes(found), label, found=found, plots=found.plots)
        if layout.faults:
            raise NoLayoutError(
                f"The layout that was found breaks a hard rule. {' '.join(layout.faults)} "
                "Try another seed or cell_size."
            )
        return replace(layout, log_objective=found.log_objective)

    def frontier(self, swept: list[Found]) -> tuple[Layout, ...]:
        scores = [self.scores(found) for found in swept]
        kept = pareto_set([(each.peak_crowding, each.adjacency) for each in scores])
        return tuple(self.layout(swept[n], f"Trade-off {rank}") for rank, n in enumerate(kept, 1))
