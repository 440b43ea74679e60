"""The doors by which people go from one hall to another."""

from collections.abc import Sequence

import shapely

from blockplan._model.brief import Brief, Entrance
from blockplan._model.land import width_of


def outer_doors(brief: Brief, entrances: Sequence[Entrance]) -> dict[Entrance, int]:
    """Those that lead outside, each with its piece of the site. One in mid-floor is a stair."""
    halls, found = shapely.get_parts(brief.site.boundary), {}
    for entrance in entrances:
        own = int(shapely.distance(halls, entrance.point).argmin())
        is_in_wall = halls[own].boundary.dwithin(entrance.point, width_of(brief))
        if is_in_wall or not halls[own].intersects(entrance.point):
            found[entrance] = own
    return found
