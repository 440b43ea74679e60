"""Indoors, the stands and the aisles in front of them must fit the floor."""

from collections.abc import Iterator

import numpy as np

from blockplan._model.brief import Brief
from blockplan._model.floor import floor_of
from blockplan._model.grid import Grid
from blockplan._model.land import buildable_land, fixed_ground, free_land
from blockplan._model.outlines import sides_of
from blockplan._rules.rule import Rule

USUAL_FILL = 0.6  # of a hall's floor


class Hall(Rule):
    name, rank, settings = "indoor", 12, ("indoor",)

    def is_asked(self, brief: Brief) -> bool:
        return brief.plan.indoor

    def contradictions(self, brief: Brief, grid: Grid) -> Iterator[str]:
        if not brief.plan.indoor:
            return
        floor = floor_of(
            grid.to_blocks(buildable_land(brief).difference(fixed_ground(brief))), grid
        )
        rectangles = floor.rectangles(0) * grid.cell_size
        spaces = np.sort(rectangles[:, 2:] - rectangles[:, :2], axis=1)
        for entity in brief.movable:
            long, short = sides_of(entity.outline) if entity.outline else (0, 0)
            if entity.outline and not (spaces >= np.array([short, long]) - 1e-6).all(axis=1).any():
                best = np.minimum(spaces, [short, long])
                fits = best[best.prod(axis=1).argmax()] if len(best) else (0, 0)
                yield (
                    f"'{entity.name}' is {long:g} by {short:g} m, and no clear rectangle of the "
                    f"floor is as large. At most {fits[1]:.1f} by {fits[0]:.1f} m would fit."
                )
        yield from self._lack_of_floor(brief)

    def _lack_of_floor(self, brief: Brief) -> Iterator[str]:
        """Each entity takes half of the aisle along its shortest possible front, at the least."""
        width, free = brief.plan.walkway_width or 0, free_land(brief)
        areas = np.array([entity.area for entity in brief.movable])
        fronts = [sides_of(e.outline)[1] if e.outline else 1 for e in brief.movable]
        needs = areas + width / 2 * np.minimum(fronts, 2)
        if brief.site.excluded or brief.site.paths or brief.plan.setback:
            return  # the aisles may be on ground that is not counted
        if areas.sum() <= free < needs.sum():
            yield (
                f"The programme does not fit: {areas.sum():,.0f} m² of entities and the aisles in "
                f"front of them need more than the {free:,.0f} m² of floor. With "
                f"aisles {width:g} m "
                f"wide, about {USUAL_FILL * free:,.0f} m² of entities would fit."
            )


RULE = Hall()
