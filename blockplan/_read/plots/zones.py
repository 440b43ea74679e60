"""A plot's zones: the one that its field names, and those that are drawn round it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from blockplan._model.plots import Plot
from blockplan._read.maps.reader import MapReader, names_in
from blockplan._read.maps.shapes import merged, outline
from blockplan._read.names import folded
from blockplan._read.plots.levels import Levels, level_cells
from blockplan._read.source import Source

_INSIDE = 0.98  # share of a plot that must lie in a drawn zone


def with_drawn_zones(
    source: Source, plots: Sequence[Plot], levels: Levels, maps: MapReader
) -> list[Plot]:
    """A polygon without a level holds on every floor. Polygons of one name are one zone."""
    layer = maps.features(source)
    names, cells = names_in(layer, required=True), level_cells(layer)
    drawn = [outline(layer, position, maps.log) for position in range(len(names))]
    zoned, shapes = list(plots), np.array([plot.shape for plot in plots], object)
    for name in sorted(set(filter(None, names))):
        own = [(shape, c) for shape, n, c in zip(drawn, names, cells, strict=True) if n == name]
        for level in range(len(levels.names)):
            zone = merged(shape for shape, cell in own if not cell or levels.find(cell) == level)
            is_in = shapely.area(zone & shapes) >= _INSIDE * shapely.area(shapes)
            for n in (n for n in np.flatnonzero(is_in).tolist() if plots[n].level == level):
                zoned[n] = replace(zoned[n], zones=(*zoned[n].zones, name))
        if not any(name in plot.zones for plot in zoned):
            maps.log.warn(f"{source.label}: no plot lies wholly in the zone '{name}'.")
    return zoned


def with_one_spelling(plots: Sequence[Plot]) -> tuple[Plot, ...]:
    spelt = {folded(name): name for name in sorted({z for p in plots for z in p.zones})[::-1]}
    return tuple(
        replace(plot, zones=tuple(dict.fromkeys(spelt[folded(name)] for name in plot.zones)))
        for plot in plots
    )
