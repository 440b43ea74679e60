"""Checks that the entities can have plots. The builder makes the search's tables."""

from blockplan._grid.rasterize import rasterize
from blockplan._kinds.plots.allowed import is_reached
from blockplan._kinds.plots.refusals import refusals
from blockplan._kinds.posed import Posed, Refusal, bare_site
from blockplan._model.layout import Study
from blockplan._model.shared_walls import OFFER, are_like_rooms
from blockplan._model.wording import listed

grid_for = rasterize


def pose(study: Study) -> Posed | Refusal:
    brief, cut_off = study.brief, []
    if brief.has_walkways:
        study, cut_off = bare_site(study)[0], _cut_off(study)
    if reasons := refusals(brief):
        return Refusal([*cut_off, *reasons])
    return Posed(study.warned(*cut_off))


def _cut_off(study: Study) -> list[str]:
    """A sentence on any booths that no walkway can reach."""
    brief, plots = study.brief, study.brief.site.plots
    names = [plot.name for plot, is_so in zip(plots, is_reached(brief), strict=True) if not is_so]
    if not names:
        return []
    remedy = OFFER if are_like_rooms(plots) else "Add an entrance, or lower walkway_width."
    way = f"No {brief.kind.walkway} {brief.plan.walkway_width:g} m wide"
    return [f"{way} leads to these plots, which take no entity: {listed(names)}. {remedy}"]
