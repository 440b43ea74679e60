"""Why a programme is certain not to fit a floor."""

from collections.abc import Iterator

import numpy as np

from blockplan._kinds.hall.floor import Floor
from blockplan._kinds.hall.rectangles import sides
from blockplan._model.brief import Brief
from blockplan._model.land import width_of
from blockplan._model.outlines import sides_of
from blockplan._model.tolerances import HAIR
from blockplan._model.wording import listed
from blockplan._rules.corners import MAX_CORNERS, has_exact_corners

_USUAL_FILL = 0.6  # the share of a floor that stands take at a full fair
_SHORTEST_FRONT = 1.0  # metres of aisle that even the smallest entity has to itself


def misfits(brief: Brief, buildable: Floor, cell_size: float) -> Iterator[str]:
    yield from _lack_of_floor(brief, buildable.area * cell_size**2)
    spaces = np.sort(sides(buildable.rectangles(0))) * cell_size
    has_fixed = len(brief.movable) < len(brief.entities)
    shift = ", or let the fixed entities shift, by giving them as the start" if has_fixed else ""
    for entity in brief.movable:
        long, short = sides_of(entity.outline) if entity.outline else (0, 0)
        if entity.outline and not (spaces + HAIR >= [short, long]).all(axis=1).any():
            best = np.minimum(spaces, [short, long])
            fits = best[best.prod(axis=1).argmax()] if len(best) else (0, 0)
            yield (
                f"'{entity.name}' is {long:g} by {short:g} m, and no clear rectangle of the "
                f"floor is as large. At most {fits[1]:.2f} by {fits[0]:.2f} m would fit, without "
                f"its aisles. Make it smaller{shift}."
            )
    if shaped := [
        e.name for e in brief.free_form if has_exact_corners(e) and MAX_CORNERS.of(e) > 4
    ]:
        yield (
            f"{listed(shaped)} must have more than 4 corners, but indoors the search makes "
            "rectangles. Use the corner_rule at-most, or draw the outline and make it fixed."
        )


def _lack_of_floor(brief: Brief, free: float) -> Iterator[str]:
    site, width = brief.site, width_of(brief)
    area = sum(entity.area for entity in brief.movable)
    # Aisles may also run on ground that is not counted as free.
    is_counted = not (site.excluded or site.paths or brief.plan.setback)
    if area + is_counted * len(brief.movable) * _SHORTEST_FRONT * width / 2 > free:
        yield (
            f"The programme does not fit: it needs {area:,.0f} m² and the aisles in front, and the "
            f"floor that the doors lead to has {free:,.0f} m². With aisles {width:g} m wide, "
            f"about {_USUAL_FILL * free:,.0f} m² would fit."
        )
