"""A hall, a museum floor or any paved ground: rows of rectangles on straight aisles."""

from blockplan._model.kind import Kind

KIND = Kind(
    home=__name__,
    setting="indoor",
    ground="floor",
    walkway="aisle",
    is_on_blocks=False,
    is_floor=True,
)
