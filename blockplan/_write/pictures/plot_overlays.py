"""What plots add to a map: those that are spare, and the moves from the start."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Site
from blockplan._model.layout import Layout
from blockplan._model.plots import Plot
from blockplan._write.pictures import legend, palette
from blockplan._write.pictures.marks import Shape, Text
from blockplan._write.pictures.overlays import Overlay, edge_of, wall_width
from blockplan._write.pictures.view import View
from blockplan._write.tracks import tracks_of

_ROOMY_SIDE, _LEAST_ZOOM = 45.0, 0.4  # points: in smaller plots, symbols shrink, down to this share
# Of an arrow's length. All are to one side, so that the two of a swap lie apart.
_BOWS = np.linspace(0.1, 0.5, 9)
_INSIDE = 0.8  # of the way from a plot's middle to its wall: there an arrow ends, clear of labels
_CLEAR = 18.0  # points from a label's middle, beyond which an arrow need bow no further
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


def moves(brief: Brief, layout: Layout, view: View) -> Overlay:
    """Each plot that changes has its set's number."""
    overlay, site, tracks = Overlay(crosses_labels=True), brief.site, tracks_of(brief, layout)
    if not tracks.changed:
        return overlay
    zoom = symbol_zoom(site, view)
    outlines = placed([site.plots[plot] for plot in tracks.changed], view)
    inside = shapely.buffer(outlines, -_MARKED * (0.5 + zoom), join_style="mitre")  # of doorways
    frames = Shape(
        shapely.GeometryCollection(list(shapely.boundary(inside))),
        None,
        palette.MOVE,
        _MARKED * zoom**0.5,
    )
    overlay.add(frames)
    overlay.legend.append(
        legend.entry("Changes, with its set", replace(frames, geometry=legend.SWATCH))
    )
    if tracks.arrows:
        labels = shapely.MultiPoint(list(shapely.point_on_surface(placed(site.plots, view))))
        paths = (
            _clear_path([site.plots[a], site.plots[b]], view, labels) for _, a, b in tracks.arrows
        )
        arrows = shapely.GeometryCollection([with_head(path, _HEAD * zoom**0.5) for path in paths])
        overlay.add(Shape(arrows, stroke=palette.PAPER, width=1.8 * _ARROW * zoom))
        overlay.add(look := Shape(arrows, stroke=palette.MOVE, width=_ARROW * zoom))
        sample = replace(look, geometry=with_head(LineString([(0, 7), (16, 7)]), _HEAD))
        name = "Move on one floor" if site.levels[1:] else "Move"
        name += f", to set {tracks.last_arrowed}" if tracks.last_arrowed else ""
        overlay.legend.append(legend.entry(name, sample))
    radius, stops = _DISC * zoom**0.5, {plot for _, plot in tracks.stops}
    for outline, (plot, number) in zip(outlines, tracks.changed.items(), strict=True):
        # Among small plots it straddles the wall, to spare the label. A stop has the left corner.
        spot = corner(outline, 1.4 * radius * zoom, is_right=True)
        if plot in stops and spot.dwithin(corner(outline, 1.4 * radius), 2 * radius):
            spot = corner(outline, 1.4 * radius * zoom, is_right=True, is_low=True)
        add_disc(overlay, spot, str(number), radius, palette.MOVE)
    return overlay


def corner(
    room: BaseGeometry, inset: float, is_right: bool = False, is_low: bool = False
) -> shapely.Point:
    core = room.buffer(-inset, join_style="mitre")
    if core.is_empty:
        return room.point_on_surface()
    left, top, right, bottom = room.bounds
    aim = shapely.Point(right if is_right else left, bottom if is_low else top)
    return shapely.Point(shapely.shortest_line(core, aim).coords[0])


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


def _clear_path(ends: Sequence[Plot], view: View, labels: BaseGeometry) -> LineString:
    """The bow that keeps furthest from the other plots' labels."""
    others = labels.difference(shapely.union_all(placed(ends, view)))
    paths = [_bowed(ends, view, bow) for bow in _BOWS]
    return paths[int(np.argmax(np.fmin(shapely.distance(paths, others), _CLEAR)))]


def _bowed(ends: Sequence[Plot], view: View, bow: float) -> LineString:
    origin, target = placed(ends, view)
    start, end = shapely.get_coordinates(shapely.point_on_surface([origin, target]))
    x, y = bow * (end - start)
    bend = np.clip((start + end) / 2 + (y, -x), view.frame[:2], view.frame[2:])
    start, end = _towards(origin, start, bend), _towards(target, end, bend)
    t = np.linspace(0, 1, 25)[:, None]
    return LineString((1 - t) ** 2 * start + 2 * t * (1 - t) * bend + t**2 * end)


def _towards(outline: BaseGeometry, middle: np.ndarray, aim: np.ndarray) -> np.ndarray:
    walls = shapely.get_coordinates(LineString([middle, aim]).intersection(outline.boundary))
    steps = np.vstack([walls, aim]) - middle
    return np.asarray(middle + _INSIDE * steps[np.hypot(*steps.T).argmin()])
