"""Builds shapes from OpenStreetMap's elements, and notes those that the export has cut off."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._read.maps.shapes import LINES, POLYGONS, mended, parts
from blockplan._read.osm.elements import Element

Place = tuple[float, float]
Known = dict[tuple[str, str], Element]  # by type and id
# A closed way with one of these keys is an area. Any other is a line, such as a ride's track.
_AREA_KEYS = frozenset(
    [
        "aeroway",
        "amenity",
        "boundary",
        "building",
        "craft",
        "geological",
        "historic",
        "landuse",
        "leisure",
        "military",
        "natural",
        "office",
        "place",
        "shop",
        "sport",
        "tourism",
    ]
)
_OF_A_RIDE = ("attraction", "roller_coaster", "zoo", "tourism")


class Assembled(NamedTuple):
    tags: dict[str, str]
    shape: BaseGeometry | None  # None if the file does not say where it is
    is_cut: bool


def assemble(elements: Iterable[Element]) -> Iterator[Assembled]:
    """The shape of each tagged element. Overpass may give one twice, and the two are merged."""
    known: Known = {}
    for element in elements:
        merged = known.setdefault((element.get("type", ""), str(element.get("id"))), {})
        for key, value in element.items():
            if not merged.get(key) or (
                key in ("geometry", "members") and len(str(value)) > len(str(merged[key]))
            ):
                merged[key] = value
    for (kind, number), element in known.items():
        tags = {k: v for k, v in (element.get("tags") or {}).items() if k != "created_by"}
        is_area = tags.get("type") in ("multipolygon", "boundary")
        is_wanted = is_area or any(key in tags for key in _OF_A_RIDE) or kind in ("node", "way")
        if tags and is_wanted:
            if kind == "relation":
                shape, is_cut = _relation(element, known, is_area)
            else:
                shape, is_cut = _node_or_way(element, known)
            if shape is None and (centre := _place(element.get("center"))):
                shape, is_cut = shapely.Point(centre), True
            yield Assembled(tags | {"osm_id": number}, shape, is_cut)


def _place(holder: Element | None) -> Place | None:
    return (float(holder["lon"]), float(holder["lat"])) if holder and "lat" in holder else None


def _course(way: Element, known: Known) -> list[Place | None]:
    """The way's points, with None for each that the file lacks."""
    pairs = zip_longest(way.get("geometry") or (), way.get("nodes") or ())
    return [_place(own) or _place(known.get(("node", str(ref)))) for own, ref in pairs]


def _node_or_way(element: Element, known: Known) -> tuple[BaseGeometry | None, bool]:
    if place := _place(element):
        return shapely.Point(place), False
    course, nodes = _course(element, known), element.get("nodes") or [None]
    points, tags = [point for point in course if point], element.get("tags") or {}
    if len(set(points)) < 2:
        return shapely.Point(points[0]) if points else None, True
    is_closed = (nodes[0] and nodes[0] == nodes[-1]) or (course[0] and course[0] == course[-1])
    if not is_closed or len(set(points)) < 3:
        return shapely.LineString(points), None in course
    is_area = tags.get("area", "yes" if _AREA_KEYS & set(tags) else "no") != "no"
    ring = shapely.Polygon(points)
    return ring if is_area else shapely.LineString(ring.exterior.coords), None in course


def _relation(element: Element, known: Known, is_area: bool) -> tuple[BaseGeometry | None, bool]:
    lines: dict[bool, list[BaseGeometry]] = {False: [], True: []}  # by whether they are inner
    spots, is_cut = [], False
    for member in element.get("members") or ():
        whole = known.get((member["type"], str(member.get("ref"))), {})
        if member["type"] == "way":
            courses = (_course(member, known), _course(whole, known))
            course = max(courses, key=lambda one: sum(map(bool, one)))
            is_cut |= not course or None in course
            if len(set(points := [point for point in course if point])) > 1:
                lines[member.get("role") == "inner"].append(shapely.LineString(points))
        elif place := _place(member) or _place(whole):
            spots.append(place)
    outer, inner = (_rings(lines[is_inner]) for is_inner in (False, True))
    if is_area and (area := _area(outer, inner)).area:
        return area, is_cut or not all(ring.is_closed for ring in (*outer, *inner))
    if outer:
        return shapely.MultiLineString(outer), is_cut or is_area
    return shapely.Point(spots[0]) if spots and not is_area else None, is_cut


def _rings(lines: list[BaseGeometry]) -> list[BaseGeometry]:
    lines = list({line.normalize().wkb: line for line in lines}.values())
    pieces = [line for line in lines if not line.is_closed]
    merged = parts(shapely.line_merge(shapely.MultiLineString(pieces)), LINES)
    loops = parts(shapely.polygonize([line for line in merged if not line.is_closed]), POLYGONS)
    if loops:  # rings that touch at a node
        merged = [one for one in merged if one.is_closed or not shapely.covers(loops, one).any()]
    closed = [line for line in lines if line.is_closed]
    return closed + merged + [shapely.LineString(loop.exterior.coords) for loop in loops]


def _area(outer: list[BaseGeometry], inner: list[BaseGeometry]) -> BaseGeometry:
    """A ring within another is a hole, whatever its role. One that is cut is closed straight."""
    area: BaseGeometry = shapely.Polygon()
    for ring in (*outer, *inner) if outer else ():
        if len(set(ring.coords)) > 2:
            disc = mended(shapely.Polygon(ring.coords))
            is_stray = any(ring is hole for hole in inner) and not area.intersects(disc)
            area = area if is_stray else area.symmetric_difference(disc)
    return area
