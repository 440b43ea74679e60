"""Thousands of marks as one matplotlib artist. An artist for each would take many seconds."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path

from blockplan._write.pictures.lettering import FONT, text_width
from blockplan._write.pictures.marks import Shape, Text

_BEFORE = {"start": 0.0, "middle": 0.5, "end": 1.0}  # the share of a line before its anchor


class Lettering(Artist):
    """Lines in the usual font, without halos. They keep their size on the map."""

    zorder = 3.1  # above matplotlib's own text, which may be a halo for this

    def __init__(self, texts: Sequence[Text]) -> None:
        super().__init__()
        self._texts = texts

    def draw(self, renderer: Any) -> None:
        pen, transform = renderer.new_gc(), self.get_transform()
        (left, _), (right, _) = transform.transform([(0, 0), (1, 0)])
        zoom = (right - left) / renderer.points_to_pixels(1)
        starts = transform.transform(np.reshape(list(map(_start, self._texts)), (-1, 2)))
        if renderer.flipy():
            starts[:, 1] = renderer.get_canvas_width_height()[1] - starts[:, 1]
        for text, (x, y) in zip(self._texts, starts.tolist(), strict=True):
            pen.set_foreground(text.colour)
            font = _font(round(text.size * zoom, 2), text.is_bold)
            renderer.draw_text(pen, x, y, text.text, font, 90 * text.is_vertical)
        pen.restore()


def path_of(shape: Shape) -> Path:
    return Path.make_compound_path(*(Path(xy, closed=is_ring) for xy, is_ring in shape.outlines()))


def collection(shapes: Sequence[Shape], zoom: float) -> PathCollection:
    made = PathCollection(
        list(map(path_of, shapes)),
        facecolors=[shape.fill or "none" for shape in shapes],
        edgecolors=[shape.stroke or "none" for shape in shapes],
        linewidths=[shape.width * zoom for shape in shapes],
        linestyles=[(0, (5, 4)) if shape.is_dashed else "solid" for shape in shapes],
        capstyle="round",
        joinstyle="round",
    )
    made.set_snap(False)
    return made


def _start(text: Text) -> tuple[float, float]:
    before = _BEFORE[text.anchor] * text_width(text.text, text.size, text.is_bold)
    return (text.x, text.y + before) if text.is_vertical else (text.x - before, text.y)


@cache
def _font(size: float, is_bold: bool) -> FontProperties:
    return FontProperties(family=[FONT], weight="bold" if is_bold else "normal", size=size)
