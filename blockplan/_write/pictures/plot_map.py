"""The plots as they were read, before anyone is given one."""

import shapely
from matplotlib.figure import Figure

from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._write import plot_words
from blockplan._write.pictures import overlays, palette, room_overlays
from blockplan._write.pictures.figure import to_figure
from blockplan._write.pictures.labels import Subject
from blockplan._write.pictures.lettering import one_line
from blockplan._write.pictures.marks import Shape
from blockplan._write.pictures.overlays import Overlay
from blockplan._write.pictures.page import Sheet, filled, heading, page_to_number
from blockplan._write.pictures.plot_overlays import placed
from blockplan._write.pictures.stand_labels import stand_labels
from blockplan._write.pictures.view import View

_LARGEST = 9.0  # points, of a plot's name


def draw_plots(brief: Brief, grid: Grid) -> Figure:
    site = brief.site
    page = page_to_number(site, grid, len(site.plots))
    facts = "  ·  ".join(f"{k}: {v}" for k, v in plot_words.about_what_stands(brief).items())
    sheet = Sheet(site, grid, page, heading(page, "The plots as they stand", facts))
    arrangement = sheet.arrange(_layers(brief, sheet.rough_view))
    subjects = [Subject("", outline) for outline in placed(site.plots, arrangement.view)]
    labels, _ = stand_labels(subjects, [one_line(plot.name) for plot in site.plots], _LARGEST)
    return to_figure(filled(arrangement, [*_layers(brief, arrangement.view), Overlay(labels)]))


def _layers(brief: Brief, view: View) -> list[Overlay]:
    site, plots = brief.site, Overlay()
    outlines = placed(site.plots, view)
    wall, width = overlays.edge_of(site), overlays.wall_width(outlines, 0.6)
    plots.add(Shape(shapely.GeometryCollection(outlines), palette.BUILT[1], wall, width), "Plot")
    if building := site.building:
        rooms = zip(building.rooms, building.is_reached, strict=True)
        cut_off = placed([room for room, is_reached in rooms if not is_reached], view)
        plots.add(Shape(shapely.GeometryCollection(cut_off), palette.QUIET), "Nothing leads here")
    return [
        overlays.ground(brief, view),
        overlays.paths_and_bridges(brief, view),
        room_overlays.passages(site, view),
        plots,
        overlays.pillars(brief, view),
        *room_overlays.fabric(site, view),
        overlays.gates(site, view),
    ]
