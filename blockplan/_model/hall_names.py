"""The halls of a site, which are its separate pieces, and what they are called."""

import re

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Site

_SHORT_NAME = re.compile(
    r"(?:(?:halle?|hal|pavill?i?on|pabell[oó]n|padiglione)(?:[\s_-]+|(?=\d)))?(\w[\w.]{0,5})",
    re.IGNORECASE,
)


def halls_of(site: Site) -> dict[str, BaseGeometry]:
    """By the site layer's names if each hall has a short one of its own: "Hall 5" is 5. Otherwise
    they are 1, 2, ... from west to east. A lone hall has no name."""
    if shapely.get_num_geometries(site.boundary) < 2:
        return {"": site.boundary}
    pieces = sorted(shapely.get_parts(site.boundary), key=_west_to_east)
    names = [_name(site, piece) for piece in pieces]
    if not all(names) or len({name.casefold() for name in names}) < len(names):
        names = [str(count) for count in range(1, len(pieces) + 1)]
    return dict(zip(names, pieces, strict=True))


def _west_to_east(piece: BaseGeometry) -> tuple[int, float]:
    return round(piece.centroid.x), piece.centroid.y


def _name(site: Site, piece: BaseGeometry) -> str:
    names = {name for name, point in site.names if piece.intersects(point)}
    found = _SHORT_NAME.fullmatch(names.pop()) if len(names) == 1 else None
    return found[1] if found else ""
