"""Dimension lines across aisles and walkways, measured on the paving as it is drawn."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.walkways import Network
from blockplan._model.wording import figure
from blockplan._write.pictures import palette
from blockplan._write.pictures.lettering import BASELINE, LINE, text_width
from blockplan._write.pictures.marks import Shape, Text
from blockplan._write.pictures.view import View

# Lengths are points on the page.
_STEP = 4.0  # between the places that are tried
_APART = 30.0  # between any two dimensions
_ALIKE_APART = 70.0  # between two of one width
_REPEAT = 320.0  # along one straight aisle, before its width is given again
_TICK = 1.8
_EVEN = 0.015  # the share by which a width may vary and still be one width
_AHEAD = (0.3, 0.6, 1.0, 1.5, 2.5, 4.0)  # in widths: where it is tested for being even


def dimensions(
    network: Network, view: View, size: float, taken: Sequence[BaseGeometry]
) -> tuple[BaseGeometry, list[Text]]:
    """The lines and their figures, clear of what is `taken`. Existing paths get none, for their
    width is only assumed."""
    paving = view.place(network.paving)
    lines = [view.place(s.line) for s in network.segments if not s.is_existing]
    cuts = _cuts(paving, lines) if lines and paving.area else np.empty((0, 2, 2))
    middles, widths = cuts.mean(axis=1), np.hypot(*(cuts[:, 1] - cuts[:, 0]).T)
    across = (cuts[:, 1] - cuts[:, 0]) / widths[:, None]
    obstacles, is_open = shapely.STRtree(taken), np.ones(len(cuts), bool)
    drawn, texts = [], []
    shapely.prepare(paving)
    for i in range(len(cuts)):
        if not is_open[i]:
            continue
        words = figure(round(widths[i] / view.scale, 2 if view.scale > 3.5 else 1))
        half = np.array([text_width(words, size) / 2 + 1, LINE * size / 2])
        along = across[i, ::-1] * [-1, 1]
        along *= (np.abs(along) @ half + 0.8) * (-1 if along.sum() > 0 else 1)
        line = _ticked(cuts[i], across[i])
        for x, y in (middles[i] + along, middles[i] - along):
            box = shapely.box(x - half[0], y - half[1], x + half[0], y + half[1])
            if not obstacles.query([box, line], "intersects").size:
                drawn.append(line)
                y += size * BASELINE - half[1]
                texts.append(Text(x, y, words, size, palette.DIMENSION, "middle", has_halo=True))
                offsets = middles - middles[i]
                gaps, is_alike = np.hypot(*offsets.T), np.abs(widths / widths[i] - 1) < _EVEN
                is_in_line = (np.abs(offsets @ across[i]) < 1) & (np.abs(across @ across[i]) > 0.99)
                is_open &= gaps > np.where(is_alike, _ALIKE_APART, _APART)
                same = np.flatnonzero(is_open & is_alike & is_in_line & (gaps < _REPEAT))
                walks = np.stack([middles[same], middles[same] - offsets[same]], axis=1)
                is_open[same] = ~shapely.covers(paving, shapely.linestrings(walks))
                break
    return shapely.GeometryCollection(drawn), texts


def _cuts(paving: BaseGeometry, lines: list[BaseGeometry]) -> np.ndarray:
    """From edge to edge wherever the edges are parallel; those on long even stretches first."""
    rings = shapely.get_rings(shapely.get_parts(paving))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    sides = shapely.linestrings(np.stack([corners[:-1], corners[1:]], 1)[ring[:-1] == ring[1:]])
    edges = shapely.STRtree(sides)
    spots = np.unique(shapely.get_coordinates(shapely.segmentize(lines, _STEP)), axis=0)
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

    def is_even(ahead: float) -> np.ndarray:
        """Whether each edge is still half the width away, so many widths ahead."""
        there = middles + ahead * along
        ends = shapely.points(np.vstack([there + across * widths / 2, there - across * widths / 2]))
        slack = shapely.distance(ends, sides[edges.nearest(ends)]).reshape(2, -1).max(axis=0)
        return np.asarray(slack < _EVEN * widths[:, 0] * max(1, 4 * abs(ahead)))

    evenness = np.cumprod([is_even(a) & is_even(-a) for a in _AHEAD], axis=0).sum(axis=0)
    best = np.argsort(-evenness, kind="stable")[: np.count_nonzero(evenness)]
    return np.stack([starts, starts + across * widths], axis=1)[best]


def _ticked(cut: np.ndarray, across: np.ndarray) -> BaseGeometry:
    slant = (across + across[::-1] * [-1, 1]) * _TICK / np.sqrt(2)
    return shapely.multilinestrings([cut, *([end - slant, end + slant] for end in cut)])


def look_of(lines: BaseGeometry) -> Shape:
    return Shape(lines, stroke=palette.DIMENSION, width=0.5)


def sample() -> Shape:
    """For the legend."""
    return look_of(_ticked(np.array([(2.0, 7), (14, 7)]), np.array([1.0, 0])))
