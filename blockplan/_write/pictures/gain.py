"""The chart of what each number of moves brings."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from blockplan._model.layout import Study
from blockplan._write.pictures import palette
from blockplan._write.pictures.figure import figure_of
from blockplan._write.pictures.trade_off import CHOSEN, chart, name_points

_TICKS = (0, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
_MOST_EVEN = 40  # moves. With more, the first few would be lost on an even axis


def draw_gain(study: Study) -> Figure:
    """The fall in peak crowding from the curve's first point. Each point shows its own peak."""
    moves, peaks, _ = np.array(study.curve).T
    ax = chart(300, "Entities moved", "Fall in peak crowding")
    points = np.column_stack([moves, 1 - peaks / peaks[0]])
    ax.plot(*points.T, "o-", color=palette.ACCENT, label="Best found, with its peak crowding")
    chosen = [
        (layout.allocation.moved, 1 - layout.scores.peak_crowding / peaks[0])
        for layout in study.layouts
        if layout.allocation
    ]
    label = "Options" if chosen[1:] else "Proposed layout"
    ax.plot(*np.transpose(chosen), "s", color=CHOSEN, label=label, mfc="none", ms=12, mew=1.8)
    if moves[-1] > _MOST_EVEN:
        ticks = [tick for tick in _TICKS if tick <= 1.5 * moves[-1]]
        ax.set_xscale("symlog", linthresh=2, linscale=0.4)
        ax.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
        ax.set_xlabel("Entities moved (the scale is logarithmic)")
    else:
        ax.locator_params(axis="x", integer=True)
    ax.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{round(100 * share, 6):g}%"))
    ax.margins(0.05, 0.14)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
    name_points(ax, [f"{peak:.2f}" for peak in peaks], points, clear=7.0)
    return figure_of(ax)
