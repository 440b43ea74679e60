"""Small pillars, which indoors may stand wholly inside a stand that is large enough."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.outlines import sides_of
from blockplan._model.tolerances import NOISE

MOST_ACROSS = 1.5  # metres: the longer side of the smallest rectangle round a pillar
MOST_SHARE = 0.005  # of a stand's area, for all the pillars in it


def pillars_of(brief: Brief) -> np.ndarray:
    """The obstacles that are small pillars, as polygons. Outdoors there are none."""
    pieces, is_pillar = _pieces(brief)
    return np.asarray(pieces[is_pillar])


def walls_of(brief: Brief) -> np.ndarray:
    """The other obstacles."""
    pieces, is_pillar = _pieces(brief)
    return np.asarray(pieces[~is_pillar])


def pillars_in(brief: Brief, shapes: Sequence[BaseGeometry]) -> dict[int, list[BaseGeometry]]:
    """The pillars that stand wholly inside each shape that has any, by its position."""
    pillars, found = pillars_of(brief), dict[int, list[BaseGeometry]]()
    for pillar, index in shapely.STRtree(shapes).query(pillars).T.tolist():
        if shapes[index].buffer(NOISE, join_style="mitre").covers(pillars[pillar]):
            found.setdefault(index, []).append(pillars[pillar])
    return dict(sorted(found.items()))


def _pieces(brief: Brief) -> tuple[np.ndarray, np.ndarray]:
    pieces = shapely.get_parts(brief.site.obstacles)
    pieces = pieces[shapely.area(pieces) > 0]
    is_floor = brief.kind.is_floor
    return pieces, np.array([is_floor and _is_small(piece) for piece in pieces], bool)


def _is_small(piece: BaseGeometry) -> bool:
    return sides_of(piece)[0] <= MOST_ACROSS + NOISE
