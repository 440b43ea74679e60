"""Colours. Both ramps darken steadily, so they read in grey and with any colour blindness."""

from functools import lru_cache

from matplotlib import colormaps
from matplotlib.colors import to_hex, to_rgb

INK = "#1f2429"
FAINT_INK = "#59616b"
PAPER = "#ffffff"
RULE = "#dde1e5"
ALARM = "#a50f15"
ACCENT = "#0b5fa5"

SURROUNDINGS = "#f6f6f4"
LAND = "#e3ebd8"
WATER = "#a9d0e8"
FAR_WATER = "#cfe4f1"
SHORE = "#7fb2d3"
BOUNDARY = "#6c7766"
EXCLUDED = "#c4c4c0"
ADDED = "#dcd3ea"
WALL = "#33261f"
PAVING = "#fdfcf8"
KERB = "#b9bcae"
FOOTFALL = "#4d5d73"
BRIDGE = "#d8c3a0"
QUEUE = "#7fc4b8"
# Stone while a walkway is comfortable, and purple beyond that.
LEVELS = {
    "A": "#fdfcf8",
    "B": "#e6e0d2",
    "C": "#c2b8a3",
    "D": "#a877c4",
    "E": "#762a9b",
    "F": "#35064f",
}
FLOOR = "#d9d6d0"
OBSTACLE = "#a9a9a4"
LANDS = ("#d3e4bd", "#e9ddbf", "#d5d0e8", "#bfe0d8", "#ecd0d5", "#d9dbc4", "#cbd8e6", "#e6d2c2")
# In rooms, a band that must stand out from the colours of attraction.
GROUPS = ("#6fb7a8", "#9a8fcf", "#8fb85f", "#7fa9d6", "#cf8fb8", "#9c9c8c", "#3f8f8f", "#b08f5f")
SPARE = "#cfe0ea"
QUIET = "#f3b562"
MOVE = "#00664b"
USABLE = "#8fbf7f"
BUILT = ("#e2c6bd", "#fbe6b0")  # on a drawing to scale: what is fixed, and what was placed
DIMENSION = "#8f1d5c"
_ATTRACTION = colormaps["YlOrRd"]  # looked up once, since each look-up makes a copy


@lru_cache(maxsize=4096)
def attraction_colour(share: float) -> str:
    return to_hex(_ATTRACTION(0.06 + 0.85 * share))


def faded(colour: str) -> str:
    red, green, blue = (0.3 * channel + 0.7 * 0.88 for channel in to_rgb(colour))
    return to_hex((red, green, blue))


def crowding_colour(share: float) -> str:
    return to_hex(colormaps["RdPu"](0.95 * share))


def footfall_colour(share: float) -> str:
    return to_hex(colormaps["Blues"](0.05 + 0.65 * share))


def ink_on(background: str) -> str:
    """Black or white, whichever stands out more."""
    red, green, blue = (channel**2.2 for channel in to_rgb(background))
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.2 else PAPER
