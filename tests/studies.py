"""Small studies built by hand, for testing scores and writers without reading or searching."""

import numpy as np
import shapely
from affine import Affine
from pyproj import CRS
from shapely.affinity import translate

from blockplan import Plan, Result
from blockplan._model.brief import Brief, Entity, Entrance, Site
from blockplan._model.grid import Grid
from blockplan._model.layout import Layout, Study
from blockplan._model.walkways import Network, Segment
from blockplan._score.faults import find_faults
from blockplan._score.scores import score_shapes

UTM = CRS(32632)
EAST, NORTH = 500_000, 5_400_000


def placed(shape):
    """From metres off the site's south-west corner to the map."""
    return translate(shape, EAST, NORTH)


def box(left, bottom, right, top):
    return placed(shapely.box(left, bottom, right, top))


def boxes(*bounds):
    return shapely.union_all([box(*each) for each in bounds]).simplify(0)


SQUARES = (box(0, 0, 20, 20), box(20, 0, 40, 20), box(60, 60, 80, 80), box(80, 60, 100, 80))


def four(names="ABCD", attraction=(4, 1, 3, 2)):
    return tuple(Entity(name, 400, value) for name, value in zip(names, attraction, strict=True))


def make_brief(entities=None, *, site=None, settings=None, **fields):
    """Unless told otherwise: four entities on a site of 100 by 80 m, and every wish 1."""
    entities = tuple(entities or four())
    site = {"boundary": box(0, 0, 100, 80), "crs": UTM, "source_crs": UTM} | (site or {})
    fields = {"wishes": 1 - np.eye(len(entities))} | fields
    return Brief(Plan(**(settings or {})), Site(**site), entities, **fields)


def make_grid(brief, cell_size=10):
    left, bottom, right, top = brief.site.boundary.bounds
    x, y = np.meshgrid(
        np.arange(left, right, cell_size) + cell_size / 2,
        np.arange(top, bottom, -cell_size) - cell_size / 2,
    )
    land = shapely.contains_xy(brief.site.land, x, y)
    return Grid(Affine(cell_size, 0, left, 0, -cell_size, top), cell_size, 0, land, land)


def make_layout(brief, shapes=SQUARES, label="Option 1", **fields):
    grid = make_grid(brief)
    scores, faults = score_shapes(brief, grid, shapes), find_faults(brief, grid, shapes)
    return Layout(label, tuple(shapes), scores, faults, **fields)


def make_study(brief=None, shapes=SQUARES, **fields):
    brief = brief or make_brief()
    return Study(brief, make_grid(brief), (make_layout(brief, shapes),), **fields)


def make_result(entities=None, **brief_fields):
    return Result(make_study(make_brief(entities, **brief_fields)))


def full_study():
    """With walkways, added land, a wish, an alternative and a trade-off."""
    brief = make_brief(
        site={
            "entrances": (Entrance("Gate", placed(shapely.Point(0, 22))),),
            "added": box(90, 0, 100, 80),
        },
        settings={"walkway_width": 4, "extend_site": True, "alternatives": 2, "trade_off": True},
        listed_pairs=((0, 1),),
    )
    lines = [[(0, 22), (50, 22)], [(50, 22), (50, 58), (90, 58)]]
    lines = [placed(shapely.LineString(points)) for points in lines]
    network = Network(
        paving=shapely.union_all(lines).buffer(2, cap_style="square") & brief.site.boundary,
        segments=(Segment(lines[0], 0.75, "B"), Segment(lines[1], 0.5, "C")),
        doors=tuple(placed(shapely.Point(at)) for at in [(10, 20), (30, 20), (70, 60), (90, 60)]),
        mean_walk=70,
        longest_exit_walk=126,
        detour=1.1,
    )
    a, b, c, d = SQUARES
    orders = {"Option 1": (a, b, c, d), "Option 2": (d, c, b, a), "Trade-off 1": (a, c, b, d)}
    layouts = [make_layout(brief, shapes, name, network=network) for name, shapes in orders.items()]
    return Study(brief, make_grid(brief), tuple(layouts[:2]), trade_off=tuple(layouts[2:]))
