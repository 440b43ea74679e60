"""The hard rules that a layout breaks, judged from its polygons alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model import rules
from blockplan._model.brief import Brief, Entity
from blockplan._model.grid import Grid
from blockplan._score.outlines import count_corners, is_same_outline, noise
from blockplan._score.thinness import missed_width


def find_faults(brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry]) -> tuple[str, ...]:
    """A sentence for each broken rule. Whether entities can be reached is not judged here."""
    buildable = rules.buildable_land(brief)
    shapely.prepare(buildable)
    solids = [shapely.make_valid(shape, method="structure") for shape in shapes]
    # What is left of a shape without its rim cannot be put in the wrong place by noise.
    cores = [solid.buffer(-noise(grid), join_style="mitre") for solid in solids]
    faults: list[str] = []
    for entity, shape, solid, core in zip(brief.entities, shapes, solids, cores, strict=True):
        if entity.fixed is not None:
            if not is_same_outline(shape, entity.fixed):
                faults.append(f"{entity.name} is fixed, but has been moved or reshaped.")
            continue
        found = list(_form_faults(brief, grid, entity, shape))
        if not core.is_empty and not buildable.covers(core):
            found += _ground_faults(brief, core)
        found += _place_faults(brief, grid, entity, solid, core)
        faults += [f"{entity.name} {fault}." for fault in found]
    return (*faults, *_overlaps(brief, solids, cores), *_distance_faults(brief, grid, solids))


def _form_faults(brief: Brief, grid: Grid, entity: Entity, shape: BaseGeometry) -> Iterator[str]:
    if shape.area < entity.area - noise(grid) * shape.length / 2:
        yield f"has {_figure(shape.area)} m², but needs {_figure(entity.area)} m²"
    if flaw := _flaw(shape):
        yield f"is not one simple polygon: {flaw}"
        return
    corners = count_corners(shape)
    if entity.exact_corners and corners != entity.max_corners:
        yield f"has {corners} corners, but must have exactly {entity.max_corners}"
    elif corners > entity.max_corners:
        yield f"has {corners} corners, but may have at most {entity.max_corners}"
    if entity.max_aspect is not None:
        left, top, right, bottom = grid.to_blocks(shape).bounds
        short, long = sorted([right - left, bottom - top])
        slack = 2 * noise(grid) / grid.cell_size
        if long - slack > entity.max_aspect * (short + slack):
            yield (
                f"is {long / short:.2f} times as long as it is wide, "
                f"but may be at most {entity.max_aspect:g} times"
            )
    if width := missed_width(brief, grid, entity, shape):
        yield f"has an arm or a neck narrower than {_figure(width)} m"


def _flaw(shape: BaseGeometry) -> str | None:
    parts = shapely.get_parts(shape)
    if len(parts) > 1:
        return f"it is in {len(parts)} pieces"
    if not shape.is_valid or not shape.area:
        return "its outline crosses or touches itself"
    return "it has a hole" if parts[0].interiors else None


def _ground_faults(brief: Brief, core: BaseGeometry) -> list[str]:
    site = brief.site
    trespasses = {
        "reaches outside the site": core.difference(site.boundary),
        "stands on water": core.intersection(site.water),
        "stands on excluded ground": core.intersection(site.excluded),
        "stands on an existing path": core.intersection(rules.path_ground(brief)),
    }
    faults = [fault for fault, ground in trespasses.items() if ground.area > 0]
    if not faults and brief.plan.setback:
        return [f"is within the {brief.plan.setback:g} m setback from water and the boundary"]
    return faults


def _place_faults(
    brief: Brief, grid: Grid, entity: Entity, shape: BaseGeometry, core: BaseGeometry
) -> Iterator[str]:
    if entity.zone is not None and core.difference(entity.zone).area > 0:
        yield f"reaches outside its zone, {entity.zone_name}"
    if entity.waterfront:
        reach = rules.waterfront_reach(brief, grid.cell_size)
        if not shapely.dwithin(shape, brief.site.water, reach + noise(grid)):
            yield f"must be on the waterfront, but has no water within {_figure(reach)} m"


def _overlaps(
    brief: Brief, shapes: Sequence[BaseGeometry], cores: Sequence[BaseGeometry]
) -> Iterator[str]:
    for i, j in sorted(shapely.STRtree(cores).query(cores, "intersects").T.tolist()):
        a, b = brief.entities[i], brief.entities[j]
        if i < j and (a.fixed is None or b.fixed is None):
            shared = shapes[i].intersection(shapes[j]).area
            yield f"{a.name} overlaps {b.name} by {_figure(shared)} m²."


def _distance_faults(brief: Brief, grid: Grid, shapes: Sequence[BaseGeometry]) -> Iterator[str]:
    for rule in brief.distance_rules:
        gap = shapes[rule.a].distance(shapes[rule.b])
        a, b = brief.entities[rule.a].name, brief.entities[rule.b].name
        fact = f"{a} and {b} are {_figure(gap)} m apart"
        if gap < rule.least - 2 * noise(grid):
            yield f"{fact}, but must be at least {_figure(rule.least)} m apart."
        elif gap > rule.greatest + 2 * noise(grid):
            yield f"{fact}, but may be at most {_figure(rule.greatest)} m apart."


def _figure(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")
