"""Where the top attractions land across alternatives."""

import math
from collections import defaultdict

import shapely
from geopandas import GeoDataFrame

from blockplan._model.brief import Brief
from blockplan._model.layout import Study
from blockplan._write.layers import layer
from blockplan._write.plot_layers import level_field

_TOP_SHARE = 0.2
_PRECISION = 2**-10  # blocks; joins the walls that layouts share, which noise would keep apart


def top_attractions(brief: Brief) -> list[int]:
    """The most attractive fifth of the entities that can move, and any that tie with them."""
    movable = [i for i, entity in enumerate(brief.entities) if entity.fixed is None]
    ranked = sorted(brief.attraction[movable], reverse=True)
    top = ranked[: math.ceil(_TOP_SHARE * len(ranked))]
    return [i for i in movable if brief.attraction[i] >= top[-1]]


def frequency(study: Study) -> GeoDataFrame:
    """Pieces of ground, each with how many layouts put a top attraction on it, and which."""
    names, top = study.brief.names, top_attractions(study.brief)
    if study.brief.site.plots:
        return _by_plot(study, top)
    owners = [(layout.label, names[i]) for layout in study.layouts for i in top]
    outlines = [study.grid.to_blocks(layout.shapes[i]) for layout in study.layouts for i in top]
    walls = shapely.union_all(shapely.boundary(outlines), grid_size=_PRECISION)
    tree = shapely.STRtree(outlines)
    pieces = defaultdict(list)
    for piece in shapely.get_parts(shapely.polygonize([walls])):
        if found := [owners[k] for k in tree.query(piece.representative_point(), "within")]:
            labels, entities = map(set, zip(*found, strict=True))
            pieces[len(labels), "; ".join(sorted(entities))].append(piece)
    keys = sorted(pieces, reverse=True)
    return layer(
        study.brief.site,
        [study.grid.to_map(shapely.union_all(pieces[key]).simplify(0)) for key in keys],
        count=[count for count, _ in keys],
        share=[count / len(study.layouts) for count, _ in keys],
        names=[entities for _, entities in keys],
    )


def _by_plot(study: Study, top: list[int]) -> GeoDataFrame:
    site, names, holders = study.brief.site, study.brief.names, defaultdict(list)
    for allocation in filter(None, (layout.allocation for layout in study.layouts)):
        for index in top:
            holders[allocation.plots[index]].append(names[index])
    plots = sorted(holders, key=lambda plot: (-len(holders[plot]), plot))
    return layer(
        site,
        list(site.plot_shapes[plots]),
        count=[len(holders[plot]) for plot in plots],
        share=[len(holders[plot]) / len(study.layouts) for plot in plots],
        names=["; ".join(sorted(set(holders[plot]))) for plot in plots],
        plot=[site.plots[plot].name for plot in plots],
        **level_field(site, plots),
    )
