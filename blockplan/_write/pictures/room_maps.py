"""Maps without labels on which each room has the colour of a figure: crowding, or footfall."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from blockplan._model.brief import Brief, Site
from blockplan._model.circulation import QUIET
from blockplan._model.layout import Layout
from blockplan._write.pictures import legend, overlays, palette, room_overlays
from blockplan._write.pictures.marks import Drawing, Shape, in_rows
from blockplan._write.pictures.overlays import Overlay
from blockplan._write.pictures.plot_overlays import placed, symbol_zoom
from blockplan._write.pictures.view import View

_BANDS = (QUIET, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4)  # of all walks, where the colour changes
_COLOURS = (palette.QUIET, *(palette.footfall_colour(n / 6) for n in range(len(_BANDS))))
_LEAST_DRAWN = 0.02  # of the busiest flow: thinner walks would only shade the rooms
_LINES = 0.6  # times as thick as on a large map


def coloured_rooms(site: Site, layout: Layout, colours: Sequence[str], view: View) -> Overlay:
    """`colours` has one for each of `Building.rooms`."""
    overlay = Overlay()
    if site.building and layout.allocation:
        holders = {plot: entity for entity, plot in enumerate(layout.allocation.plots)}
        for room, outline in enumerate(placed(site.building.rooms, view)):
            overlay.add(Shape(outline, colours[room], entity=holders.get(room)))
        overlay.marks += room_overlays.walls(site, view, 0.8).marks
        overlay.marks += room_overlays.floor_names(site, view).marks
    return overlay


def footfall(brief: Brief, layout: Layout, view: View, busiest: float) -> Overlay:
    site, building, found = brief.site, brief.site.building, layout.circulation
    if not (building and found):
        return Overlay()
    bands = np.searchsorted(_BANDS, found.passing, side="right")
    overlay = coloured_rooms(site, layout, [_COLOURS[band] for band in bands], view)
    for crossing in np.flatnonzero(found.crossing_flows > _LEAST_DRAWN * busiest).tolist():
        line = shapely.LineString(building.crossings.paths[crossing])
        flow, zoom = float(found.crossing_flows[crossing]), _LINES * symbol_zoom(site, view)
        width = overlays.flow_width(flow, busiest or 1, zoom)
        overlay.add(Shape(view.place(line, building.level_of(crossing)), None, palette.INK, width))
    overlay.marks += room_overlays.stairs(site, view).marks + overlays.gates(site, view).marks
    return overlay


def footfall_legend(width: float) -> Drawing:
    ticks = {(n + 1) / len(_COLOURS): f"{100 * band:g}%" for n, band in enumerate(_BANDS)}
    ramp = legend.ramp("Share of all walks that enter the room", _COLOURS, ticks, width / 2)
    quiet = legend.swatch("Almost nobody enters", Shape(legend.SWATCH, palette.QUIET))
    return in_rows([ramp, replace(quiet, marks=quiet.at(0, 13))], width, 24)
