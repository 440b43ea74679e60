"""Least and greatest distances between two entities, wall to wall."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations, pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, DistanceRule, Entity
from blockplan._model.grid import Grid
from blockplan._model.land import blocks_needed, buildable_land
from blockplan._model.problem import Gap
from blockplan._model.tolerances import NOISE
from blockplan._model.wording import figure
from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Limits, Rule
from blockplan._rules.waterfront import WATERFRONT, waterfront_reach
from blockplan._rules.width import narrowest_blocks
from blockplan._rules.zone import ZONE


class Distance(Rule):
    name, rank = "distances", 90

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        for _, other in _partners(brief, index):
            yield f"its distance from {brief.entities[other].name}"

    def contradictions(self, brief: Brief, grid: Grid) -> list[str]:
        return _Bounds(brief, grid.cell_size).contradictions() if brief.distance_rules else []

    def limit(self, brief: Brief, index: int, cell_size: float, limits: Limits) -> None:
        for rule, other in _partners(brief, index):
            if (outline := brief.entities[other].fixed) is not None:
                limits.keep_distance(outline, rule.least, rule.greatest)
            else:
                least, greatest = rule.least / cell_size, rule.greatest / cell_size
                limits.gaps.append(Gap(rule.a, rule.b, least, greatest))

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        for rule in drawing.brief.distance_rules:
            a, b = drawing.outlines[rule.a], drawing.outlines[rule.b]
            gap = a.solid.distance(b.solid)
            fact = f"{a.entity.name} and {b.entity.name} are {figure(gap)} m apart"
            if gap < rule.least - 2 * drawing.noise:
                yield f"{fact}, but must be at least {figure(rule.least)} m apart."
            elif gap > rule.greatest + 2 * drawing.noise:
                yield f"{fact}, but may be at most {figure(rule.greatest)} m apart."


def _partners(brief: Brief, index: int) -> list[tuple[DistanceRule, int]]:
    return [(r, r.a + r.b - index) for r in brief.distance_rules if index in (r.a, r.b)]


class _Bounds:
    """How near and how far entities can be. The bounds are loose, so no solvable plan fails."""

    def __init__(self, brief: Brief, cell_size: float) -> None:
        self._brief, self._size = brief, cell_size
        self._lengths = np.array([self._length(entity) for entity in brief.entities])
        land = buildable_land(brief)
        self._land_in = cache(lambda zone: land if zone is None else land.intersection(zone))

    def contradictions(self) -> list[str]:
        rules = self._brief.distance_rules
        direct = {rule: message for rule in rules if (message := self._on_its_own(rule))}
        return [*direct.values(), *self._chains([rule for rule in rules if rule not in direct])]

    def _length(self, entity: Entity) -> float:
        """How far apart two of its points can be."""
        if outline := entity.fixed or entity.outline:
            return 2 * float(shapely.minimum_bounding_radius(outline))
        width = narrowest_blocks(self._brief, entity, self._size)
        along = max(width, blocks_needed(entity, self._size) / width)
        return math.hypot(along + 1, width + 1) * self._size

    def _region(self, entity: Entity) -> BaseGeometry:
        """Where it can be, which is empty if it has no land at all."""
        return self._land_in(entity.zone) if entity.fixed is None else entity.fixed

    def _on_its_own(self, rule: DistanceRule) -> str | None:
        a, b = self._brief.entities[rule.a], self._brief.entities[rule.b]
        at_least = f"'{a.name}' and '{b.name}' must be at least {rule.least:g} m apart"
        at_most = f"'{a.name}' and '{b.name}' must be at most {rule.greatest:g} m apart"
        if rule.least > rule.greatest:
            return f"{at_least} and at most {rule.greatest:g} m. Correct one of the two distances."
        first, second = self._region(a), self._region(b)
        if first.is_empty or second.is_empty:
            return None
        why = f"with {_whereabouts(a)} and {_whereabouts(b)}"
        if rule.greatest < math.inf and (gap := first.distance(second)) > rule.greatest + NOISE:
            return f"{at_most}, but {why} they are at least {gap:,.1f} m apart. Relax a rule."
        if rule.least and (gap := _widest_gap(a, first, b, second)) < rule.least - NOISE:
            return f"{at_least}, but {why} they are at most {gap:,.1f} m apart. Relax a rule."
        for position, region in ((rule.a, second), (rule.b, first)):
            if (gap := self._gap_from_shore(position, region)) > rule.greatest + NOISE:
                return (
                    f"{at_most}, but '{self._brief.entities[position].name}' must be on the "
                    f"waterfront, which leaves them at least {gap:,.1f} m apart. Relax a rule."
                )
        return None

    def _gap_from_shore(self, position: int, region: BaseGeometry) -> float:
        entity, water = self._brief.entities[position], self._brief.site.water
        if not WATERFRONT.of(entity) or entity.fixed is not None or water.is_empty:
            return 0.0
        reach = waterfront_reach(self._brief, self._size) + self._lengths[position]
        return float(region.distance(water) - reach)

    def _chains(self, rules: list[DistanceRule]) -> Iterator[str]:
        """Greatest distances in a row, with the entities between, limit how far the ends are."""
        from scipy.sparse.csgraph import dijkstra

        entities, names = self._brief.entities, self._brief.names
        gaps = np.full((len(entities),) * 2, np.inf)
        for rule in rules:
            gaps[rule.a, rule.b] = gaps[rule.b, rule.a] = rule.greatest
        ruled = sorted({position for rule in rules for position in (rule.a, rule.b)})
        needs = {(rule.a, rule.b): (rule.least, "must be at least") for rule in rules if rule.least}
        for a, b in combinations((i for i in ruled if entities[i].fixed is not None), 2):
            gaps[a, b] = gaps[b, a] = shapely.distance(entities[a].fixed, entities[b].fixed)
            needs[a, b] = gaps[a, b], "are fixed"
        # A step costs its gap and the length of the entity that it arrives at.
        reach, previous = dijkstra(gaps + self._lengths, return_predecessors=True)
        for (a, b), (least, demand) in needs.items():
            if (most := reach[a, b] - self._lengths[b]) < least - NOISE:
                chain = [b]
                while chain[0] != a:
                    chain.insert(0, previous[a, chain[0]])
                links = pairwise(chain)
                steps = [f"'{names[i]}' to '{names[j]}' {gaps[i, j]:g} m" for i, j in links]
                yield (
                    f"'{names[a]}' and '{names[b]}' {demand} {least:g} m apart, but a chain of "
                    f"greatest distances ({', '.join(steps)}) holds them within {most:,.0f} m, "
                    "even with the entities between them at full stretch. Relax one of these rules."
                )


def _whereabouts(entity: Entity) -> str:
    if entity.fixed is not None:
        return f"'{entity.name}' fixed"
    place = f"in the zone '{ZONE.of(entity)}'" if ZONE.of(entity) else "anywhere on the site"
    return f"'{entity.name}' {place}"


def _widest_gap(a: Entity, first: BaseGeometry, b: Entity, second: BaseGeometry) -> float:
    if a.fixed is not None and b.fixed is not None:
        return float(first.distance(second))
    ends = [shapely.get_coordinates(region.convex_hull) for region in (first, second)]
    apart = np.linalg.norm(ends[0][:, None] - ends[1], axis=2)
    # A fixed entity is at all its corners at once, so the gap is no wider than from the nearest.
    if a.fixed is not None or b.fixed is not None:
        return float(apart.max(axis=1 if a.fixed is not None else 0).min())
    return float(apart.max())
