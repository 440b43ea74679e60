"""Charts: crowding against adjacency, and how the search improved."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D

from blockplan._model.layout import Layout, SearchRecord, Study
from blockplan._write.pictures import palette
from blockplan._write.pictures.figure import figure_of, new_figure
from blockplan._write.pictures.labels import Subject, place_labels
from blockplan._write.pictures.marks import Text

CHOSEN = "#d55e00"


def draw_trade_off(study: Study) -> Figure:
    """The Pareto set, numbered from the least crowded, with the options and the existing layout."""
    across = "Peak crowding (a model's index; lower is better, 1 is perfectly even)"
    ax = chart(370, across, "Adjacency score (higher is better)")
    front = _points(study.trade_off)
    ax.step(*front.T, where="post", color=palette.ACCENT, linewidth=1, alpha=0.5)
    ax.plot(*front.T, "o", color=palette.ACCENT, label="Trade-off layouts", zorder=3)
    options = "Options" if study.layouts[1:] else "Proposed layout"
    chosen = _points(study.layouts)
    ax.plot(*chosen.T, "s", color=CHOSEN, label=options, mfc="none", ms=9, mew=1.5)
    others = list(study.layouts)
    if study.existing:
        ax.plot(*_points([study.existing]).T, "^", color=palette.INK, label="Existing layout")
        others.append(study.existing)
    ax.margins(0.08, 0.12)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False)
    names = [str(number) for number in range(1, len(front) + 1)]
    names += [layout.label if study.layouts[1:] else "" for layout in study.layouts]
    name_points(ax, [*names, ""], np.vstack([front, _points(others)]))
    return figure_of(ax)


def draw_progress(search: SearchRecord) -> Figure:
    """The best value of the search's objective over time."""
    ax = chart(210, "Seconds", "Best objective so far")
    seconds, best = np.array(search.history).T
    seconds, best = np.append(seconds, max(search.seconds, seconds[-1])), np.append(best, best[-1])
    ax.step(seconds, best, where="post", color=palette.ACCENT)
    ax.set_xlim(left=0)
    return figure_of(ax)


def chart(height: float, across: str, up: str) -> Axes:
    ax = new_figure(640, height, layout="constrained").add_subplot()
    ax.set(xlabel=across, ylabel=up, axisbelow=True)
    ax.grid(color=palette.RULE, linewidth=0.6)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _points(layouts: Sequence[Layout]) -> np.ndarray:
    pairs = [(layout.scores.peak_crowding, layout.scores.adjacency) for layout in layouts]
    return np.reshape(pairs, (-1, 2))


def name_points(ax: Axes, names: list[str], points: np.ndarray, clear: float = 2.0) -> None:
    """Labels are placed on the page, like a map's, and then carried back to the chart's units."""
    figure_of(ax).draw_without_rendering()
    to_page = ax.transData + Affine2D().scale(72 / ax.figure.dpi).scale(1, -1)
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    frame = tuple(to_page.transform([(left, top), (right, bottom)]).ravel())
    dots = shapely.buffer(shapely.points(to_page.transform(points)), clear)
    subjects = [Subject(name, dot) for name, dot in zip(names, dots, strict=False)]
    ax.set_autoscale_on(False)
    to_data = to_page.inverted()
    for mark in place_labels(subjects, frame, shapely.Polygon())[0]:
        if isinstance(mark, Text):
            x, y = to_data.transform((mark.x, mark.y))
            ax.text(x, y, mark.text, size=mark.size, ha="center", parse_math=False)
        else:
            line = to_data.transform(shapely.get_coordinates(mark.geometry))
            ax.plot(*line.T, color=palette.FAINT_INK, linewidth=0.5)
