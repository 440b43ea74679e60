"""Finds a park among OpenStreetMap features: its boundary, water, gates and bridges."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import shapely
from pyproj import CRS
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.brief import Entrance, Site
from blockplan._model.wording import counted, listed
from blockplan._read.log import Log
from blockplan._read.maps import shapes
from blockplan._read.maps.crs import DEGREES, reproject, span, working_crs
from blockplan._read.maps.reader import read_boundary
from blockplan._read.names import folded, suggestion
from blockplan._read.numbers import length_in_metres
from blockplan._read.osm.extract import Feature, read_features
from blockplan._read.source import Source

_RESORTS = ("theme_park", "zoo")
# The tags of a park. The second set is used only if no feature has one of the first.
_PARK_TAGS = (
    {"tourism": _RESORTS, "leisure": ("water_park",)},
    {
        "leisure": ("park",),
        "tourism": ("museum", "aquarium"),
        "amenity": ("exhibition_centre",),
        "landuse": ("fairground", "recreation_ground"),
    },
)
_WATERWAY_WIDTHS = {"river": 10.0, "canal": 5.0, "stream": 2.0, "ditch": 1.0, "drain": 1.0}
_GATE_REACH = 2.0  # metres from the boundary
_SET_BACK = 40.0  # metres that a gate or turnstile may stand behind the boundary
_INSIDE = 0.9  # share of a park that must lie in a larger one to count as part of it
_MOST_LISTED = 40  # parks, in a message
_WIDEST_ESTIMATE = 0.05  # degrees: a wider file holds more than one park


@dataclass(frozen=True, eq=False)
class Park:
    name: str
    site: Site
    features: list[Feature]  # those that touch the site, in its CRS
    is_boundary_estimated: bool


def find_park(source: Source, wanted: str | None, boundary: Source | None, log: Log) -> Park:
    features = read_features(source, log)
    chosen = None if boundary else _chosen(source, features, wanted)
    if boundary is not None:
        site = read_boundary(boundary, None, log)
        if site.crs is None:
            raise InputError(f"{boundary.label} has no CRS, so it cannot be laid over the map.")
    else:
        outline = area_of(chosen) if chosen else _extent(source, features, log)
        crs = working_crs(outline.bounds, DEGREES)
        site = Site(shapes.mended(reproject(outline, DEGREES, crs)), crs, DEGREES)
    assert site.crs is not None  # nosec B101 # only tells mypy
    inside = _touching([f for f in features if f is not chosen], site.boundary, site.crs)
    _warn_of_cuts(source, chosen, inside, features, log)
    water = shapes.merged(map(_water, inside))
    site = replace(
        site,
        water=water,
        entrances=_entrances(inside, site.boundary, water),
        crossings=tuple(shapes.in_order(_crossings(inside, water))),
    )
    name = (chosen and chosen.name) or source.label
    return Park(name, site, inside, is_boundary_estimated=chosen.is_cut if chosen else not boundary)


def _warn_of_cuts(
    source: Source, park: Feature | None, inside: list[Feature], features: list[Feature], log: Log
) -> None:
    remedy = "Export a wider area, or with complete ways and relations."
    if park and park.is_cut:
        log.warn(
            f"{source.label}: the outline of '{park.name}' is incomplete, and was closed with "
            f"straight lines, so the site is not the whole park. {remedy}"
        )
    # A lake or a park that is cut off may belong on the site although what is left misses it.
    wide = [f for f in features if f.has("natural", "water") or f.has("tourism", *_RESORTS)]
    cut = {f.id: f for f in (*inside, *wide) if f.is_cut and f.id != (park and park.id)}
    if names := sorted(feature.name or f"id {number}" for number, feature in cut.items()):
        what = f"{counted(len(names), 'feature')} incomplete ({listed(names, 5)})"
        log.warn(f"{source.label} has {what}, so check them on the map. {remedy}")


def area_of(feature: Feature) -> BaseGeometry:
    """Its polygon, or the inside of its closed way. Empty if it has neither."""
    rings = [] if feature.has("area", "no") else shapes.parts(feature.shape, shapes.LINES)
    discs = [shapely.Polygon(r.coords) for r in rings if r.is_closed and len(r.coords) > 3]
    return shapes.merged(map(shapes.mended, shapes.parts(feature.shape, shapes.POLYGONS) + discs))


def _chosen(source: Source, features: list[Feature], wanted: str | None) -> Feature | None:
    tiers = [
        [f for f in features if any(f.has(k, *v) for k, v in tags.items()) and area_of(f).area]
        for tags in _PARK_TAGS
    ]
    parks = _outermost(tiers[0] or tiers[1])
    if wanted is not None:
        key, known = folded(wanted), tiers[0] + tiers[1]
        matches = (
            [f for f in known if key in (folded(f.name), f.id)]
            or [f for f in features if key in (folded(f.name), f.id) and area_of(f).area]
            or [f for f in parks if key in folded(f.name)]
        )
        if not matches:
            hint = suggestion(wanted, [park.name for park in known])
            raise InputError(f"{source.label} has no park '{wanted}'.{hint}{_listing(parks)}")
        parks = _outermost(matches)
    if len(parks) > 1:
        raise InputError(
            f"{source.label} has {len(parks)} candidate parks. Choose one with --park and its "
            f"name or id.{_listing(parks)}"
        )
    return parks[0] if parks else None


def _outermost(parks: list[Feature]) -> list[Feature]:
    """Without those inside a larger one, such as a theme park's petting zoo."""
    kept: list[tuple[Feature, BaseGeometry]] = []
    for park, area in sorted(((p, area_of(p)) for p in parks), key=lambda pair: -pair[1].area):
        near = (other for _, other in kept if other.intersects(area))
        if all(area.intersection(other).area < _INSIDE * area.area for other in near):
            kept.append((park, area))
    return [park for park, _ in kept]


def _listing(parks: list[Feature]) -> str:
    lines = []
    for park in parks[:_MOST_LISTED]:
        outline = area_of(park)
        area = reproject(outline, DEGREES, working_crs(outline.bounds, DEGREES)).area
        number = f", id {park.id}" if park.id else ""
        lines.append(f"\n- {park.name or 'No name'} ({area / 1e4:,.1f} ha{number})")
    rest = len(parks) - len(lines)
    return "".join(lines) + (f"\n- and {rest} smaller ones" if rest else "")


def _extent(source: Source, features: list[Feature], log: Log) -> BaseGeometry:
    """A hull round all features, for an export of what is in a park that lacks the park itself."""
    drawn = shapely.GeometryCollection([feature.shape for feature in features])
    size = span(drawn.bounds)
    if size > _WIDEST_ESTIMATE or not drawn.convex_hull.area:
        raise InputError(
            f"{source.label} has no outline of a theme park, zoo or park. Name any outline in it "
            "with --park, or give your own with --boundary FILE."
        )
    log.warn(
        f"{source.label} has no outline of a park, so the boundary is only an estimate, drawn "
        "around all its features. Correct site.geojson, or import again with --boundary FILE."
    )
    points = shapely.multipoints(shapely.get_coordinates(drawn.segmentize(size / 100)))
    return shapely.concave_hull(points, ratio=0.05).simplify(size / 2000)


def _touching(features: list[Feature], boundary: BaseGeometry, crs: CRS) -> list[Feature]:
    around = boundary.buffer(_GATE_REACH)
    drawn = np.array([feature.shape for feature in features], dtype=object)
    near = np.sort(shapely.STRtree(drawn).query(reproject(around, crs, DEGREES)))
    placed = zip(near, reproject(drawn[near], DEGREES, crs), strict=True)
    return [
        replace(features[i], shape=shape)
        for i, shape in placed
        if shapely.make_valid(shape).intersects(around)
    ]


def _water(feature: Feature) -> BaseGeometry:
    is_hidden = feature.has("tunnel") or feature.has("location", "underground", "roof", "indoor")
    is_body = (
        feature.has("natural", "water")
        or feature.has("landuse", "reservoir", "basin")
        or feature.has("waterway", "riverbank", "dock")
    )
    if is_body and not is_hidden:
        return area_of(feature)
    width = _WATERWAY_WIDTHS.get(feature.tags.get("waterway", ""))
    if width is None or is_hidden or not feature.shape.length:
        return shapely.Polygon()
    with suppress(InputError):
        width = length_in_metres(feature.tags.get("width"), "width")
    return feature.shape.buffer(width / 2, quad_segs=4)


def _entrances(
    features: list[Feature], boundary: BaseGeometry, water: BaseGeometry
) -> tuple[Entrance, ...]:
    """Public entrances on the boundary; failing any, its public gates."""
    public = [
        feature
        for feature in features
        if feature.shape.geom_type == "Point"
        and not feature.has("access", "private", "no")
        and not feature.has("entrance", "exit", "service", "emergency", "no")
        and not water.contains(feature.shape)
    ]
    edge = boundary.boundary
    on_edge = [f for f in public if f.shape.dwithin(edge, _GATE_REACH)]
    behind = [f for f in public if f.has("barrier") and f.shape.dwithin(edge, _SET_BACK)]
    gates = [f for f in public if f.has("entrance") and (f in on_edge or f in behind)]
    gates = gates or [f for f in on_edge if f.has("barrier", "gate", "turnstile", "entrance")]
    return tuple(Entrance(f.name or f"Entrance {i}", f.shape) for i, f in enumerate(gates, 1))


def _crossings(features: list[Feature], water: BaseGeometry) -> list[BaseGeometry]:
    return [
        line
        for feature in features
        if feature.has("highway") and (feature.has("bridge") or feature.has("ford"))
        for line in shapes.parts(feature.shape, shapes.LINES)
        if line.intersects(water)
    ]
