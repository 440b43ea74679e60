"""Searches for who goes where."""

from collections.abc import Callable

from blockplan._kinds.builder import Builder
from blockplan._kinds.plots.allowed import allowed
from blockplan._kinds.plots.matching import count_moves
from blockplan._kinds.plots.problem import PlotsProblem
from blockplan._kinds.plots.search.ladder import climb
from blockplan._kinds.plots.search.state import warm_up
from blockplan._kinds.plots.tables import problem_of
from blockplan._kinds.posed import Posed
from blockplan._model.allocation import CurvePoint
from blockplan._model.layout import Layout
from blockplan._model.problem import Failure, Found, Rung
from blockplan._score.scores import peak_crowding
from blockplan._search.annealing import TIE
from blockplan._search.control import Budget


class PlotsBuilder(Builder):
    problem: PlotsProblem
    warm_up, run = staticmethod(warm_up), staticmethod(climb)

    def __init__(self, posed: Posed, judge: Callable[[Found], Layout]) -> None:
        study = posed.study
        super().__init__(Posed(study, problem_of(study, allowed(study.brief))), judge)

    @property
    def first_share(self) -> float:
        return 1

    def shortfall(self, failure: Failure) -> tuple[str, list[str]]:
        remedies = ["relax their distances or groups"]
        remedies += ["raise max_moves"] * (self.plan.max_moves is not None)
        return (
            "Each can have a plot that suits it, but no way was found to keep all rules.",
            remedies,
        )

    def eased(self, found: Found, layout: Layout, budget: Budget) -> Found | None:
        """The walls stand, so nothing can give way to a crowd."""
        return None

    def has_whole_lands(self, found: Found) -> bool:
        """Among rooms the search's own test is the rule."""
        return self.brief.site.building is not None or super().has_whole_lands(found)

    def curve(self, candidates: list[Found]) -> tuple[CurvePoint, ...]:
        """Each point is better than all with fewer moves, and the best layout is among them."""
        best, homes, points = candidates[0], self.problem.homes, list[CurvePoint]()
        if not (rungs := [rung for found in candidates for rung in found.rungs]):
            return ()
        moved = count_moves(homes, best.plots)
        rungs.append(Rung(moved, best.log_objective or 0.0, best.plots))
        for moves, value, plots in sorted(
            rungs, key=lambda rung: (rung.moves, -rung.log_objective)
        ):
            if not points or value > points[-1].log_objective + TIE:
                shapes = list(self.brief.site.plot_shapes[list(plots)])
                peak = peak_crowding(self.brief, self.grid, shapes, plots)
                points.append(CurvePoint(moves, peak, value))
        return tuple(points)


BUILDER = PlotsBuilder
