"""What ties entities to plots: pins, zones, fixed entities, and the start with what it keeps."""

import math
from collections.abc import Sequence
from dataclasses import replace

from blockplan._model.brief import Entity, Site
from blockplan._model.plan import Plan
from blockplan._model.plots import Plot
from blockplan._model.wording import listed
from blockplan._read.log import Log
from blockplan._read.maps.anchors import check_fixed, kept_places
from blockplan._read.maps.footprints import read_footprints, with_footprint
from blockplan._read.maps.reader import MapReader
from blockplan._read.names import Names, suggestion
from blockplan._read.plots.allocation import read_allocation, warn_of_the_rest
from blockplan._read.plots.naming import PlotNames
from blockplan._read.plots.outlines import overlaps
from blockplan._read.source import Source, read_if_set
from blockplan._read.tables.programme import Programme
from blockplan._rules.on_plots.pin import PLOT
from blockplan._rules.zone import ZONE

StartPlots = tuple[int | None, ...] | None


def on_plots(
    plan: Plan, programme: Programme, names: Names, maps: MapReader
) -> tuple[Site, tuple[Entity, ...], StartPlots]:
    """The site comes back too, since a fixed outline that is on no plot becomes one."""
    log = maps.log
    site, fixed = read_if_set(plan, "fixed", log, _read_fixed, names, maps) or (maps.site, {})
    start = read_if_set(plan, "start", log, _read_start, names, replace(maps, site=site))
    fixed = (kept_places(plan.keep, start, names, log) if start else {}) | fixed
    footprints = read_if_set(plan, "footprints", log, read_footprints, names, maps) or {}
    plots, zones = PlotNames(site.plots), Names(sorted({z for p in site.plots for z in p.zones}))
    entities = []
    for position, (entity, place) in enumerate(
        zip(programme.entities, programme.places, strict=True)
    ):
        entity = _in_zone(_pinned(entity, plots, place, log), zones, place, log)
        if (plot := fixed.get(position)) is not None:
            if entity.plot not in (None, plot):
                log.problem(
                    f"{place}: '{entity.name}' is pinned to '{PLOT.of(entity)}', but fixed or kept "
                    f"on '{site.plots[plot].name}'. Remove one of the two."
                )
            entity = replace(entity, plot=plot, fixed=site.plots[plot].shape)
        elif position in footprints:
            entity = with_footprint(entity, footprints[position], log)
        entities.append(entity)
    return site, _with_areas(entities, site.plots, log), start


def _pinned(entity: Entity, plots: PlotNames, place: str, log: Log) -> Entity:
    if (name := PLOT.of(entity)) is None:
        return entity
    if (plot := plots.find(name)) is None:
        log.problem(f"{place}: {plots.unknown(name)}")
    return replace(entity, plot=plot)


def _in_zone(entity: Entity, zones: Names, place: str, log: Log) -> Entity:
    if (wanted := ZONE.of(entity)) is None:
        return entity
    if (position := zones.find(wanted)) is not None:
        return replace(entity, cells={**entity.cells, ZONE.heading: zones.names[position]})
    if zones.names:
        hint = suggestion(wanted, zones.names)
        log.problem(
            f"{place}: no plot is in a zone '{wanted}'.{hint} The zones are {listed(zones.names)}."
        )
    else:
        log.problem(
            "The programme has a zone column, but no plot is in a zone. Give the plots a field "
            "'zone', set zones to a layer of named polygons, or rename the column."
        )
    return entity


def _with_areas(entities: Sequence[Entity], plots: Sequence[Plot], log: Log) -> tuple[Entity, ...]:
    """An entity without an area has that of its own plot, or else of the smallest."""
    if free := [e.name for e in entities if math.isnan(e.area) and e.plot is None]:
        log.warn(f"No area is given for {listed(free)}, so a plot of any size will do.")
    least = min(plot.shape.area for plot in plots)
    return tuple(
        replace(e, area=round(least if e.plot is None else plots[e.plot].shape.area, 6))
        if math.isnan(e.area)
        else e
        for e in entities
    )


def _read_start(source: Source, names: Names, maps: MapReader) -> StartPlots:
    found = read_allocation(source, names, maps)
    warn_of_the_rest(found, source.label, names, maps.log)
    return tuple(map(found.plots.get, range(len(names.names))))


def _read_fixed(source: Source, names: Names, maps: MapReader) -> tuple[Site, dict[int, int]]:
    site, log, found = maps.site, maps.log, read_allocation(source, names, maps)
    for name in found.strangers:
        log.problem(f"{source.label}: {names.unknown(name)}")
    own = {entity: site.plots[plot] for entity, plot in found.plots.items()}
    added = {}
    for entity, shape in found.strays.items():
        if site.building or not shape.area:
            log.problem(
                f"{source.label}: '{names.names[entity]}' lies on no one plot. Move it onto one, "
                "or name that in a field 'plot'."
            )
        else:
            added[entity] = Plot(names.names[entity], shape)
    check_fixed([Entity(p.name, 1, 1, p.shape) for p in added.values()], (), site, log)
    covered = {site.plots[n] for _, n, _ in overlaps(list(added.values()), site.plots)}
    if lost := [plot for plot in site.plots if plot in covered - set(own.values())]:
        log.warn(
            f"{source.label} covers plots, which are left out: {listed(p.name for p in lost)}."
        )
    for plot in covered & set(own.values()):
        log.problem(f"{source.label}: two entities stand on '{plot.name}'. Redraw one of them.")
    plots = (*(plot for plot in site.plots if plot not in lost), *added.values())
    fixed = {entity: plots.index(plot) for entity, plot in (own | added).items()}
    return replace(site, plots=plots) if added else site, fixed
