"""The engine's settings as planners see them, in the order of the dialog.

A parameter's name is its setting's in upper case. tests/qgis/test_package.py keeps this table in
step with the engine's, so this module must not import qgis.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple


class ParameterSpec(NamedTuple):
    kind: str
    label: str
    help: str
    default: Any = None
    choices: tuple[str, ...] = ()  # scripts may give a position, so add new ones at the end
    least: float | None = 0


def _weight(factor: str) -> ParameterSpec:
    return ParameterSpec(
        "number", f"Weight of {factor}", "0 ignores it; 2 makes it count twice.", 1
    )


def _tabu(label: str, default: float | None = None, kind: str = "integer") -> ParameterSpec:
    return ParameterSpec(kind, f"Tabu search: {label}", "Seldom worth changing.", default)


COMMON = {
    "site": ParameterSpec(
        "outlines", "Site boundary", "Polygons or a closed line, in any CRS. Optional with plots."
    ),
    "water": ParameterSpec("outlines", "Water", "Nothing is built on it, and nobody walks on it."),
    "entities": ParameterSpec(
        "table",
        "Programme (name, area, attraction)",
        "A row for each thing to place. Polygons without an area column are measured.",
    ),
    "name_column": ParameterSpec(
        "column", "Name column", "Left empty, it is found by its heading."
    ),
    "area_column": ParameterSpec(
        "column", "Area column", "In m², unless its heading names a unit."
    ),
    "attraction_column": ParameterSpec(
        "column", "Attraction column", "Demand, on any scale: a rating, or wanted visits."
    ),
    "adjacency": ParameterSpec(
        "table",
        "Wishes to be close",
        "Pairs under a, b and value, or a matrix. Values are 0 to 5, or A E I O U X.",
    ),
    "fixed": ParameterSpec(
        "outlines", "Fixed entities", "Outlines that stay, with names from the programme."
    ),
    "entrances": ParameterSpec("map", "Entrances", "Points. Give a walkway width with them."),
    "crossings": ParameterSpec("outlines", "Bridges and fords", "Where walkways may cross water."),
    "walkway_width": ParameterSpec(
        "number", "Walkway width in metres", "With entrances, every entity must be reachable."
    ),
    "indoor": ParameterSpec(
        "switch",
        "Indoors: a hall or a museum",
        "Rows of stands or rooms on straight aisles. It serves any paved ground, a market too.",
        False,
    ),
    "visitors": ParameterSpec(
        "number",
        "Visitors on site at the busiest hour",
        "Sizes the walkways. With capacity and duration columns, also gives the queues.",
    ),
    "cell_size": ParameterSpec("number", "Block size in metres", "Not set, it is chosen to suit."),
    "alternatives": ParameterSpec(
        "integer", "Number of alternatives", "Really different layouts, up to 20.", 1, least=1
    ),
    "seed": ParameterSpec("integer", "Seed", "The same seed gives the same layout.", 1),
    "time_limit": ParameterSpec(
        "number",
        "Time limit in seconds",
        "Not set, the search takes a fixed number of steps, and so can be repeated exactly.",
    ),
}

ADVANCED = {
    "exclude": ParameterSpec("outlines", "Excluded ground", "To walk on, but not to build on."),
    "obstacles": ParameterSpec(
        "map", "Obstacles", "Pillars, walls and other buildings: no building, no walking."
    ),
    "width_column": ParameterSpec("column", "Width column", "For exact sizes, in metres."),
    "depth_column": ParameterSpec("column", "Depth column", "For exact sizes, in metres."),
    "order_column": ParameterSpec("column", "Order column", "Numbers the stops of a visit."),
    "group_column": ParameterSpec("column", "Themed land column", "Each group stays together."),
    "sides_column": ParameterSpec(
        "column", "Stand type column", "Row, corner, peninsula or island, or 1 to 4 open sides."
    ),
    "plots": ParameterSpec(
        "outlines", "Plots: booths or rooms that stand", "Each entity takes one. No site is needed."
    ),
    "passages": ParameterSpec("outlines", "Passages", "Corridors and lobbies between rooms."),
    "doorways": ParameterSpec("map", "Doorways", "Points, each in the wall between two rooms."),
    "stairs": ParameterSpec("map", "Stairs and lifts", "Points with level and to_level."),
    "assume_doorways": ParameterSpec(
        "switch",
        "Assume doorways",
        "Takes the plots for rooms, with one in each shared wall.",
        False,
    ),
    "max_moves": ParameterSpec(
        "integer", "Most moves", "How many entities may leave their plot in the layout to improve."
    ),
    "footprints": ParameterSpec(
        "outlines", "Footprints", "Named outlines, drawn anywhere, to be moved and turned."
    ),
    "locate": ParameterSpec(
        "text", "Rate every place for this entity", "Its name. The others stay where they are."
    ),
    "paths": ParameterSpec("outlines", "Existing paths", "Kept clear, and used first."),
    "zones": ParameterSpec("outlines", "Zones", "Named polygons for the programme's zone column."),
    "distances": ParameterSpec(
        "table", "Distance rules", "A table of a, b, min_distance and max_distance, wall to wall."
    ),
    "start": ParameterSpec(
        "table",
        "Layout to improve",
        "An earlier result, one drawn by hand, or a table of name and plot.",
    ),
    "keep": ParameterSpec(
        "names", "Entities to keep, one a line", "They stay where the layout to improve has them."
    ),
    "visit_minutes": ParameterSpec(
        "number", "Minutes a visit lasts", "Where the programme gives no duration.", 15
    ),
    "flow_limit": ParameterSpec(
        "number", "People a minute for each metre of walkway", "20 is comfortable.", 20, least=1
    ),
    "setback": ParameterSpec("number", "Setback in metres", "From water and the boundary.", 0),
    "max_corners": ParameterSpec(
        "integer", "Most corners", "4 for rectangles; 6 adds L shapes.", 8, least=4
    ),
    "corner_rule": ParameterSpec(
        "choice", "Corner rule", "How the limit is read.", "at-most", ("at-most", "exactly")
    ),
    "max_aspect": ParameterSpec("number", "Greatest aspect ratio", "Length over width.", least=1),
    "min_width": ParameterSpec(
        "number", "Narrowest arm or neck in metres", "Not set, a third of the entity's side."
    ),
    "area_unit": ParameterSpec(
        "choice",
        "Unit of the areas",
        "Not selected, as their heading says, or m².",
        choices=("m2", "ha", "ft2", "acres"),
    ),
    "default_adjacency": ParameterSpec("number", "Wish of the pairs not listed", "From 0 to 5.", 1),
    "crs": ParameterSpec(
        "text", "CRS of layers that lack one", "Such as EPSG:25832, or none for a floor plan."
    ),
    "angle": ParameterSpec(
        "number",
        "Grid angle in degrees",
        "Anticlockwise from east. Not set, along the site's main axis.",
        least=None,
    ),
    "extend_site": ParameterSpec(
        "switch", "Lengthen the site if needed", "The added land is drawn.", False
    ),
    "trade_off": ParameterSpec(
        "switch",
        "Find the trade-off of crowding against adjacency",
        "Adds a series of layouts, from the calmest to the one that meets the wishes best.",
        False,
    ),
    "distance": ParameterSpec(
        "choice",
        "Distance between entities",
        "Along the grid's axes, or walking around water.",
        "rectilinear",
        ("rectilinear", "walking"),
    ),
    "crowding_weight": _weight("even crowds"),
    "adjacency_weight": _weight("the wishes"),
    "shape_weight": _weight("compact shapes"),
    "moran_weight": _weight("quiet neighbours (1 - Moran's I)"),
    "spatial_weights": ParameterSpec(
        "choice",
        "Neighbours for Moran's I",
        "All within a quarter of the greatest distance, or weighted by 1/d or 1/d².",
        "band",
        ("band", "inverse", "inverse-square"),
    ),
    "effort": ParameterSpec("number", "Effort", "2 searches twice as long.", 1),
    "runs": ParameterSpec("integer", "Independent runs", "The best is kept.", least=1),
    "jobs": ParameterSpec("integer", "Threads", "Not set, one for each core.", least=1),
    "method": ParameterSpec(
        "choice", "Method", "tabu is the published search alone.", "refine", ("refine", "tabu")
    ),
}

TABU = {
    "swap_share": _tabu("share of the swaps tried in a step", kind="number"),
    "candidates": _tabu("length of the candidate list", 200),
    "swap_tenure": _tabu("steps that a swap stays tabu"),
    "bay_tenure": _tabu("bay steps that a fitness stays tabu", 20),
    "swap_steps": _tabu("swap steps in a round", 200),
    "bay_steps": _tabu("bay steps in a round", 100),
    "restart_after": _tabu("steps without gain before a fresh start", 200),
    "stop_after": _tabu("steps without gain before the end", 2000),
    "penalty": _tabu("penalty for corner violations", 2, "number"),
}


def _unworded() -> Iterator[tuple[str, ParameterSpec]]:
    """The engine's settings that are not above, as the build of the zip lists them."""
    for name, one in json.loads(Path(__file__).with_suffix(".json").read_text("utf-8")).items():
        if name not in {**COMMON, **ADVANCED, **TABU}:
            kind = {"layer": "outlines", "layers": "outlines"}.get(one["kind"], one["kind"])
            label, choices = name.replace("_", " ").capitalize(), tuple(one["choices"])
            default = None if one["default"] == [] else one["default"]
            kind = "choice" if choices else kind
            yield name, ParameterSpec(kind, label, one["help"], default, choices, one["least"])


SETTINGS = {**COMMON, **ADVANCED, **dict(_unworded()), **TABU}
LAYER_KINDS = ("outlines", "map", "table")
_SEARCH_ONLY = {"alternatives", "time_limit", "trade_off", "effort", "runs", "jobs", *TABU}
# What bears on checking a plan or judging a layout.
WITHOUT_SEARCH = tuple(n for n in SETTINGS if n not in _SEARCH_ONLY and not n.endswith("_weight"))

# The headings that the engine knows, without case, spaces or units. The first of each wins.
HEADINGS = {
    "name": (
        *("name", "entity", "entityname", "attractionname", "ride", "exhibit", "facility"),
        *("exhibitor", "exhibitorname", "company", "companyname"),
    ),
    "area": ("area", "requiredarea", "arearequired", "size", "footprint", "floorarea", "fläche"),
    "attraction": ("attraction", "attractiveness", "attractionvalue", "popularity"),
}
# By the code in a DXF file's $INSUNITS.
DRAWING_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 21: "usft"}
