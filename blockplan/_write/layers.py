"""A study as map layers, with the fields that docs/outputs.md lists, in the site's metric CRS."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import pyproj
import shapely
from geopandas import GeoDataFrame
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Site
from blockplan._model.layout import Layout, Study
from blockplan._model.walkways import BusyDay
from blockplan._rules.crowds import CAPACITY, DURATION
from blockplan._write import plot_layers, stand_fields
from blockplan._write.export import Export
from blockplan._write.fields import storable, unique_names
from blockplan._write.room_layers import ROOM_LAYERS, room_layers

NETWORK_LAYERS = ("walkways", "centre_lines", "doors")
DAY_LAYERS = ("queues", "bottlenecks")
COMPANIONS: tuple[str, ...] = (
    *NETWORK_LAYERS,
    *DAY_LAYERS,
    "route",
    "new_paving",
    "lands",
    "sites",
    "added_land",
)
COMPANIONS += (*ROOM_LAYERS, "spare_plots", "moves")
_DAY_FIELDS = ("capacity", "duration", "visits", "wait", "in_queue")
_ENTITY_FIELDS = ("name", "required_area", "area", "attraction", "corners", "fixed")
_CLUSTER_FIELDS = ("cluster", "cluster_p")
_RESERVED = ("fid", "geom", "geometry")  # a GeoPackage's key and geometry, and geopandas's


def layer(site: Site, shapes: Sequence[BaseGeometry], **fields: Any) -> GeoDataFrame:
    return GeoDataFrame(fields, geometry=list(shapes), crs=site.crs)


def entities(export: Export, layout: Layout) -> GeoDataFrame:
    brief, facts = export.study.brief, export.explain(layout).entities
    values: list[Any] = [
        brief.names,
        [fact.required_area for fact in facts],
        [round(fact.area, 4) for fact in facts],
        [float(entity.attraction) for entity in brief.entities],
        [fact.corners for fact in facts],
        [entity.fixed is not None for entity in brief.entities],
        [fact.cluster for fact in facts],
        pd.Series([fact.cluster_p for fact in facts], dtype=float),
    ]
    fields = {"name": brief.names} | plot_layers.address(brief, layout)
    fields |= stand_fields.address(brief, layout)
    fields |= dict(zip(_ENTITY_FIELDS + _CLUSTER_FIELDS, values, strict=True))
    fields |= stand_fields.for_sale(brief, layout) | plot_layers.figures(brief, layout)
    if day := layout.day:
        values = [
            pd.Series(map(CAPACITY.of, brief.entities), dtype=float),
            [DURATION.of(entity) or brief.plan.visit_minutes for entity in brief.entities],
            [round(visits.an_hour) for visits in day.visits],
            [round(visits.wait, 1) for visits in day.visits],
            [round(visits.in_queue) for visits in day.visits],
        ]
        fields |= dict(zip(_DAY_FIELDS, values, strict=True))
    if brief.columns is not None:
        for (_, name), (_, column) in zip(column_names(brief), brief.columns.items(), strict=True):
            fields[name] = storable(column.reset_index(drop=True))
    return GeoDataFrame(fields, geometry=list(layout.shapes), crs=brief.site.crs)


def column_names(brief: Brief) -> list[tuple[str, str]]:
    """Each of the user's own columns, and its name in `entities`."""
    given = [] if brief.columns is None else [str(name) for name in brief.columns.columns]
    taken = (
        _ENTITY_FIELDS + _CLUSTER_FIELDS + _RESERVED + (_DAY_FIELDS if brief.plan.visitors else ())
    )
    taken += stand_fields.taken(brief) + plot_layers.taken(brief)
    names = unique_names([name.strip() or "column" for name in given], taken)
    return list(zip(given, names, strict=True))


def network_layers(study: Study, layout: Layout) -> dict[str, GeoDataFrame]:
    """The layers of one layout besides `entities`: its walkways, design day, lands and plots."""
    lands = layout.lands
    areas = [round(ground.area) for ground in lands.values()]
    frames = {"lands": layer(study.brief.site, list(lands.values()), name=list(lands), area=areas)}
    of_plots = room_layers(study.brief, layout) | plot_layers.plot_layers(study.brief, layout)
    of_ground = _walkway_layers(study, layout) | (frames if lands else {})
    return plot_layers.on_their_floor(study.brief.site, of_ground) | of_plots


def _walkway_layers(study: Study, layout: Layout) -> dict[str, GeoDataFrame]:
    if (network := layout.network) is None:
        return {}
    new = [part for part in shapely.get_parts(network.new_paving) if part.area]
    site, segments, route = study.brief.site, network.segments, network.route
    paving = [part for part in shapely.get_parts(network.paving) if part.area]
    doors = {n: door for n, door in zip(study.brief.names, network.doors, strict=True) if door}
    centre_lines = layer(
        site,
        [segment.line for segment in segments],
        flow=[segment.flow for segment in segments],
        length=[round(segment.line.length, 2) for segment in segments],
        near=[segment.near for segment in segments],
        existing=[segment.is_existing for segment in segments],
        width=[segment.width for segment in segments],
    )
    if network.day:
        centre_lines["people"] = [round(segment.people or 0, 1) for segment in segments]
        centre_lines["per_metre"] = [round(s.people_per_metre or 0, 1) for s in segments]
        centre_lines["level"] = [segment.level_of_service for segment in segments]
    return {
        "walkways": layer(site, paving, area=[round(part.area, 2) for part in paving]),
        "centre_lines": centre_lines,
        "doors": layer(site, list(doors.values()), name=list(doors)),
        **({"route": layer(site, [route], length=[round(route.length, 1)])} if route else {}),
        **({"new_paving": layer(site, new, area=[round(p.area, 2) for p in new])} if new else {}),
        **(_day_layers(study.brief, network.day) if network.day else {}),
    }


def _day_layers(brief: Brief, day: BusyDay) -> dict[str, GeoDataFrame]:
    queues = {name: v for name, v in zip(brief.names, day.visits, strict=True) if v.room.area}
    frames = {
        "queues": layer(
            brief.site,
            [visits.room for visits in queues.values()],
            name=list(queues),
            people=[round(visits.in_queue) for visits in queues.values()],
            wait=[round(visits.wait, 1) for visits in queues.values()],
            needed=[round(visits.room_needed) for visits in queues.values()],
            area=[round(visits.room.area) for visits in queues.values()],
        ),
        "bottlenecks": layer(
            brief.site,
            [place.point for place in day.bottlenecks],
            place=[place.place for place in day.bottlenecks],
            people=[round(place.people, 1) for place in day.bottlenecks],
            width=[place.width for place in day.bottlenecks],
            needed=[place.width_needed for place in day.bottlenecks],
        ),
    }
    return {name: frame for name, frame in frames.items() if len(frame)}


def wishes(export: Export) -> GeoDataFrame:
    brief, listed = export.study.brief, export.explain(export.layout).wishes
    names, centres = brief.names, shapely.get_coordinates(shapely.centroid(export.layout.shapes))
    plots = export.layout.allocation.plots if export.layout.allocation else ()
    levels = plot_layers.level_field(brief.site, (plots[wish.a] for wish in listed))
    levels |= plot_layers.level_field(brief.site, (plots[w.b] for w in listed), "to_level")
    return layer(
        brief.site,
        [shapely.LineString(centres[[wish.a, wish.b]]) for wish in listed],
        a=[names[wish.a] for wish in listed],
        b=[names[wish.b] for wish in listed],
        value=[wish.value for wish in listed],
        distance=[round(wish.distance, 2) for wish in listed],
        gap=[round(wish.gap, 2) for wish in listed],
        threshold=[round(wish.limit, 2) for wish in listed],
        met=[wish.is_met for wish in listed],
        **levels,
    )


def drawing_layers(export: Export) -> dict[str, GeoDataFrame]:
    """What stands on the ground in the first layout, `entities` first."""
    site = export.study.brief.site
    layers = {"entities": entities(export, export.layout)}
    layers |= network_layers(export.study, export.layout)
    if siting := export.study.siting:
        layers["sites"] = layer(
            site,
            [place.shape for place in siting.candidates],
            rank=range(1, len(siting.candidates) + 1),
            rating=[round(place.rating, 3) for place in siting.candidates],
            reasons=["; ".join(place.reasons) for place in siting.candidates],
        )
    if not site.added.is_empty:
        layers["added_land"] = layer(site, [site.added], area=[round(site.added.area, 2)])
    return layers


def possible_companions(brief: Brief) -> list[str]:
    """What `drawing_layers` may hold besides `entities`, as far as is known before a search."""
    names = list(NETWORK_LAYERS) if brief.has_walkways else []
    plan = brief.plan
    if names:
        names += DAY_LAYERS if plan.visitors else ()
        names += ["route"] * bool(plan.order_column) + ["new_paving"] * bool(brief.site.paths)
    if brief.site.building:
        names += [*ROOM_LAYERS, *["route"] * bool(plan.order_column)]
        names += ["bottlenecks"] * bool(plan.visitors)
    names += ["spare_plots"] * bool(brief.site.plots) + ["moves"] * bool(brief.start_plots)
    asked = {"lands": plan.group_column, "sites": plan.locate, "added_land": plan.extend_site}
    return names + [name for name, is_asked in asked.items() if is_asked]


def in_site_crs(frame: GeoDataFrame, site: Site) -> GeoDataFrame:
    """In the coordinates of the site as the user gave it."""
    if site.crs is not None:
        return reprojected(frame, site.source_crs or site.crs)
    scale = 1 / site.source_unit
    return frame.set_geometry(frame.scale(scale, scale, origin=(0, 0)), crs=site.source_crs)


def reprojected(frame: GeoDataFrame, crs: pyproj.CRS | int) -> GeoDataFrame:
    # PROJ may be set to download datum grids. The site was read without them.
    was_online = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(False)
    try:
        moved = frame.to_crs(crs)
    finally:
        pyproj.network.set_network_enabled(was_online)
    if moved.crs.is_geographic and (is_torn := moved.bounds.eval("maxx - minx > 180")).any():
        moved.loc[is_torn, "geometry"] = moved.geometry[is_torn].map(_cut_at_antimeridian)
    # Where two walls all but touch, moving their ends can make them cross.
    if (spoilt := frame.is_valid & ~moved.is_valid).any():
        mended = shapely.make_valid(moved.geometry[spoilt], method="structure")
        moved.loc[spoilt, "geometry"] = mended
    return moved


def _cut_at_antimeridian(shape: BaseGeometry) -> BaseGeometry:
    """As RFC 7946 asks: uncut, it would be drawn the long way round the earth."""
    whole = shapely.transform(shape, lambda points: points + (points[:, :1] < 0) * [360, 0])
    whole = shapely.make_valid(whole, method="structure")
    west, east = (whole.intersection(shapely.box(x, -90, x + 180, 90)) for x in (0, 180))
    pieces = shapely.get_parts([west, translate(east, -360)])
    is_same_kind = shapely.get_dimensions(pieces) == shapely.get_dimensions(shape)
    return shapely.union_all(pieces[is_same_kind])
