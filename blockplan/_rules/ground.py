"""Entities stand on land that may be built on. The search is given only usable blocks."""

from collections.abc import Iterator

import shapely

from blockplan._model.brief import Brief
from blockplan._model.land import path_ground
from blockplan._model.pillars import MOST_SHARE, pillars_of, walls_of
from blockplan._model.wording import counted, figure
from blockplan._rules.drawing import Drawing, Outline
from blockplan._rules.rule import Rule

_ROUNDING = 1.01  # so that a pillar of exactly the share passes after a reprojection


class Ground(Rule):
    name, rank, settings, is_known_to_tabu = "ground", 50, ("setback", "extend_site"), True

    def remedies(self, brief: Brief) -> Iterator[str]:
        if brief.plan.setback:
            yield "lower the setback"

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        site, setback = drawing.brief.site, drawing.brief.plan.setback
        pillars = shapely.STRtree(pillars_of(drawing.brief))
        barred = {
            "stands on water": site.water,
            "stands on excluded ground": site.excluded,
            "stands on an obstacle": shapely.MultiPolygon(list(walls_of(drawing.brief))),
            "stands on an existing path": path_ground(drawing.brief),
        }
        inland = site.land.buffer(-setback, quad_segs=32) if setback else None
        shapely.prepare([site.boundary, inland, *barred.values()])
        for outline in drawing.movable:
            if (core := outline.core).is_empty:
                continue
            faults = [] if site.boundary.covers(core) else ["reaches outside the site"]
            faults += [fault for fault, ground in barred.items() if ground.intersects(core)]
            faults += _pillar_faults(outline, pillars, drawing.noise)
            if not faults and inland is not None and not inland.covers(core):
                faults = [f"is within the {setback:g} m setback from water and the boundary"]
            yield from (f"{outline.entity.name} {fault}." for fault in faults)


def _pillar_faults(outline: Outline, pillars: shapely.STRtree, noise: float) -> Iterator[str]:
    if not len(met := pillars.geometries[pillars.query(outline.core, "intersects")]):
        return
    taken, most = shapely.area(met).sum(), MOST_SHARE * outline.solid.area
    if not shapely.covers(outline.solid.buffer(noise, join_style="mitre"), met).all():
        yield "stands on an obstacle: a pillar must be wholly inside a stand, or outside"
    elif taken > _ROUNDING * most:
        yield (
            f"stands on an obstacle: {counted(len(met), 'pillar')} of {figure(taken)} m² may only "
            f"be in a stand of {figure(taken / MOST_SHARE)} m² or more"
        )
