"""Stand numbers: by hall and aisle, rising along the aisle, odd on its left and even on its right.

They are worked out from the outlines alone, so a layout gets the same ones however it was made.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._kinds.hall.numbering.aisles import Aisle, aisles_of
from blockplan._kinds.hall.numbering.faces import faces_of, free_depths
from blockplan._kinds.hall.numbering.places import numbers_along
from blockplan._model.brief import Brief
from blockplan._model.hall_names import halls_of
from blockplan._model.land import width_of
from blockplan._model.open_sides import Sides, open_sides
from blockplan._model.outlines import is_same_outline
from blockplan._model.pillars import pillars_in
from blockplan._model.stand_types import frontage_of
from blockplan._model.stands import Earlier, Number, Sign, Stand

_CLEAR, _CLEAR_OF_GATES = 0.4, 1.9  # aisle widths, round a sign


def stands_of(
    brief: Brief, angle: float, shapes: Sequence[BaseGeometry]
) -> tuple[tuple[Stand, ...], tuple[Sign, ...]]:
    """`angle` is the grid's. A stand that has not moved since `brief.earlier` keeps its number."""
    shapes = list(shapely.make_valid(shapes, method="structure"))
    sides, halls = open_sides(brief, shapes), halls_of(brief.site)
    depths, pillars = free_depths(brief, shapes, sides), pillars_in(brief, shapes)
    frontages = np.array([frontage_of(entity) or np.nan for entity in brief.entities])
    homes = shapely.distance(shapely.centroid(shapes)[:, None], list(halls.values())).argmin(axis=1)
    numbers = _kept(brief.names, shapes, brief.earlier)
    aisles = []
    for home, (hall, floor) in enumerate(halls.items()):
        if not len(own := np.flatnonzero(homes == home)):
            continue
        its_sides = Sides(*(array[own] for array in sides))
        faces = faces_of(own, its_sides, depths[own], frontages[own], floor, angle, width_of(brief))
        for aisle in aisles_of(faces, numbers):
            numbers |= numbers_along(hall, aisle, numbers)
            aisles.append(aisle)
    names, counts = list(halls), sides.is_open.sum(axis=1).tolist()
    stands = (
        Stand(numbers[index], names[home], counts[index], len(pillars.get(index, ())))
        for index, home in enumerate(homes)
    )
    return tuple(stands), tuple(_signs(brief, shapes, aisles))


def _signs(brief: Brief, shapes: Sequence[BaseGeometry], aisles: list[Aisle]) -> Iterator[Sign]:
    """At the first spot that is clear of stands and walls, and if possible away from the gates."""
    width = width_of(brief)
    gates = shapely.MultiPoint([gate.point for gate in brief.site.entrances])
    taken = shapely.STRtree([*shapes, gates, brief.site.land.boundary])
    for letter, _, spots in aisles:
        clear = [spot for spot in spots if not taken.query(spot, "dwithin", _CLEAR * width).size]
        if clear:
            is_by_gate = shapely.dwithin(gates, clear, _CLEAR_OF_GATES * width)
            yield Sign(letter, clear[is_by_gate.argmin()])


def _kept(
    names: list[str], shapes: Sequence[BaseGeometry], earlier: Mapping[str, Earlier]
) -> dict[int, Number]:
    """Of two stands with one number, as after copying a feature, the first keeps it."""
    holders: dict[Number, int] = {}
    for index, (name, shape) in enumerate(zip(names, shapes, strict=True)):
        if (was := earlier.get(name)) and (was.shape == shape or is_same_outline(was.shape, shape)):
            holders.setdefault(was.number, index)
    return {index: number for number, index in holders.items()}
