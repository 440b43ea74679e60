"""A drawing as a matplotlib figure, made without pyplot so that no window or backend is needed."""

from __future__ import annotations

import io
from itertools import compress
from typing import Any

from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.text import Text as PlotText

from blockplan._write.pictures import in_bulk, palette
from blockplan._write.pictures.lettering import FONT, MISSING, fonts_for
from blockplan._write.pictures.marks import Drawing, Shape, Text
from blockplan._write.pictures.page import SLIDE, Page

_POINTS = 72  # in an inch
_LAST_LATIN = "\u017f"  # the usual font has all letters up to this one
_MOST_ARTISTS = 800  # lines of text. A page with more is drawn in bulk
_ALIGNMENTS: dict[str, Any] = {"start": "left", "middle": "center", "end": "right"}


class Picture(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    small_type: float | None = None  # points, of its smaller labels

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=100)
        return image.getvalue()


class _MapText(PlotText):
    """Text that keeps its size on the map, so that labels stay apart when the axes are resized."""

    map_size: float

    def draw(self, renderer: Any) -> None:
        (left, _), (right, _) = self.get_transform().transform([(0, 0), (self.map_size, 0)])
        self.set_fontsize((right - left) / renderer.points_to_pixels(1))
        super().draw(renderer)


def new_figure(width: float, height: float, layout: Any = "none") -> Picture:
    """The size is in points."""
    size = width / _POINTS, height / _POINTS
    figure = Picture(figsize=size, dpi=144, facecolor=palette.PAPER, layout=layout)
    FigureCanvasAgg(figure)
    return figure


def page_for(ax: Axes | None) -> Page:
    """A slide, or a page of the shape of the user's axes that is large enough for a legend."""
    if ax is None:
        return SLIDE
    place = ax.get_window_extent()
    width, height = (side * _POINTS / ax.figure.dpi for side in (place.width, place.height))
    enlargement = max(1, 560 / width, 380 / height)
    return Page(width * enlargement, height * enlargement)


def to_figure(drawing: Drawing, ax: Axes | None = None) -> Figure:
    if ax is None:
        figure = new_figure(drawing.width, drawing.height)
        figure.small_type, ax = drawing.small_type, figure.add_axes((0, 0, 1, 1))
    ax.set(xlim=(0, drawing.width), ylim=(drawing.height, 0), aspect="equal")
    ax.set_axis_off()
    ax.apply_aspect()
    zoom = ax.get_window_extent().width * _POINTS / ax.figure.dpi / drawing.width
    texts = [mark for mark in drawing.marks if isinstance(mark, Text)]
    fonts, missing = fonts_for("".join(text.text for text in texts))
    shapes = [mark for mark in drawing.marks if isinstance(mark, Shape)]
    if len(texts) > _MOST_ARTISTS:
        ax.add_collection(in_bulk.collection(shapes, zoom), autolim=False)
        is_plain = [
            max(text.text, default="") <= _LAST_LATIN and not text.has_halo for text in texts
        ]
        ax.add_artist(in_bulk.Lettering(list(compress(texts, is_plain))))
        shapes, texts = [], [text for text, plain in zip(texts, is_plain, strict=True) if not plain]
    for shape in shapes:
        ax.add_artist(_patch(shape, zoom))
    for text in texts:
        ax.add_artist(_text(text, zoom, fonts, missing))
    return figure_of(ax)


def figure_of(ax: Axes) -> Figure:
    figure: Any = ax.figure
    return figure.figure  # the root, if the axes are in a subfigure


def _patch(shape: Shape, zoom: float) -> PathPatch:
    return PathPatch(
        in_bulk.path_of(shape),
        facecolor=shape.fill or "none",
        edgecolor=shape.stroke or "none",
        linewidth=shape.width * zoom,
        linestyle=(0, (5, 4)) if shape.is_dashed else "solid",
        capstyle="round",
        joinstyle="round",
        snap=False,
    )


def _text(text: Text, zoom: float, fonts: list[str], missing: set[str]) -> PlotText:
    is_european = all(c < "\u0500" or "\u2010" <= c <= "€" for c in text.text)  # has a bold face
    artist = _MapText(
        text.x,
        text.y,
        "".join(MISSING if character in missing else character for character in text.text),
        color=text.colour,
        fontfamily=FONT if text.text.isascii() else fonts,
        fontsize=text.size * zoom,
        fontweight="bold" if text.is_bold and is_european else "normal",
        horizontalalignment=_ALIGNMENTS[text.anchor],
        rotation=90 * text.is_vertical,
        rotation_mode="anchor",
        parse_math=False,
        usetex=False,
    )
    artist.map_size = text.size
    if text.has_halo:
        halo = patheffects.withStroke(linewidth=2 * zoom, foreground=palette.PAPER, alpha=0.8)
        artist.set_path_effects([halo])
    return artist
