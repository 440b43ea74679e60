"""Maps without labels, to be set side by side: crowding, and where the attractions stand."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from contourpy import contour_generator
from matplotlib.ticker import MaxNLocator
from scipy.ndimage import distance_transform_edt
from shapely.geometry.base import BaseGeometry

from blockplan._model.layout import Layout, Study
from blockplan._write.pictures import (
    legend,
    overlays,
    palette,
    plot_overlays,
    room_maps,
    room_overlays,
)
from blockplan._write.pictures.marks import Drawing, Shape, in_rows
from blockplan._write.pictures.overlays import Overlay
from blockplan._write.pictures.page import Sheet
from blockplan._write.pictures.view import View

_MOST_SAMPLES = 200  # along the grid's longer side; the surface is smooth
_LEAST_TOP = 1.6  # of the colour scale, so that a nearly even layout does not look crowded
_RING = shapely.Point(0, 0).buffer(5).difference(shapely.Point(0, 0).buffer(2.5))
_PEAK = Shape(_RING, palette.INK, palette.PAPER, 1.0)


def crowding_levels(surfaces: Sequence[np.ndarray]) -> np.ndarray:
    """The bounds of colour bands that cover all the surfaces."""
    peak = max(_LEAST_TOP, *(np.nanmax(surface) for surface in surfaces))
    return np.array(MaxNLocator(16, steps=[1, 2, 2.5, 5, 10]).tick_values(0, peak))


def crowding_legend(levels: np.ndarray, width: float) -> Drawing:
    ticks = {i / (len(levels) - 1): f"{level:g}" for i, level in list(enumerate(levels))[::2]}
    ramp = legend.ramp("Crowding: 1 is perfectly even", _colours(levels), ticks, width / 2)
    peak = legend.entry("Most attraction nearby", _PEAK.moved(8, 7))
    return in_rows([ramp, replace(peak, marks=peak.at(0, 13))], width, 24)


def heat_map(
    study: Study, layout: Layout, surface: np.ndarray, levels: np.ndarray, sheet: Sheet
) -> Drawing:
    """In a building, the `surface` is a value for each room."""
    view, site, grid = sheet.bare_view(), study.brief.site, study.grid
    if site.building:
        colours, bands = _colours(levels), np.searchsorted(levels[1:-1], surface)
        heat = room_maps.coloured_rooms(site, layout, [colours[band] for band in bands], view)
        room = site.plots[int(surface[: len(site.plots)].argmax())]
        peak = view.place(room.shape.point_on_surface(), room.level)
        heat.add(_PEAK.moved(peak.x, peak.y))
        return _on_ground(study, view, heat)
    land, heat = view.place(site.land), Overlay()
    heat.add(Shape(land, _colours(levels)[0]))
    for area, colour in zip(_areas_above(surface, levels[1:-1]), _colours(levels)[1:], strict=True):
        heat.add(Shape(view.place(grid.to_map(area)).intersection(land), colour))
    heat.add(Shape(land, stroke=palette.BOUNDARY))
    outlines = [view.place(shape) for shape in layout.shapes]
    wall = overlays.wall_width(outlines, 0.45)
    heat.add(Shape(shapely.GeometryCollection(outlines), stroke=palette.PAPER, width=2 * wall))
    for i, outline in enumerate(outlines):
        heat.add(Shape(outline, stroke=palette.INK, width=wall, entity=i))
    heat.marks += overlays.pillars(study.brief, view).marks
    row, column = np.unravel_index(np.nanargmax(surface), surface.shape)
    peak = view.place(grid.to_map(shapely.Point(column + 0.5, row + 0.5)))
    if not peak.is_empty:
        heat.add(_PEAK.moved(peak.x, peak.y))
    return _on_ground(study, view, heat)


def thumbnail(study: Study, layout: Layout, sheet: Sheet) -> Drawing:
    view, site = sheet.bare_view(), study.brief.site
    return _on_ground(
        study,
        view,
        overlays.paving(study.brief, layout.network, view),
        room_overlays.passages(site, view),
        plot_overlays.spare(site, layout, view),
        overlays.entities(study.brief, view.outlines(site, layout)),
        *room_overlays.fabric(site, view),
    )


def footfall_map(study: Study, layout: Layout, sheet: Sheet, busiest: float) -> Drawing | None:
    if layout.circulation is None:
        return None
    view = sheet.bare_view()
    return _on_ground(study, view, room_maps.footfall(study.brief, layout, view, busiest))


def _on_ground(study: Study, view: View, *above: Overlay) -> Drawing:
    marks = [m for layer in (overlays.ground(study.brief, view), *above) for m in layer.marks]
    return Drawing(view.frame[2], view.frame[3], marks)


def _colours(levels: np.ndarray) -> list[str]:
    """Pale up to an even spread: most of the ramp is kept for what is busier than that."""
    shares = np.interp(levels[:-1], [0, 1, levels[-2]], [0, 0.28, 1])
    return [palette.crowding_colour(share) for share in shares]


def _areas_above(surface: np.ndarray, levels: np.ndarray) -> list[BaseGeometry]:
    """In block coordinates. Values are carried on past the shore, so that colours reach it."""
    nearest = distance_transform_edt(np.isnan(surface), return_distances=False, return_indices=True)
    step = max(1, max(surface.shape) // _MOST_SAMPLES)
    values = np.pad(surface[tuple(nearest)][::step, ::step], 1, mode="edge")
    y, x = (0.5 + step * np.arange(-1, count - 1) for count in values.shape)
    contours = contour_generator(x, y, values, fill_type="OuterOffset")
    areas = []
    for level in levels:
        pieces = zip(*contours.filled(level, np.inf), strict=True)
        rings = [np.split(points, offsets[1:-1]) for points, offsets in pieces]
        areas.append(shapely.MultiPolygon([(outer, holes) for outer, *holes in rings]).buffer(0))
    return areas
