"""Studies laid out by hand, for the tests of pictures and of the report."""

import math
from dataclasses import replace

import numpy as np
import shapely
from pyproj import CRS
from shapely import LineString, Point, box
from shapely.affinity import translate

from blockplan import Plan
from blockplan._grid.rasterize import rasterize
from blockplan._model.brief import Brief, Entity, Entrance, Site
from blockplan._model.layout import Layout, SearchRecord, Study
from blockplan._model.walkways import Network, Segment
from blockplan._score.explain import explain
from blockplan._score.scores import score_shapes
from blockplan._write.report.page import render_report

SEARCH = SearchRecord(1, "refine", 2.0, 1000, history=((0.1, 10.0), (1.0, 12.0)))


def study_of(names, *, gap=10, side=20, columns=None, origin=(0, 0), epsg=None, **site):
    """Squares in rows, `gap` apart, whose attraction is their row number in the programme."""
    columns = columns or math.ceil(math.sqrt(1.5 * len(names)))
    step, rows = side + gap, math.ceil(len(names) / columns)
    corners = [(gap + step * (i % columns), gap + step * (i // columns)) for i in range(len(names))]
    shapes = [translate(box(x, y, x + side, y + side), *origin) for x, y in corners]
    boundary = translate(box(0, 0, gap + step * columns, gap + step * rows), *origin)
    crs = CRS.from_epsg(epsg) if epsg else None
    brief = Brief(
        Plan(cell_size=10, angle=0),
        Site(boundary, crs, crs, **site),
        tuple(Entity(name, side**2, row) for row, name in enumerate(names, 1)),
        1 - np.eye(len(names)),
    )
    study = Study(brief, rasterize(brief), ())
    return replace(study, layouts=(layout_of(study, "Option 1", shapes),))


def layout_of(study, label, shapes, **scores):
    """`scores` replace those of the shapes."""
    shapes = tuple(shapes)
    return Layout(label, shapes, replace(score_shapes(study.brief, study.grid, shapes), **scores))


def with_walkways(study):
    """A gate in the corner, and a walkway whose first half is three times as busy as its second."""
    site = replace(study.brief.site, entrances=(Entrance("Southgate", Point(0, 5)),))
    lines = LineString([(0, 5), (20, 5)]), LineString([(20, 5), (50, 5)])
    segments = Segment(lines[0], 0.6, study.brief.names[0]), Segment(lines[1], 0.2, "the next")
    doors = (Point(20, 10), *[None] * (len(study.brief.entities) - 1))
    network = Network(shapely.union_all(lines).buffer(2), segments, doors, 123.0, 456.0, 1.1)
    layout = replace(study.layouts[0], network=network)
    return replace(study, brief=replace(study.brief, site=site), layouts=(layout,))


def explanations_of(study):
    layouts = [*study.layouts, *filter(None, [study.existing])]
    return {layout.label: explain(study, layout) for layout in layouts}


def report_of(study):
    return render_report(study, explanations_of(study))
