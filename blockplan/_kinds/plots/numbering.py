"""A booth's number is its plot's name."""

from collections.abc import Sequence

import shapely

from blockplan._model.brief import Brief
from blockplan._model.hall_names import halls_of
from blockplan._model.open_sides import open_sides
from blockplan._model.pillars import pillars_in
from blockplan._model.stands import Number, Stand


def stands_on(brief: Brief, plots: Sequence[int]) -> tuple[Stand, ...]:
    site = brief.site
    shapes = site.plot_shapes[list(plots)]
    counts = open_sides(brief, list(site.plot_shapes)).is_open.sum(axis=1).tolist()
    halls = halls_of(site) if brief.kind.is_floor else {"": site.boundary}
    homes = shapely.distance(shapely.centroid(shapes)[:, None], list(halls.values())).argmin(axis=1)
    names, pillars = list(halls), pillars_in(brief, list(shapes))
    return tuple(
        Stand(Number.of(site.plots[plot].name), names[home], counts[plot], len(pillars.get(n, ())))
        for n, (plot, home) in enumerate(zip(plots, homes, strict=True))
    )
