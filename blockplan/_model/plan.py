"""Every setting, defined once: as a plan file's key, a flag, and an argument of `Plan`."""

import difflib
import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from blockplan._errors import InputError

# A path, a path with options, or a (Geo)DataFrame. Naming those types would load pandas for --help.
Input = Any
Kind = Literal["layer", "layers", "table", "number", "integer", "switch", "text", "names"]


@dataclass(frozen=True)
class Setting:
    """What a setting takes and means."""

    kind: Kind
    group: str
    help: str
    least: float | None = None
    above: float | None = None
    most: float | None = None
    choices: tuple[str, ...] = ()


def _setting(kind: Kind, group: str, help: str, default: Any = None, **bounds: Any) -> Any:
    return field(default=default, metadata={"setting": Setting(kind, group, help, **bounds)})


_layer = partial(_setting, "layer")
_layers = partial(_setting, "layers")
_table = partial(_setting, "table")
_number = partial(_setting, "number")
_integer = partial(_setting, "integer")
_switch = partial(_setting, "switch")
_text = partial(_setting, "text")
_names = partial(_setting, "names")


def _weight(factor: str) -> Any:
    text = f"Exponent of {factor} in the search; 0 ignores it."
    return _number("Objective", text, 1.0, least=0, most=100)


def _tabu(help: str, default: int | None) -> Any:
    return _integer("Tabu search", help, default, least=1, most=1_000_000)


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """A site, a programme and the settings for laying one out on the other.

    Maps and tables are paths or (Geo)DataFrames, and are read when the plan is used. Lengths are
    ground metres. docs/settings.md lists every argument.
    """

    site: Input = _layer("Map", "The site's boundary.")
    water: Input = _layers("Map", "Water: no building, no walking.")
    exclude: Input = _layers("Map", "Ground to walk on but not to build on.")
    obstacles: Input = _layers(
        "Map", "Pillars, walls and other buildings: no building, no walking."
    )
    fixed: Input = _layer("Map", "Outlines of entities that stay, by name.")
    crs: str | None = _text(
        "Map", "CRS of the layers that lack one, such as EPSG:25832; none for a floor plan."
    )

    plots: Input = _layer("Plots", "Booths, pitches or rooms that stand, by name or number.")
    passages: Input = _layer("Plots", "Corridors and lobbies, which take no entity.")
    doorways: Input = _layer("Plots", "Points, each joining the rooms within 0.5 m of it.")
    stairs: Input = _layer("Plots", "Stairs and lifts, as points with level and to_level.")
    assume_doorways: bool = _switch(
        "Plots", "Take the plots for rooms, with a doorway in each shared wall.", False
    )
    max_moves: int | None = _integer(
        "Plots", "The most entities that may leave their plot in the start.", least=0, most=10**6
    )

    entities: Input = _table("Programme", "Table of name, area and attraction.")
    adjacency: Input = _table("Programme", "Wishes to be close, 0 to 5, by pair.")
    default_adjacency: float = _number(
        "Programme", "Wish of the pairs that are not listed.", 1.0, least=0, most=5
    )
    name_column: str | None = _text("Programme", "Column that holds the names.")
    area_column: str | None = _text("Programme", "Column that holds the areas.")
    attraction_column: str | None = _text("Programme", "Column that holds the attraction.")
    width_column: str | None = _text(
        "Programme", "Column of exact widths. Default: width, if indoor or there is no area."
    )
    depth_column: str | None = _text(
        "Programme", "Column of exact depths. Default: depth, if indoor or there is no area."
    )
    order_column: str | None = _text(
        "Programme", "Column with the order in which entities are to be visited."
    )
    group_column: str | None = _text(
        "Programme", "Column that names each entity's themed land or product group."
    )
    sides_column: str | None = _text(
        "Programme", "Column with each stand's type: row, corner, peninsula, island, or 1 to 4."
    )
    footprints: Input = _layer(
        "Programme", "Outlines by name, to be moved and turned but not reshaped."
    )
    area_unit: str | None = _text(
        "Programme",
        "Unit of the areas. Default: as their heading says, or m2.",
        choices=("m2", "ha", "ft2", "acres"),
    )

    cell_size: float | None = _number(
        "Grid", "Block side in metres. Default: chosen to suit the plan.", above=0, most=100_000
    )
    angle: float | None = _number(
        "Grid", "Degrees anticlockwise from east. Default: the site's main axis."
    )
    extend_site: bool = _switch(
        "Grid", "Lengthen the site if the programme needs it, as the paper does.", False
    )

    max_corners: int = _integer("Rules", "4 for rectangles, 6 adds L shapes.", 8, least=4, most=64)
    corner_rule: str = _text(
        "Rules", "How the corner limit is read.", "at-most", choices=("at-most", "exactly")
    )
    max_aspect: float | None = _number(
        "Rules", "Greatest ratio of an entity's length to its width.", least=1
    )
    min_width: float | None = _number(
        "Rules", "Narrowest arm or neck in metres. Default: a third of the entity's side.", above=0
    )
    setback: float = _number(
        "Rules", "Metres kept clear along water and the boundary.", 0.0, least=0
    )
    zones: Input = _layer("Rules", "Named polygons for the programme's zone column.")
    distances: Input = _table(
        "Rules", "Table of a, b, min_distance and max_distance, wall to wall."
    )
    start: Input = _layer(
        "Rules", "A layout to improve. With plots, also a table of name and plot."
    )
    keep: Sequence[str] = _names("Rules", "An entity that stays where the start layout has it.", ())

    entrances: Input = _layer("Walkways", "The gates, as points.")
    crossings: Input = _layers("Walkways", "Bridges and fords, as lines or polygons.")
    paths: Input = _layers("Walkways", "Existing paths, kept clear and used first.")
    walkway_width: float | None = _number(
        "Walkways", "Metres. With entrances, every entity must be reachable.", above=0
    )
    indoor: bool = _switch(
        "Walkways",
        "Rows on straight aisles: a hall, a museum, a market or any paved ground.",
        False,
    )

    visitors: float | None = _number(
        "Design day",
        "People on site at the busiest hour. Sizes the walkways, and gives queues and exit times.",
        above=0,
        most=10_000_000,
    )
    visit_minutes: float = _number(
        "Design day", "How long a visit to one entity lasts.", 15.0, above=0, most=1440
    )
    flow_limit: float = _number(
        "Design day", "People a minute for each metre of walkway.", 20.0, least=1, most=200
    )

    moran_weight: float = _weight("1 - Moran's I")
    shape_weight: float = _weight("the shape score")
    adjacency_weight: float = _weight("the adjacency score")
    crowding_weight: float = _weight("the crowding term")
    spatial_weights: str = _text(
        "Objective",
        "Moran's weights: 1 within a quarter of the greatest distance, 1/d or 1/d².",
        "band",
        choices=("band", "inverse", "inverse-square"),
    )
    distance: str = _text(
        "Objective",
        "Along the grid's axes, or walking around water.",
        "rectilinear",
        choices=("rectilinear", "walking"),
    )

    method: str = _text(
        "Search", "tabu is the paper's search alone.", "refine", choices=("refine", "tabu")
    )
    seed: int = _integer(
        "Search", "The same seed gives the same layout.", 1, least=0, most=2**63 - 1
    )
    time_limit: float | None = _number(
        "Search", "Seconds to search, in place of a count of steps.", above=0
    )
    effort: float = _number("Search", "Multiplies the count of steps.", 1.0, above=0, most=10_000)
    jobs: int | None = _integer(
        "Search", "Threads. Default: one for each core.", least=1, most=1024
    )
    runs: int | None = _integer(
        "Search",
        "Independent runs; the best is kept. Default: 1, or 10 with method tabu.",
        least=1,
        most=1000,
    )
    alternatives: int = _integer(
        "Search", "How many really different layouts to give.", 1, least=1, most=20
    )
    trade_off: bool = _switch(
        "Search", "Also find the Pareto set of crowding against adjacency.", False
    )
    locate: str | None = _text(
        "Search", "An entity for which to rate every place, with the others where they are."
    )

    swap_share: float | None = _number(
        "Tabu search",
        "Share of the swaps tried in a step. Default: 1, or 0.5 from 30 entities.",
        above=0,
        most=1,
    )
    candidates: int = _tabu("Length of the swaps' candidate list.", 200)
    swap_tenure: int | None = _tabu(
        "Steps that a swap stays tabu. Default: 30, or 50 from 30 entities.", None
    )
    bay_tenure: int = _tabu("Bay steps that a fitness value stays tabu.", 20)
    swap_steps: int = _tabu("Swap steps in a round.", 200)
    bay_steps: int = _tabu("Bay steps in a round.", 100)
    restart_after: int = _tabu("Swap steps without gain before a fresh start.", 200)
    stop_after: int = _tabu("Swap steps without gain before the search ends.", 2000)
    penalty: float = _number(
        "Tabu search", "Factor of the penalty for corner violations.", 2.0, least=0
    )

    _file: Path | None = field(default=None, repr=False)  # the plan file: no output may replace it

    def __post_init__(self) -> None:
        for name, setting in SETTINGS.items():
            value = getattr(self, name)
            value = DEFAULTS[name] if value is None else _checked(name, setting, value)
            object.__setattr__(self, name, value)
        if self.max_corners % 2:
            raise InputError(
                f"max_corners is {self.max_corners}, but a shape made of blocks has an even "
                "number of corners. Use 4, 6, 8 or more."
            )


_FIELDS = [item for item in fields(Plan) if item.metadata]
SETTINGS: dict[str, Setting] = {item.name: item.metadata["setting"] for item in _FIELDS}
DEFAULTS: dict[str, Any] = {item.name: item.default for item in _FIELDS}
_UNIT_SPELLINGS = {"m²": "m2", "ft²": "ft2", "sqft": "ft2", "acre": "acres", "hectares": "ha"}


def with_settings(plan: Plan, settings: dict[str, Any]) -> Plan:
    """A copy of the plan in which these settings win."""
    for name in settings:
        if name not in SETTINGS:
            nearest = difflib.get_close_matches(name.lower(), SETTINGS, n=1, cutoff=0)[0]
            raise InputError(f"There is no setting '{name}'. Did you mean '{nearest}'?")
    return replace(plan, **settings)


def _checked(name: str, setting: Setting, value: Any) -> Any:
    if setting.kind in ("number", "integer"):
        return _checked_number(name, setting, value)
    if name == "crs" and (type(value) is int or hasattr(value, "to_wkt")):
        value = f"EPSG:{value}" if isinstance(value, int) else value.to_wkt()
    if name == "area_unit" and isinstance(value, str):
        value = _UNIT_SPELLINGS.get(value.lower(), value.lower())
    if setting.kind == "switch" and not isinstance(value, bool):
        raise InputError(f"{name} is {value!r}. Use true or false.")
    if setting.kind == "text" and not isinstance(value, str):
        raise InputError(f"{name} is {value!r}. Give it as text, in quotes.")
    if setting.choices and value not in setting.choices:
        raise InputError(f"{name} is {value!r}. Use one of: {', '.join(setting.choices)}.")
    if setting.kind == "names":
        many = isinstance(value, Iterable) and not isinstance(value, str)
        return tuple(str(item) for item in (value if many else [value]))
    return value


def _checked_number(name: str, setting: Setting, value: Any) -> float:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_number or not abs(value) < 1e100:  # nor NaN, nor what would overflow when squared
        raise InputError(f"{name} is {value!r}. Give a number, without quotes or a unit.")
    number: Any = value
    if setting.kind == "integer" and number != int(number):
        raise InputError(f"{name} is {value}. Give a whole number.")
    if setting.least is not None and number < setting.least:
        raise InputError(f"{name} is {value}. It must be at least {setting.least}.")
    if setting.above is not None and number <= setting.above:
        raise InputError(f"{name} is {value}. It must be more than {setting.above}.")
    if setting.most is not None and number > setting.most:
        raise InputError(f"{name} is {value}. It must be at most {setting.most}.")
    return int(number) if setting.kind == "integer" else float(number)
