"""What plots add to a map: those that are spare, and the moves from the start."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Site
from blockplan._model.layout import Layout
from blockplan._model.plots import Plot
from blockplan._write.pictures import legend, palette
from blockplan._write.pictures.marks import Shape, Text
from blockplan._write.pictures.overlays import Overlay, edge_of, wall_width
from blockplan._write.pictures.view import View

_MOST_ARROWS = 60  # more would bury the map
_ROOMY_SIDE, _LEAST_ZOOM = 45.0, 0.4  # points: in smaller plots, symbols shrink, down to this share
_BOW = 0.18  # of an arrow's length, so that the two of a swap lie apart
_INSIDE = 0.8  # of the way from a plot's middle to its wall: there an arrow ends, clear of labels
_DISC_PLACES = np.linspace(0.25, 0.75, 21)  # along an arrow
_ARROW, _HEAD, _DISC, _MARKED = 1.5, 6.0, 5.5, 1.3  # points


def symbol_zoom(site: Site, view: View) -> float:
    side = np.sqrt(np.median(shapely.area(site.plot_shapes))) * view.scale
    return round(float(np.clip(side / _ROOMY_SIDE, _LEAST_ZOOM, 1)), 2)


def placed(plots: Sequence[Plot], view: View) -> list[BaseGeometry]:
    return [view.place(plot.shape, plot.level) for plot in plots]


def spare_plots(site: Site, layout: Layout) -> list[Plot]:
    return [site.plots[plot] for plot in layout.allocation.spare] if layout.allocation else []


def spare(site: Site, layout: Layout, view: View) -> Overlay:
    overlay = Overlay()
    if outlines := placed(spare_plots(site, layout), view):
        plots, wall = shapely.GeometryCollection(outlines), wall_width(outlines, 0.6)
        overlay.add(Shape(plots, palette.SPARE, edge_of(site), wall), "Spare")
    return overlay


def moves(site: Site, layout: Layout, view: View) -> Overlay:
    """An arrow for each move, with the number of its set. One may lead to another floor's map."""
    overlay, allocation = Overlay(crosses_labels=True), layout.allocation
    if not (allocation and allocation.move_sets and allocation.moved):
        return overlay
    if allocation.moved > _MOST_ARROWS:
        return Overlay(legend=[legend.title("Too many moves for arrows")])
    zoom = symbol_zoom(site, view)
    paths = [
        (number, _bowed([site.plots[origin], site.plots[target]], view))
        for number, one in enumerate(allocation.move_sets, 1)
        for _, origin, target in one.moves
        if origin is not None
    ]
    if zoom < 1:  # among small plots, the end of an arrow is hard to find
        ends = [site.plots[move.target] for one in allocation.move_sets for move in one.moves]
        outlines = shapely.GeometryCollection(placed(ends, view))
        overlay.add(Shape(outlines, stroke=palette.MOVE, width=_MARKED))
    arrows = shapely.GeometryCollection([with_head(path, _HEAD * zoom**0.5) for _, path in paths])
    overlay.add(Shape(arrows, stroke=palette.PAPER, width=1.8 * _ARROW * zoom))
    overlay.add(look := Shape(arrows, stroke=palette.MOVE, width=_ARROW * zoom))
    sample = replace(look, geometry=with_head(LineString([(0, 7), (16, 7)]), _HEAD))
    overlay.legend.append(legend.entry("Move, with its set", sample))
    taken = list(shapely.point_on_surface(placed(site.plots, view)))  # where labels are
    for number, path in paths:
        spots = path.interpolate(_DISC_PLACES, normalized=True)
        taken.append(spot := spots[shapely.distance(spots, shapely.MultiPoint(taken)).argmax()])
        add_disc(overlay, spot, str(number), _DISC * zoom**0.5, palette.MOVE)
    return overlay


def add_disc(overlay: Overlay, spot: shapely.Point, text: str, radius: float, colour: str) -> None:
    size = round(1.25 * radius, 2)
    overlay.add(Shape(spot.buffer(radius, quad_segs=6), colour, palette.PAPER, 0.4))
    overlay.marks.append(
        Text(spot.x, spot.y + 0.36 * size, text, size, palette.PAPER, "middle", is_bold=True)
    )


def with_head(path: LineString, size: float) -> BaseGeometry:
    return shapely.MultiLineString([path, chevron(path, path.length, size)])


def chevron(path: LineString, along: float, size: float) -> LineString:
    """An open arrowhead, whose tip is so far along the path."""
    behind, tip = shapely.get_coordinates(path.interpolate([max(0, along - size / 2), along]))
    x, y = size * (tip - behind) / (np.hypot(*(tip - behind)) or 1)
    return LineString([tip + (-x + y / 2, -y - x / 2), tip, tip + (-x - y / 2, -y + x / 2)])


def _bowed(ends: Sequence[Plot], view: View) -> LineString:
    origin, target = placed(ends, view)
    start, end = shapely.get_coordinates(shapely.point_on_surface([origin, target]))
    x, y = _BOW * (end - start)
    bend = np.clip((start + end) / 2 + (y, -x), view.frame[:2], view.frame[2:])
    start, end = _towards(origin, start, bend), _towards(target, end, bend)
    t = np.linspace(0, 1, 25)[:, None]
    return LineString((1 - t) ** 2 * start + 2 * t * (1 - t) * bend + t**2 * end)


def _towards(outline: BaseGeometry, middle: np.ndarray, aim: np.ndarray) -> np.ndarray:
    walls = shapely.get_coordinates(LineString([middle, aim]).intersection(outline.boundary))
    steps = np.vstack([walls, aim]) - middle
    return np.asarray(middle + _INSIDE * steps[np.hypot(*steps.T).argmin()])
