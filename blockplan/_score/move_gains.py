"""What each set of moves does to peak crowding.

A peak is a maximum, so a set that cools the second hot spot gains nothing by itself. Each is
therefore judged after those before it, and the gains add up to the whole.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from blockplan._model.allocation import Allocation, MoveSet
from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.outlines import whole_blocks
from blockplan._score.crowding import crowding_from

_MOST_PROBES = 5000  # places at which crowding is read to rank the sets. Their gains use all
_SHARPNESS = 8  # the power of crowding whose sum ranks sets that leave the same peak
_Crowding = Callable[[Sequence[int], np.ndarray], np.ndarray]  # from plots and their shares


def with_gains(brief: Brief, grid: Grid, allocation: Allocation) -> Allocation:
    """Next always comes the set that leaves the lowest peak."""
    if not (sets := allocation.move_sets) or brief.start_plots is None:
        return allocation
    crowding, shares = _crowding(brief, grid), brief.attraction / brief.attraction.sum()

    def change(one: MoveSet) -> np.ndarray:
        loads = [(move.target, shares[move.entity]) for move in one.moves]
        loads += [(m.origin, -shares[m.entity]) for m in one.moves if m.origin is not None]
        return crowding([plot for plot, _ in loads], np.array([share for _, share in loads]))

    start = {entity: plot for entity, plot in enumerate(brief.start_plots) if plot is not None}
    now, ranked = crowding(list(start.values()), shares[list(start)]), []
    probes = np.arange(0, len(now), 1 + len(now) // _MOST_PROBES)
    for n in _best_first(now[probes], np.array([change(one)[probes] for one in sets])):
        before, now = now.max(), now + change(sets[n])
        ranked.append(replace(sets[n], gain=float(before - now.max()), peak_after=float(now.max())))
    return replace(allocation, move_sets=tuple(ranked))


def _best_first(now: np.ndarray, changes: np.ndarray) -> Iterator[int]:
    left = np.arange(len(changes))
    while len(left):
        peaks = (trials := now + changes[left]).max(axis=1).round(6)
        tied = np.flatnonzero(peaks == peaks.min())
        best = tied[(trials[tied] ** _SHARPNESS).sum(axis=1).round(6).argmin()]
        yield int(left[best])
        now, left = trials[best], np.delete(left, best)


def _crowding(brief: Brief, grid: Grid) -> _Crowding:
    site, count = brief.site, len(brief.entities)
    if site.building:
        blur = site.building.blur(count)[: len(site.plots)]
        return lambda plots, shares: blur[:, list(plots)] @ shares
    added = crowding_from(grid.land, count)
    outlines = [whole_blocks(grid, shape) or grid.to_blocks(shape) for shape in site.plot_shapes]
    return lambda plots, shares: added([outlines[plot] for plot in plots], shares)
