"""Booths, pitches and rooms that stand: the shapes are given, and the job is who goes where."""

from dataclasses import replace
from functools import cache

from blockplan._model.kind import Kind
from blockplan._model.plan import Plan


def _suited(plan: Plan, beneath: Kind) -> Kind:
    """Booths share walls as rooms do, so only a setting that joins rooms tells the two apart."""
    joins = (plan.passages, plan.doorways, plan.stairs)
    is_joined = plan.assume_doorways or any(layer is not None for layer in joins)
    return _ROOMS if is_joined else _booths_on(beneath)


@cache
def _booths_on(beneath: Kind) -> Kind:
    return replace(
        KIND,
        ground=beneath.ground,
        walkway=beneath.walkway,
        is_floor=beneath.is_floor,
        network_home=beneath.home,
    )


KIND = Kind(
    home=__name__,
    setting="plots",
    ground="floor",
    walkway="passage",
    is_on_blocks=False,
    is_floor=True,
    has_plots=True,
    suited=_suited,
)
_ROOMS = replace(KIND, has_rooms=True)
