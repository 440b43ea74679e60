"""From the ground to the page: turned to the grid, and as large as the frame allows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import shapely
from affine import Affine
from pyproj import Transformer
from shapely.affinity import affine_transform, rotate
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Site
from blockplan._model.grid import Grid
from blockplan._model.layout import Layout
from blockplan._write.pictures.floors import IN_PLACE, Shifts

Frame = tuple[float, float, float, float]  # left, top, right, bottom
PADDING = 16.0  # points between the site and its frame
_WORTH_TURNING = 1.3  # how much larger the map must come out to be laid on its side


@dataclass(frozen=True)
class View:
    transform: Affine
    frame: Frame
    scale: float  # points a metre
    turn: float  # degrees clockwise
    shifts: Shifts = IN_PLACE

    def place(self, geometry: BaseGeometry, level: int = 0) -> BaseGeometry:
        """The part of the geometry that is in the frame, in points, on that floor's map."""
        a, b, x, d, e, y = self.transform[:6]
        east, north = self.shifts[level]
        matrix = [a, b, d, e, x + a * east + b * north, y + d * east + e * north]
        placed = affine_transform(geometry, matrix)
        frame = shapely.box(*self.frame)
        return placed if frame.covers(placed) else shapely.make_valid(placed).intersection(frame)

    def outlines(self, site: Site, layout: Layout) -> list[BaseGeometry]:
        """Each entity's, on its floor's map."""
        plots = layout.allocation.plots if layout.allocation else ()
        levels = [site.plots[plot].level for plot in plots] or [0] * len(layout.shapes)
        return list(map(self.place, layout.shapes, levels))


def fit_view(extent: BaseGeometry, turn: float, frame: Frame) -> View:
    west, south, east, north = rotate(extent, -turn, origin=(0, 0)).bounds
    left, top, right, bottom = frame
    room = max(1, right - left - 2 * PADDING), max(1, bottom - top - 2 * PADDING)
    scale = min(room[0] / (east - west), room[1] / (north - south))
    return centred_view(extent, turn, frame, scale)


def centred_view(extent: BaseGeometry, turn: float, frame: Frame, scale: float) -> View:
    west, south, east, north = rotate(extent, -turn, origin=(0, 0)).bounds
    left, top, right, bottom = frame
    x = (left + right - scale * (west + east)) / 2
    y = (top + bottom + scale * (south + north)) / 2
    cos, sin = scale * math.cos(math.radians(turn)), scale * math.sin(math.radians(turn))
    return View(Affine(cos, sin, x, sin, -cos, y), frame, scale, turn)


def extent_of(site: Site, others: Sequence[BaseGeometry]) -> BaseGeometry:
    """What a map must show. `others` are shown even off the site, unless they are far from it."""
    near = site.boundary.convex_hull.buffer(site.boundary.convex_hull.length / 16)
    extra = [*others, *(entrance.point for entrance in site.entrances)]
    shown = [site.boundary, *(other for other in extra if near.intersects(other))]
    return shapely.GeometryCollection(shown).convex_hull


def squaring_turn(grid: Grid) -> float:
    """The least turn that squares the blocks with the page."""
    return (grid.angle + 45) % 90 - 45


def choose_turn(extent: BaseGeometry, grid: Grid, frame: Frame) -> float:
    """The squaring turn, or a quarter more if that pays."""
    least = squaring_turn(grid)
    sideways = least - 90 if least > 0 else least + 90
    gain = fit_view(extent, sideways, frame).scale / fit_view(extent, least, frame).scale
    return sideways if gain > _WORTH_TURNING else least


def true_north(site: Site) -> float | None:
    """Degrees clockwise from the y axis of the site's CRS. None for a floor plan."""
    if site.crs is None or site.crs.geodetic_crs is None:
        return None
    to_globe = Transformer.from_crs(site.crs, site.crs.geodetic_crs, always_xy=True)
    centre = site.boundary.centroid
    longitude, latitude = to_globe.transform(centre.x, centre.y)
    x, y = to_globe.transform(longitude, latitude + 0.001, direction="INVERSE")
    if not math.isfinite(x + y):
        return None
    return math.degrees(math.atan2(x - centre.x, y - centre.y))
