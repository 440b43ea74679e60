"""Open ground: entities made of blocks, with walkways designed between them."""

from blockplan._model.kind import Kind

KIND = Kind(
    home=__name__, setting=None, ground="land", walkway="walkway", is_on_blocks=True, is_floor=False
)
