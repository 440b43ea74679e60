"""The blocks that a site is divided into, and the land that they lose."""

import numpy as np
import shapely
from matplotlib.figure import Figure
from rasterio import features
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._write.pictures import legend, overlays, palette
from blockplan._write.pictures.figure import to_figure
from blockplan._write.pictures.labels import Subject, place_labels
from blockplan._write.pictures.lettering import one_line
from blockplan._write.pictures.marks import Shape
from blockplan._write.pictures.overlays import Overlay
from blockplan._write.pictures.page import SLIDE, Sheet, filled, heading
from blockplan._write.pictures.site_map import area_text
from blockplan._write.pictures.view import View

_SMALLEST_RULED = 2.5  # points; smaller blocks would be all lines


def draw_grid(brief: Brief, grid: Grid) -> Figure:
    """The usable blocks over the site, on a 16:9 slide."""
    pieces = features.shapes(grid.usable.astype(np.uint8), mask=grid.usable)
    usable = shapely.MultiPolygon([shapely.geometry.shape(piece) for piece, _ in pieces])
    fixed = [(entity.name, entity.fixed) for entity in brief.entities if entity.fixed is not None]

    def draw(view: View) -> list[Overlay]:
        ground = overlays.ground(brief, view)
        ground.legend[0] = legend.swatch("Land in no usable block", Shape(usable, palette.LAND))
        return [
            ground,
            _blocks(grid, usable, view),
            overlays.paths_and_bridges(brief, view),
            _fixed(fixed, view),
            overlays.gates(brief.site, view),
        ]

    title = f"Blocks of {grid.cell_size:g} m"
    sheet = Sheet(brief.site, grid, SLIDE, heading(SLIDE, title, _facts(brief, grid)))
    arrangement = sheet.arrange(draw(sheet.rough_view))
    return to_figure(filled(arrangement, draw(arrangement.view)))


def _blocks(grid: Grid, usable: BaseGeometry, view: View) -> Overlay:
    layer = Overlay()
    layer.add(Shape(view.place(grid.to_map(usable)), palette.USABLE), "Usable blocks")
    if grid.cell_size * view.scale >= _SMALLEST_RULED:
        lines = [[(x, 0), (x, grid.height)] for x in range(grid.width + 1)]
        lines += [[(0, y), (grid.width, y)] for y in range(grid.height + 1)]
        # Each line is clipped alone: clipped together, they would be cut at every crossing.
        ruled = shapely.get_parts(shapely.intersection(shapely.linestrings(lines), usable))
        rules = shapely.multilinestrings(ruled[shapely.length(ruled) > 0])
        if rules is not None:
            layer.add(Shape(view.place(grid.to_map(rules)), stroke=palette.PAPER, width=0.3))
    return layer


def _fixed(fixed: list[tuple[str, BaseGeometry]], view: View) -> Overlay:
    layer = Overlay()
    subjects = [Subject(one_line(name), view.place(outline)) for name, outline in fixed]
    outlines = shapely.GeometryCollection([subject.outline for subject in subjects])
    layer.add(Shape(outlines, palette.attraction_colour(0.2), palette.INK, 1.2), "Fixed in place")
    layer.marks += place_labels(subjects, view.frame, shapely.Polygon())[0]
    return layer


def _facts(brief: Brief, grid: Grid) -> str:
    count, land = int(grid.usable.sum()), brief.site.land.area
    area = count * grid.cell_size**2
    return (
        f"{count:,} usable blocks cover {area_text(area)}, {area / land:.0%} of the "
        f"{area_text(land)} of land. A block is usable only if all of it can be built on."
    )
