"""The outlines of plots and passages, which may not overlap on one floor."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from blockplan._errors import InputError
from blockplan._model.plots import Plot
from blockplan._model.wording import counted, figure
from blockplan._read.log import Log
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.shapes import merged, outline
from blockplan._read.names import as_text
from blockplan._read.plots.features import column_of
from blockplan._read.plots.naming import names_of

MOST_PLOTS = 5000
_OVERLAP = 0.05  # share of the smaller outline that rough drawing may put in another
_WHOLLY = 0.99  # share of an outline, for it to lie in another


def plots_in(layer: Layer, levels: Sequence[int | None], log: Log) -> list[Plot]:
    """With their names as drawn. Copies are left out, and so is a frame round other outlines."""
    label = layer.source.label
    if len(layer.shapes) > MOST_PLOTS:
        raise InputError(
            f"{label} has {len(layer.shapes):,} features, and the limit is {MOST_PLOTS:,}. Pick "
            f"the {layer.source.setting} with {layer.source.how_to_set('where', '...')}."
        )
    zones = [as_text(cell) for cell in column_of(layer, ("zone",))]
    found = {
        at: Plot(name, shape, level or 0, (zone,) if zone else ())
        for at, (name, level, zone) in enumerate(zip(names_of(layer), levels, zones, strict=True))
        if (shape := outline(layer, at, log)).area
    }
    if not found:
        raise InputError(f"{label} has no polygons or closed lines. Draw outlines.")
    if skipped := len(layer.shapes) - len(found):
        log.warn(f"{label}: ignored {counted(skipped, 'feature')} with no closed outline.")
    features, plots = list(found), list(found.values())
    pairs = list(overlaps(plots, plots))
    left_out = _copies(plots, pairs)
    if left_out:
        log.warn(f"{label}: ignored {counted(len(left_out), 'outline')} drawn a second time.")
    holds = Counter(a for a, b, area in pairs if b not in left_out and _is_in(plots, b, a, area))
    for frame in sorted(a for a, count in holds.items() if count > 1):
        log.warn(f"{layer.feature(features[frame])} runs round other outlines, and is ignored.")
        left_out.add(frame)
    for a, b, area in pairs if layer.source.setting == "plots" else ():
        if a < b and not {a, b} & left_out:
            one, other = (f" ('{plots[n].name}')" if plots[n].name else "" for n in (a, b))
            log.problem(
                f"{layer.feature(features[a])}{one} overlaps feature "
                f"{layer.attributes.index[features[b]] + 1}{other} by {figure(area)} m². Redraw "
                "one or, if they are on different floors, give each its level."
            )
    return [plot for n, plot in enumerate(plots) if n not in left_out]


def clear_of(passages: Sequence[Plot], plots: Sequence[Plot], label: str, log: Log) -> list[Plot]:
    """A passage that is drawn across rooms is what they leave of it."""
    cut = list(passages)
    for passage, plot, _ in (pairs := list(overlaps(passages, plots))):
        cut[passage] = replace(cut[passage], shape=merged([cut[passage].shape - plots[plot].shape]))
    if pairs:
        count = counted(len({passage for passage, _, _ in pairs}), "passage")
        log.warn(f"{label}: where plots overlap {count}, the floor is taken to be the plots'.")
    pairs_of = zip(passages, cut, strict=True)
    return [new for old, new in pairs_of if new.shape.area > _OVERLAP * old.shape.area]


def overlaps(ones: Sequence[Plot], others: Sequence[Plot]) -> Iterator[tuple[int, int, float]]:
    """The positions of each two that overlap on one floor, and the area that they share."""
    these, those = (np.array([plot.shape for plot in own], object) for own in (ones, others))
    for a, b in sorted(shapely.STRtree(those).query(these).T.tolist()):
        if ones[a] is not others[b] and ones[a].level == others[b].level:
            shared = these[a].intersection(those[b]).area
            if shared > _OVERLAP * min(these[a].area, those[b].area):
                yield a, b, shared


def _copies(plots: Sequence[Plot], pairs: Sequence[tuple[int, int, float]]) -> set[int]:
    """The same outline again, with the same name or with none."""
    return {
        b
        for a, b, area in pairs
        if area > _WHOLLY * max(plots[a].shape.area, plots[b].shape.area)
        and (a < b if plots[a].name == plots[b].name else not plots[b].name)
    }


def _is_in(plots: Sequence[Plot], inner: int, outer: int, shared: float) -> bool:
    return bool(_WHOLLY * plots[inner].shape.area < shared < _WHOLLY * plots[outer].shape.area)
