"""The layers and the fields of `entities` that plots bring."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
import shapely
from geopandas import GeoDataFrame

from blockplan._model.allocation import Allocation
from blockplan._model.brief import Brief, Site
from blockplan._model.layout import Layout

_MOVE_FIELDS = ("from_plot", "move_set")
_ROOM_FIELDS = ("passing", "passers", "crowding")


def level_values(site: Site, levels: Iterable[int]) -> pd.Series:
    """Numbers if all floors are numbered, and otherwise their names."""
    names = pd.Series(site.levels, dtype=object)
    numbers = pd.to_numeric(names, "coerce")
    return (names if numbers.isna().any() else numbers).take(list(levels)).reset_index(drop=True)


def level_field(site: Site, plots: Iterable[int], name: str = "level") -> dict[str, pd.Series]:
    if not site.has_levels:
        return {}
    return {name: level_values(site, (site.plots[n].level for n in plots))}


def on_their_floor(site: Site, frames: dict[str, GeoDataFrame]) -> dict[str, GeoDataFrame]:
    """For the ground between booths. On a design day, `centre_lines` keeps its level of service."""
    if not site.has_levels:
        return frames
    (level,) = level_values(site, [0])
    return {name: f if "level" in f else f.assign(level=level) for name, f in frames.items()}


def text(values: Iterable[str | None]) -> pd.Series:
    return pd.Series(list(values), dtype=object)


def address(brief: Brief, layout: Layout) -> dict[str, Any]:
    if (allocation := layout.allocation) is None:
        return {}
    names = [brief.site.plots[plot].name for plot in allocation.plots]
    return {"plot": names} | level_field(brief.site, allocation.plots)


def figures(brief: Brief, layout: Layout) -> dict[str, Any]:
    if (allocation := layout.allocation) is None:
        return {}
    fields = room_fields(layout, list(allocation.plots))
    if allocation.move_sets is not None:
        own = {row["name"]: row for row in move_rows(brief, allocation)}
        rows = [own.get(name, {}) for name in brief.names]
        fields["from_plot"] = text(row.get("from_plot") for row in rows)
        fields["move_set"] = pd.Series([row.get("move_set") for row in rows], dtype="Int32")
    return fields


def room_fields(layout: Layout, rooms: list[int]) -> dict[str, Any]:
    if (found := layout.circulation) is None:
        return {}
    fields = {"passing": found.passing[rooms].round(4)}
    if found.day:
        fields["passers"] = (
            (60 * found.day.walks_a_minute * found.passing[rooms]).round().astype(int)
        )
    return fields | {"crowding": found.crowding[rooms].round(3)}


def taken(brief: Brief) -> tuple[str, ...]:
    """The names that a column of the user's cannot keep."""
    names = ("plot",) * brief.kind.has_plots + _ROOM_FIELDS * brief.kind.has_rooms
    names += ("level",) * brief.site.has_levels
    return names + _MOVE_FIELDS * (brief.start_plots is not None)


def move_rows(brief: Brief, allocation: Allocation) -> list[dict[str, Any]]:
    """The best set first, and its moves in the order in which they can be made."""
    plots = brief.site.plots
    return [
        {
            "name": brief.entities[move.entity].name,
            "from_plot": None if move.origin is None else plots[move.origin].name,
            "to_plot": plots[move.target].name,
            "move_set": number,
            "kind": "cycle" if one.is_cycle else "chain",
            "step": step,
            "gain": round(one.gain, 4) + 0.0,  # never -0
            "peak_after": round(one.peak_after, 4),
        }
        for number, one in enumerate(allocation.move_sets or (), 1)
        for step, move in enumerate(one.moves, 1)
    ]


def plot_layers(brief: Brief, layout: Layout) -> dict[str, GeoDataFrame]:
    if (allocation := layout.allocation) is None:
        return {}
    frames = {"spare_plots": _spare(brief.site, layout, allocation)} if allocation.spare else {}
    return frames | ({"moves": _moves(brief, allocation)} if allocation.move_sets else {})


def _spare(site: Site, layout: Layout, allocation: Allocation) -> GeoDataFrame:
    plots = [site.plots[plot] for plot in allocation.spare]
    fields = {"plot": [plot.name for plot in plots]} | level_field(site, allocation.spare)
    fields["area"] = [round(plot.shape.area, 4) for plot in plots]
    if any(plot.zones for plot in site.plots):
        fields["zone"] = text("; ".join(plot.zones) or None for plot in plots)
    fields |= room_fields(layout, list(allocation.spare))
    return GeoDataFrame(fields, geometry=[plot.shape for plot in plots], crs=site.crs)


def _moves(brief: Brief, allocation: Allocation) -> GeoDataFrame:
    """A line from one plot's middle to the other's. That of a new entity starts at a corner."""
    site, moves = brief.site, [move for one in allocation.move_sets or () for move in one.moves]
    origins = [move.target if move.origin is None else move.origin for move in moves]
    middles = shapely.get_coordinates(shapely.point_on_surface(site.plot_shapes))
    lines = []
    for origin, move in zip(origins, moves, strict=True):
        start, end = middles[origin], middles[move.target]
        corner = shapely.get_coordinates(site.plots[origin].shape)[0]
        lines.append(shapely.LineString([corner if (start == end).all() else start, end]))
    table = pd.DataFrame(move_rows(brief, allocation))
    table["from_plot"] = text(
        None if m.origin is None else site.plots[m.origin].name for m in moves
    )
    levels = level_field(site, origins) | level_field(site, (m.target for m in moves), "to_level")
    return GeoDataFrame(table.assign(**levels), geometry=lines, crs=site.crs)
