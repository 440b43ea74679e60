"""Entities stand on land that may be built on. The search is given only usable blocks."""

from collections.abc import Iterator

import shapely

from blockplan._model.brief import Brief
from blockplan._model.land import path_ground
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Rule


class Ground(Rule):
    name, rank, settings, is_known_to_tabu = "ground", 50, ("setback", "extend_site"), True

    def remedies(self, brief: Brief) -> Iterator[str]:
        if brief.plan.setback:
            yield "lower the setback"

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        site, setback = drawing.brief.site, drawing.brief.plan.setback
        barred = {
            "stands on water": site.water,
            "stands on excluded ground": site.excluded,
            "stands on an obstacle": site.obstacles,
            "stands on an existing path": path_ground(drawing.brief),
        }
        inland = site.land.buffer(-setback, quad_segs=32) if setback else None
        shapely.prepare([site.boundary, inland, *barred.values()])
        for outline in drawing.movable:
            if (core := outline.core).is_empty:
                continue
            faults = [] if site.boundary.covers(core) else ["reaches outside the site"]
            faults += [fault for fault, ground in barred.items() if ground.intersects(core)]
            if not faults and inland is not None and not inland.covers(core):
                faults = [f"is within the {setback:g} m setback from water and the boundary"]
            yield from (f"{outline.entity.name} {fault}." for fault in faults)
