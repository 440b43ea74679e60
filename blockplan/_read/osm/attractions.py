"""A first programme from a park's mapped rides, exhibits and enclosures."""

import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._read.log import Log
from blockplan._read.maps.shapes import POLYGONS, parts
from blockplan._read.names import folded
from blockplan._read.osm.extract import Feature
from blockplan._read.osm.park import Park, area_of
from blockplan._read.tables.programme import MAX_ENTITIES

# A map does not know how popular a ride is. These only give the planner something to correct.
_FIRST_GUESS = {"roller_coaster": 10, "log_flume": 8, "river_rafting": 8, "dark_ride": 8}
_FIRST_GUESS |= {"drop_tower": 7, "big_wheel": 7, "carousel": 3, "aviary": 3}
_USUAL_GUESS = 5
_USUAL_AREA = 300.0  # square metres, where nothing could be measured
_SMALLEST = 50.0  # an unnamed outline below this is a cage or a kiosk, not an attraction
_MARKER = 16.0  # square metres, of the square that stands for a fixed ride with no outline
_LARGEST = 1 / 3  # share of the land. A larger outline is a themed land, not one attraction
_LARGEST_TRACK = 1 / 50  # share of the land, so that a railway round the park does not fill it
_ENTRANCE_REACH = 2.0  # metres. A point this near an outline is that attraction's own entrance
_FULLEST = 0.5  # share of the land that a plan can take and still be sure to solve


@dataclass(frozen=True, eq=False)
class Attraction:
    name: str
    kind: str
    shape: BaseGeometry  # its outline, or a square where the map has none
    area: float
    area_source: str

    @property
    def attraction(self) -> int:
        return _FIRST_GUESS.get(self.kind, _USUAL_GUESS)


def find_attractions(park: Park, log: Log, is_standing: bool = False) -> list[Attraction]:
    """At least two, with distinct names, that fit on the land."""
    features = [feature for feature in park.features if _kind(feature)]
    found = _outlined(features, park)
    found += _unoutlined(features, found, park)
    if len(found) < 2:
        log.warn("The map has fewer than two attractions, so the programme has placeholders.")
        area = min(_USUAL_AREA, park.site.land.area / 20)
        square = _square(park.site.land.point_on_surface(), area)
        found += [Attraction("Placeholder", "", square, area, "estimated")] * (2 - len(found))
    if len(found) > MAX_ENTITIES:
        log.warn(f"Only the largest {MAX_ENTITIES} of {len(found)} attractions were kept.")
        found = sorted(found, key=lambda item: -item.area)[:MAX_ENTITIES]
    share = sum(item.area for item in found) / park.site.land.area
    if is_standing:
        return _numbered(_apart(found, park, log))
    if share > _FULLEST:
        log.warn(
            f"The attractions take {share:.0%} of the land. So that the plan solves as it is, "
            f"their areas were scaled to take {_FULLEST:.0%}."
        )
        found = [replace(a, area=a.area * _FULLEST / share, area_source="scaled") for a in found]
    return _numbered(found)


def _apart(found: list[Attraction], park: Park, log: Log) -> list[Attraction]:
    """Fixed outlines may not overlap. One whose outline is not mapped gets a small marker."""
    kept: list[Attraction] = []
    for item in sorted(found, key=lambda item: (item.area_source != "measured", -item.area)):
        is_measured, taken = item.area_source == "measured", [other.shape for other in kept]
        shape = item.shape if is_measured else _square(item.shape.centroid, _MARKER)
        shape = shape.intersection(park.site.boundary).difference(shapely.union_all(taken))
        if pieces := parts(shape, POLYGONS):
            shape = max(pieces, key=shapely.area)
            kept.append(replace(item, shape=shape, area=shape.area))
        else:
            log.warn(
                f"'{item.name}' lies within another attraction or off the site, and was left out."
            )
    return kept


def _kind(feature: Feature) -> str:
    for key in ("attraction", "zoo"):
        if feature.has(key):
            return feature.tags[key] if feature.tags[key].isidentifier() else "attraction"
    if feature.has("roller_coaster", "track", "station"):
        return "roller_coaster"
    return "attraction" if feature.has("tourism", "attraction") else ""


def _outlined(features: list[Feature], park: Park) -> list[Attraction]:
    """Mapped outlines that are in no larger one. An unnamed one takes the name of a point in it."""
    found: list[Attraction] = []
    points = [f for f in features if f.name and f.shape.geom_type == "Point"]
    outlines = [(feature, area_of(feature)) for feature in features if not _is_track(feature)]
    for feature, shape in sorted(outlines, key=lambda pair: -pair[1].area):
        is_elsewhere = shape.intersection(park.site.boundary).area <= shape.area / 2
        if is_elsewhere or shape.area > park.site.land.area * _LARGEST:
            continue
        if any(shape.intersection(other.shape).area > shape.area / 2 for other in found):
            continue
        name = feature.name or next((p.name for p in points if shape.contains(p.shape)), "")
        if name or shape.area >= _SMALLEST:
            name = name or _kind(feature).replace("_", " ").capitalize()
            found.append(Attraction(name, _kind(feature), shape, shape.area, "measured"))
    return found


def _is_track(feature: Feature) -> bool:
    """A closed way that is a ride's circuit, not its outline."""
    is_line = not feature.shape.area and not feature.has("area")
    return is_line and any(map(feature.has, ("railway", "highway", "route", "roller_coaster")))


def _unoutlined(features: list[Feature], known: list[Attraction], park: Park) -> list[Attraction]:
    """Rides mapped as a point get the median area, and tracks the area of their convex hull."""
    usual = statistics.median([item.area for item in known] or [_USUAL_AREA])
    taken = shapely.union_all([item.shape for item in known]).buffer(_ENTRANCE_REACH)
    names, groups = {folded(item.name) for item in known}, defaultdict(list)
    for feature in features:
        is_loose = not feature.shape.area and not taken.contains(feature.shape)
        if feature.name and is_loose and folded(feature.name) not in names:
            groups[feature.name].append(feature)
    found = []
    for name, group in groups.items():
        tracks = shapely.GeometryCollection([f.shape for f in group if f.shape.length])
        area = max(usual, min(tracks.convex_hull.area, park.site.land.area * _LARGEST_TRACK))
        centre = group[0].shape.centroid if tracks.is_empty else tracks.centroid
        found.append(Attraction(name, _kind(group[0]), _square(centre, area), area, "estimated"))
    return found


def _square(centre: BaseGeometry, area: float) -> BaseGeometry:
    return centre.buffer(area**0.5 / 2, cap_style="square")


def _numbered(found: list[Attraction]) -> list[Attraction]:
    counts = Counter(folded(item.name) for item in found)
    used, numbered = set(counts), []
    for item in sorted(found, key=lambda item: (folded(item.name), -item.area)):
        name, number = item.name, 0
        while counts[folded(item.name)] > 1 and folded(name) in used:
            number += 1
            name = f"{item.name} {number}"
        used.add(folded(name))
        numbered.append(replace(item, name=name))
    return numbered
