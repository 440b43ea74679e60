"""Shapes from OpenStreetMap's elements, in any order, and with a mark on those that are cut."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._read.maps.shapes import LINES, mended, parts
from blockplan._read.osm.elements import Element

Place = tuple[float, float]
# A closed way with one of these is an area. Any other may be a circuit.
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
    """Of each element that has tags. Overpass may give one twice, with different parts of it."""
    known: dict[tuple[str, str], Element] = {}
    for element in elements:
        merged = known.setdefault((element.get("type", ""), str(element.get("id"))), {})
        for key, value in element.items():
            if not merged.get(key) or (
                key in ("geometry", "members") and len(str(value)) > len(str(merged[key]))
            ):
                merged[key] = value
    maker = _Maker(known)
    for (kind, number), element in known.items():
        tags = {
            key: value for key, value in (element.get("tags") or {}).items() if key != "created_by"
        }
        is_area = tags.get("type") in ("multipolygon", "boundary")
        is_wanted = is_area or any(key in tags for key in _OF_A_RIDE) or kind in ("node", "way")
        if tags and is_wanted:
            shape, is_cut = (
                maker.relation(element, is_area) if kind == "relation" else maker.simple(element)
            )
            if shape is None and (centre := _place(element.get("center"))):
                shape, is_cut = shapely.Point(centre), True
            yield Assembled(tags | {"osm_id": number}, shape, is_cut)


def _place(holder: Element | None) -> Place | None:
    return (float(holder["lon"]), float(holder["lat"])) if holder and "lat" in holder else None


class _Maker:
    def __init__(self, known: dict[tuple[str, str], Element]) -> None:
        self._known = known

    def _course(self, way: Element) -> list[Place | None]:
        pairs = zip_longest(way.get("geometry") or (), way.get("nodes") or ())
        return [_place(own) or _place(self._known.get(("node", str(ref)))) for own, ref in pairs]

    def simple(self, element: Element) -> tuple[BaseGeometry | None, bool]:
        if place := _place(element):
            return shapely.Point(place), False
        course, nodes = self._course(element), element.get("nodes") or [None]
        points, tags = [point for point in course if point], element.get("tags") or {}
        if len(set(points)) < 2:
            return shapely.Point(points[0]) if points else None, True
        is_closed = (nodes[0] and nodes[0] == nodes[-1]) or (course[0] and course[0] == course[-1])
        if not is_closed or len(set(points)) < 3:
            return shapely.LineString(points), None in course
        is_area = tags.get("area", "yes" if _AREA_KEYS & set(tags) else "no") != "no"
        ring = shapely.Polygon(points)
        return ring if is_area else shapely.LineString(ring.exterior.coords), None in course

    def relation(self, element: Element, is_area: bool) -> tuple[BaseGeometry | None, bool]:
        lines: dict[bool, list[BaseGeometry]] = {False: [], True: []}  # by whether they are inner
        spots, is_cut = [], False
        for member in element.get("members") or ():
            whole = self._known.get((member["type"], str(member.get("ref"))), {})
            if member["type"] == "way":
                courses = (self._course(member), self._course(whole))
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
    loops = parts(shapely.polygonize([line for line in merged if not line.is_closed]), 2)
    if loops:  # rings that touch at a node
        merged = [
            line for line in merged if line.is_closed or not shapely.covers(loops, line).any()
        ]
    return [
        *(one for one in lines if one.is_closed),
        *merged,
        *(shapely.LineString(p.exterior.coords) for p in loops),
    ]


def _area(outer: list[BaseGeometry], inner: list[BaseGeometry]) -> BaseGeometry:
    """A ring within another is a hole, whatever its role. One that is cut is closed straight."""
    area: BaseGeometry = shapely.Polygon()
    for ring in (*outer, *inner) if outer else ():
        if len(set(ring.coords)) > 2:
            disc = mended(shapely.Polygon(ring.coords))
            is_stray = any(ring is hole for hole in inner) and not area.intersects(disc)
            area = area if is_stray else area.symmetric_difference(disc)
    return area
