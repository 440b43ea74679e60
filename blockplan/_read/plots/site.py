"""A site with its plots. Where no boundary is given, it is drawn round them."""

from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.brief import Entrance, Site
from blockplan._model.kind import kind_of
from blockplan._model.plan import Plan
from blockplan._model.plots import Plot
from blockplan._model.shared_walls import OFFER, are_like_rooms
from blockplan._model.wording import listed
from blockplan._read.log import Log
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.placing import flattened
from blockplan._read.maps.reader import MapReader, drawn_features
from blockplan._read.maps.shapes import merged
from blockplan._read.maps.site_placing import place_site
from blockplan._read.maps.vector import read_layer
from blockplan._read.plots.building import read_building
from blockplan._read.plots.levels import Levels, level_field, room_levels, way_levels
from blockplan._read.plots.naming import with_own_names
from blockplan._read.plots.outlines import clear_of, plots_in
from blockplan._read.plots.zones import with_drawn_zones, with_one_spelling
from blockplan._read.source import Source, parse_source, read_if_set

_MARGIN = 3.0  # metres of ground round booths, where there is no walkway_width
_ROOMY = 1.1  # walkway widths of that ground, so that a walkway fits with room to spare
_HALF_A_WALL = 0.5  # metres
_MOST_OUTSIDE = 0.5  # share of a plot


def with_plots(plan: Plan, given: Site | None, log: Log) -> Site:
    """A building also gets its entrances here, since they have levels."""
    site, passages = plots_and_passages(plan, given, log)
    if not kind_of(plan).has_rooms:
        return site
    maps = MapReader(site, plan.crs, log)
    building = read_building(plan, site.plots, passages, Levels(site.levels), maps)
    gates = (Entrance(w.name, w.point, w.width) for w in building.ways if w.kind == "entrance")
    return replace(site, building=building, entrances=tuple(gates))


def plots_and_passages(plan: Plan, given: Site | None, log: Log) -> tuple[Site, list[Plot]]:
    """Not yet joined into a building."""
    layer, site = _placed(plan, given, log)
    maps, has_rooms = MapReader(site, plan.crs, log), kind_of(plan).has_rooms
    between = read_if_set(plan, "passages", log, maps.features)
    cells = room_levels(layer)
    levels = Levels([*cells, *(room_levels(between) if between else ())])
    if len(levels.names) > 1 and not has_rooms:
        field = level_field(layer)
        first = f"{field} = {next(filter(None, cells))!r}"
        raise InputError(
            f"{layer.source.label} has plots on the levels {listed(levels.names)}. Booths are "
            "planned a floor at a time: make a plan for each, with its own entities and entrances, "
            f"and pick its booths with {layer.source.how_to_set('where', first)}. If '{field}' "
            f"does not mean the floor, rename it. {OFFER}"
        )
    plots = plots_in(layer, levels.of_features(layer, cells, log), log)
    plots = with_own_names(plots, levels.names, "Plot", layer.source.label, log)
    plots = read_if_set(plan, "zones", log, with_drawn_zones, plots, levels, maps) or plots
    site = replace(site, plots=with_one_spelling(plots), levels=levels.names)
    site = replace(site, has_levels=has_rooms or any(cells))
    if given:
        _warn_of_those_outside(site, layer.source.label, log)
    if not has_rooms:
        if plan.walkway_width is None and are_like_rooms(plots):
            log.warn(f"The plots share their walls, and are taken to be booths. {OFFER}")
        return site if given else replace(site, boundary=_round_booths(plan, site)), []
    passages = _passages(between, site, levels, log) if between and len(between.shapes) else []
    if not given:
        site = replace(site, boundary=_round_rooms([*plots, *passages]))
    return site, passages


def out_to_the_gates(site: Site, farthest: float, log: Log) -> Site:
    """For booths without a boundary: the ground round them reaches as far as their entrances."""
    gates = [gate.point for gate in site.entrances if gate.point.dwithin(site.boundary, farthest)]
    boundary = shapely.GeometryCollection([site.boundary, *gates]).convex_hull
    log.warn(
        f"No site is given, so it is taken to be the {boundary.area:,.0f} m² round the plots. "
        "Crowding, walks and open sides depend on that: give site if it has walls or a fence."
    )
    return replace(site, boundary=boundary)


def check_floor_of_gates(source: Source, maps: MapReader) -> None:
    """For booths that name their floor: another floor's door would let visitors in here."""
    layer, levels = maps.features(source), Levels(maps.site.levels)
    for n, ways in enumerate(way_levels(layer, levels, are_stairs=False)):
        if all(floor and levels.find(floor) is None for floor, _ in ways):
            raise InputError(
                f"{layer.feature(n)} is on level {ways[0][0]}, but the booths are on level "
                f"{levels.names[0]}. Remove it, or pick that floor's entrances and stairs with "
                f"{source.how_to_set('where', '...')}."
            )


def _placed(plan: Plan, given: Site | None, log: Log) -> tuple[Layer, Site]:
    source = parse_source("plots", plan.plots)
    layer = drawn_features(read_layer(source, log), log)
    if not len(layer.shapes):
        raise InputError(f"{source.label} has no geometry. Each plot needs a polygon.")
    if given:
        return MapReader(given, plan.crs, log).placed(layer), given
    layer, site = place_site(flattened(layer), plan.crs, log)
    return layer, replace(site, boundary=shapely.box(*shapely.total_bounds(layer.shapes)))


def _passages(layer: Layer, site: Site, levels: Levels, log: Log) -> list[Plot]:
    drawn = plots_in(layer, levels.of_features(layer, room_levels(layer), log), log)
    passages = clear_of(drawn, site.plots, layer.source.label, log)
    return with_own_names(passages, levels.names, "Passage", "", Log())  # they need no names


def _round_booths(plan: Plan, site: Site) -> BaseGeometry:
    margin = _ROOMY * plan.walkway_width if plan.walkway_width else _MARGIN
    hull = shapely.GeometryCollection(list(site.plot_shapes)).convex_hull
    return hull.buffer(margin, join_style="mitre")


def _round_rooms(rooms: list[Plot]) -> BaseGeometry:
    """All floors as seen from above, with the walls between the rooms."""
    grown = shapely.buffer([room.shape for room in rooms], _HALF_A_WALL, join_style="mitre")
    return merged([shapely.union_all(grown).buffer(-_HALF_A_WALL, join_style="mitre").buffer(0)])


def _warn_of_those_outside(site: Site, label: str, log: Log) -> None:
    shapes = site.plot_shapes
    shares = shapely.area(shapely.difference(shapes, site.boundary)) / shapely.area(shapes)
    if names := [p.name for p, s in zip(site.plots, shares, strict=True) if s > _MOST_OUTSIDE]:
        log.warn(f"{label}: these plots lie outside the site: {listed(names)}. Check both layers.")
