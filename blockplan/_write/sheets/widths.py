"""Dimension lines across aisles and walkways, measured on the paving as it is drawn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._write.pictures import legend, palette
from blockplan._write.pictures.lettering import BASELINE, LINE, text_width
from blockplan._write.pictures.marks import Shape, Text
from blockplan._write.pictures.overlays import Overlay
from blockplan._write.pictures.view import View

# Lengths are points on the page.
_STEP = 4.0  # between the places that are tried
_MOST_PLACES = 2500  # about, or a large fair would take many seconds
_APART = 30.0  # between any two dimensions
_ALIKE_APART = 80.0  # between two of one width
_REPEAT = 320.0  # along one straight aisle, before its width is given again
_TICK = 1.8
_NOISE = 0.009  # metres by which a width may fall short of its figure
_EVEN = 0.015  # the share by which a width may vary and still be one width
_AHEAD = (0.3, 0.6, 1.0, 1.5, 2.5, 4.0)  # in widths: where it is tested for being even


def dimensions(
    paving: BaseGeometry,
    lines: Sequence[BaseGeometry],
    view: View,
    step: float,
    size: float,
    taken: Sequence[BaseGeometry],
) -> Overlay:
    """Across the paving at places on these lines, and clear of what is `taken` on the page.

    Widths are rounded down to the `step` in metres, so that none promises more than there is.
    """
    paving, lines = view.place(paving), [view.place(line) for line in lines]
    cuts = _cuts(paving, lines) if lines and paving.area else np.empty((0, 2, 2))
    middles, widths = cuts.mean(axis=1), np.hypot(*(cuts[:, 1] - cuts[:, 0]).T)
    across = (cuts[:, 1] - cuts[:, 0]) / widths[:, None]
    obstacles, is_open = shapely.STRtree(taken), np.ones(len(cuts), bool)
    drawn, grounds, texts = [], [], []
    shapely.prepare(paving)
    for i in range(len(cuts)):
        if not is_open[i]:
            continue
        words = f"{(widths[i] / view.scale + _NOISE) // step * step:.2f}".removesuffix("0")
        half = np.array([text_width(words, size) / 2 + 1, LINE * size / 2])
        along = across[i, ::-1] * [-1, 1]
        along *= (np.abs(along) @ half + 0.8) * (-1 if along.sum() > 0 else 1)
        line = _ticked(cuts[i], across[i])
        for x, y in (middles[i] + along, middles[i] - along):
            box = shapely.box(x - half[0], y - half[1], x + half[0], y + half[1])
            if not obstacles.query([box, line], "intersects").size:
                drawn.append(line)
                grounds.append(box.buffer(-1.5).buffer(1, quad_segs=2))
                y += size * BASELINE - half[1]
                texts.append(Text(x, y, words, size, palette.DIMENSION, "middle"))
                is_open &= ~_spoken_for(i, middles, widths, across, paving)
                break
    if not drawn:
        return Overlay()
    look = Shape(shapely.GeometryCollection(drawn), stroke=palette.DIMENSION, width=0.5)
    sample = replace(look, geometry=_ticked(np.array([(2.0, 7), (14, 7)]), np.array([1.0, 0])))
    # Blanks hide a route's line beneath the figures, but never a wall.
    blanks = Shape(shapely.union_all(grounds).intersection(paving.buffer(-0.4)), palette.PAVING)
    return Overlay([blanks, look, *texts], [legend.entry("Width in metres", sample)])


def _spoken_for(
    i: int, middles: np.ndarray, widths: np.ndarray, across: np.ndarray, paving: BaseGeometry
) -> np.ndarray:
    """Which cuts need no figure once this one has it: those near it, or on its straight aisle."""
    offsets, parallel = middles - middles[i], np.abs(across @ across[i])
    gaps, is_alike = (
        np.hypot(*offsets.T),
        (np.abs(widths / widths[i] - 1) < _EVEN) & (parallel > 0.5),
    )
    found = gaps < np.where(is_alike, _ALIKE_APART, _APART)
    is_in_line = (np.abs(offsets @ across[i]) < 1) & (parallel > 0.99) & (gaps < _REPEAT)
    same = np.flatnonzero(~found & is_alike & is_in_line)
    walks = np.stack([middles[same], middles[same] - offsets[same]], axis=1)
    found[same] = shapely.covers(paving, shapely.linestrings(walks))
    return np.asarray(found)


def _cuts(paving: BaseGeometry, lines: Sequence[BaseGeometry]) -> np.ndarray:
    """From edge to edge wherever the edges are parallel; those on long even stretches first."""
    rings = shapely.get_rings(shapely.get_parts(paving))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    sides = shapely.linestrings(np.stack([corners[:-1], corners[1:]], 1)[ring[:-1] == ring[1:]])
    edges = shapely.STRtree(sides)
    step = max(_STEP, shapely.length(lines).sum() / _MOST_PLACES)
    spots = np.unique(shapely.get_coordinates(shapely.segmentize(lines, step)), axis=0)
    spots = spots[:: 1 + len(spots) // (2 * _MOST_PLACES)]
    spots = spots[shapely.contains_xy(paving, *spots.T)]
    points = shapely.points(spots)
    ways = shapely.shortest_line(sides[edges.nearest(points)], points)
    starts, near = shapely.get_coordinates(ways)[::2], np.maximum(shapely.length(ways), 1e-9)
    across = (spots - starts) / near[:, None]
    rays = shapely.linestrings(np.stack([spots, spots + 4 * near[:, None] * across], axis=1))
    ray, side = edges.query(rays, "intersects")
    far = np.full(len(spots), np.inf)
    np.fmin.at(
        far, ray, shapely.distance(points[ray], shapely.intersection(rays[ray], sides[side]))
    )
    is_cut = np.isfinite(far)
    starts, across, widths = starts[is_cut], across[is_cut], (near + far)[is_cut, None]
    middles, along = starts + across * widths / 2, across[:, ::-1] * [-1, 1] * widths

    def clearance(places: np.ndarray) -> np.ndarray:
        points = shapely.points(places)
        return np.asarray(shapely.distance(points, sides[edges.nearest(points)]))

    def is_even(ahead: float) -> np.ndarray:
        """Whether each edge is still half the width away, so many widths ahead."""
        there, half = middles + ahead * along, across * widths / 2
        slack = np.maximum(clearance(there + half), clearance(there - half))
        return np.asarray(slack < _EVEN * widths[:, 0] * max(1, 4 * abs(ahead)))

    # A cut along an aisle, from end to end, has the aisle's sides nearer than its own ends.
    is_across = clearance(middles) > (0.5 - _EVEN) * widths[:, 0]
    tests = [is_across, *(is_even(ahead) & is_even(-ahead) for ahead in _AHEAD)]
    evenness = np.cumprod(tests, axis=0)[1:].sum(axis=0)
    best = np.argsort(-evenness, kind="stable")[: np.count_nonzero(evenness)]
    return np.stack([starts, starts + across * widths], axis=1)[best]


def _ticked(cut: np.ndarray, across: np.ndarray) -> BaseGeometry:
    slant = (across + across[::-1] * [-1, 1]) * _TICK / np.sqrt(2)
    return shapely.multilinestrings([cut, *([end - slant, end + slant] for end in cut)])
