"""The site with its water, excluded ground, gates and paths."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from blockplan._errors import InputError
from blockplan._model.brief import Entrance, Site
from blockplan._model.kind import kind_of
from blockplan._model.plan import Plan
from blockplan._read.log import Log
from blockplan._read.maps.reader import MapReader, read_boundary
from blockplan._read.maps.shapes import in_order, merged
from blockplan._read.plots.settings import check_plot_settings
from blockplan._read.plots.site import check_floor_of_gates, out_to_the_gates, with_plots
from blockplan._read.source import Source, parse_source, several

_Read = TypeVar("_Read")
_FARTHEST_GATE = 50.0  # metres outside the boundary


def read_site(plan: Plan, log: Log) -> Site:
    """Raises if the boundary cannot be read. Problems of the other layers are only noted."""
    site = _bare_site(plan, log)
    maps = MapReader(site, plan.crs, log)

    def each(setting: str, read: Callable[[Source], _Read]) -> list[_Read]:
        found = []
        for value in several(getattr(plan, setting)):
            with log.carrying_on():
                found.append(read(parse_source(setting, value)))
        return found

    bridges = partial(maps.routes, has_widths=bool(plan.visitors))
    site = replace(
        site,
        water=merged(each("water", maps.ground)),
        excluded=merged(each("exclude", maps.ground)),
        obstacles=merged(each("obstacles", maps.ground)),
        crossings=tuple(in_order(r for routes in each("crossings", bridges) for r in routes)),
        paths=tuple(in_order(r for routes in each("paths", maps.routes) for r in routes)),
    )
    if site.land.area < 1e-6 * site.boundary.area:
        log.problem("Water covers the whole site. Check the water's layer, filter or classes.")
    if plan.entrances is not None and not site.building:
        with log.carrying_on():
            source = parse_source("entrances", plan.entrances)
            gates = maps.entrances(source, has_widths=bool(plan.visitors or kind_of(plan).is_floor))
            site = replace(site, entrances=gates)
            if site.has_levels:
                check_floor_of_gates(source, maps)
    if plan.site is None and not site.building:
        site = out_to_the_gates(site, _FARTHEST_GATE, log)
    for entrance in () if site.building else site.entrances:
        _check_entrance(entrance, source, site, plan, log)
    _check_walkway_settings(plan, log)
    return site


def _bare_site(plan: Plan, log: Log) -> Site:
    """With its boundary and any plots."""
    check_plot_settings(plan, log)
    if plan.site is None and plan.plots is None:
        raise InputError('No site is given. Add site = "site.gpkg" to the plan, or use --site.')
    if plan.site is None:
        return with_plots(plan, None, log)
    site = read_boundary(parse_source("site", plan.site), plan.crs, log)
    return site if plan.plots is None else with_plots(plan, site, log)


def _check_entrance(entrance: Entrance, source: Source, site: Site, plan: Plan, log: Log) -> None:
    gap = entrance.point.distance(site.boundary)
    message = (
        f"{source.label}: the entrance '{entrance.name}' is {gap:,.0f} m outside the site. "
        "Move it onto the boundary, or remove it."
    )
    if gap > _FARTHEST_GATE:
        log.problem(message)
    elif plan.walkway_width and gap > plan.walkway_width:
        log.warn(message)


def _check_walkway_settings(plan: Plan, log: Log) -> None:
    if (kind := kind_of(plan)).has_rooms:
        return
    if plan.sides_column and not (kind.is_floor or kind.has_plots):
        log.problem(
            "sides_column needs indoor, which lays stands out in rows on any paved ground. Set "
            "indoor, or remove sides_column."
        )
    lacks_either = plan.entrances is None or plan.walkway_width is None
    if kind.is_floor and not kind.has_plots and lacks_either:
        needs = f"entrances, the doors as points, and walkway_width for the {kind.walkway}s"
        log.problem(f"{kind.setting} needs {needs}.")
        return
    if plan.entrances is not None and plan.walkway_width is None:
        log.warn("No walkways are planned, since entrances is set but walkway_width is not.")
    if plan.entrances is None and plan.walkway_width is not None:
        message = "walkway_width is set, but walkways also need entrances: the gates, as points."
        if several(plan.paths):
            log.warn(f"{message} The width only keeps the existing paths clear.")
        else:
            log.problem(message)
