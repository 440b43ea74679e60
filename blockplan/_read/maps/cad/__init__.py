"""DXF drawings: the outlines that a CAD user sees on one layer, named by the text in them."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.stands import CAD_NUMBERS, NUMBER_FIELDS
from blockplan._model.wording import listed
from blockplan._read.log import Log
from blockplan._read.maps import linework
from blockplan._read.maps.cad.document import open_drawing
from blockplan._read.maps.cad.items import Item, items_of
from blockplan._read.maps.cad.outlines import TEXTS, Label, label_of, shape_of
from blockplan._read.maps.layer import Layer, shape_array
from blockplan._read.maps.shapes import SNAP
from blockplan._read.names import folded
from blockplan._read.source import Source
from blockplan._read.units import LENGTHS

# The codes of the header variable $INSUNITS.
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 21: "usft"}
_OF_LINES = ("paths", "crossings")  # settings for which a loop is still a line
_MOST_SNAP = 0.001  # share of the drawing's size, in case its unit is wrong or is the degree


@dataclass
class _Contents:
    shapes: list[BaseGeometry] = field(default_factory=list)
    unread: Counter[str] = field(default_factory=Counter)
    is_hidden: bool = False  # whether a frozen or switched-off layer hides some of it


def read_dxf(source: Source, path: Path, log: Log) -> Layer:
    drawing = open_drawing(source, path, log)
    layers, labels, numbers = _by_layer(items_of(drawing), folded(source.options.get("layer", "")))
    # Before R2000 a drawing had no units, and ezdxf fills in a default.
    has_units = (drawing.loaded_dxfversion or "") >= "AC1015"
    code = drawing.header.get("$INSUNITS", 0) if has_units else 0
    unit = LENGTHS[_UNITS[code]] if code in _UNITS else None
    chosen = _choose(source, layers, log)
    shapes = _without_hatched_twins(layers[chosen].shapes)
    if source.setting not in _OF_LINES and "width" not in source.options:
        metres = LENGTHS.get(source.options.get("units", ""), unit or 1)
        left, bottom, right, top = shapely.total_bounds(shapes)
        snap = min(SNAP / metres, _MOST_SNAP * max(right - left, top - bottom))
        shapes = _closed_up(shapes, labels, snap)
    names = [name or chosen for name in _labels(shapes, labels)]
    attributes = pd.DataFrame({"name": names, "layer": chosen})
    if numbers:
        attributes[NUMBER_FIELDS[0]] = _labels(shapes, numbers)
    siblings = tuple(name for name, one in layers.items() if one.shapes)
    return Layer(source, attributes, shape_array(shapes), unit=unit, siblings=siblings)


def _by_layer(
    items: list[Item], asked: str
) -> tuple[dict[str, _Contents], list[Label], list[Label]]:
    """With the texts: those that name outlines, and the stand numbers of an earlier result."""
    layers: dict[str, _Contents] = defaultdict(_Contents)
    labels, numbers = list[Label](), list[Label]()
    for item in items:
        kind, is_hidden = item.entity.dxftype(), bool(item.hidden_by - {asked})
        if kind == "ATTDEF" or (kind in TEXTS and (is_hidden or item.is_invisible)):
            continue
        if is_hidden or item.is_invisible or item.fault:
            layers[item.layer].is_hidden |= is_hidden and not item.is_invisible
            layers[item.layer].unread[item.fault or "hidden item"] += 1
            continue
        try:
            if kind in TEXTS:
                (numbers if item.layer == CAD_NUMBERS else labels).append(label_of(item.entity))
            elif (shape := shape_of(item.entity)) is None:
                layers[item.layer].unread[kind] += 1
            else:
                layers[item.layer].shapes.append(shape)
        except Exception:  # ezdxf may raise anything at a broken item
            layers[item.layer].unread[f"broken {kind}"] += 1
    return dict(layers), labels, numbers


def _choose(source: Source, layers: dict[str, _Contents], log: Log) -> str:
    def rank(name: str) -> tuple[float, int, str]:
        shapes = layers[name].shapes
        return -max((_area(shape).area for shape in shapes), default=0), not shapes, name

    seen = [name for name in sorted(layers, key=rank) if layers[name].shapes]
    is_named = "layer" in source.options or source.usual_layer(list(layers))
    is_plain = len(seen) == 1 and not is_named
    chosen = source.choose_layer(seen if is_plain else sorted(layers, key=rank))
    own = layers[chosen]
    unread = ", ".join(f"{what} ({count:,})" for what, count in sorted(own.unread.items()))
    if not own.shapes:
        remedy = (
            f"It is frozen or switched off: to read it all the same, use "
            f"{source.how_to_set('layer', chosen)}."
            if own.is_hidden and "layer" not in source.options
            else "Explode or trace that as polylines, or choose another layer."
        )
        raise InputError(f"{source.label}: the layer '{chosen}' has only: {unread}. {remedy}")
    if unread:
        log.warn(f"{source.label}: left out of the layer '{chosen}': {unread}.")
    if is_plain and (others := [name for name in layers if name != chosen]):
        log.warn(
            f"{source.label}: the layers {listed(others)} are hidden or unreadable, and left out."
        )
    return chosen


def _without_hatched_twins(shapes: list[BaseGeometry]) -> list[BaseGeometry]:
    """Drops the lines round a hatch, which would give the same outline a second time."""
    edges = shapely.union_all([shape.boundary for shape in shapes if shape.area])
    if edges.is_empty:
        return shapes
    near = edges.buffer(edges.length * 1e-6)
    shapely.prepare(near)
    return [shape for shape in shapes if shape.area or not (shape.length and near.covers(shape))]


def _closed_up(shapes: list[BaseGeometry], labels: list[Label], snap: float) -> list[BaseGeometry]:
    """Turns loose lines into closed ones, and splits an outline where a line parts its labels."""
    loose = [one for one in shapes if one.geom_type == "LineString" and not _area(one).area]
    if not loose or not snap > 0:
        return shapes
    ids = set(map(id, loose))
    whole = [one for one in shapes if id(one) not in ids]
    rings = [one for one in whole if one.geom_type == "LineString"]
    closed, loose = linework.closed_up(loose, rings, snap)
    tree = shapely.STRtree(loose)
    for shape in whole:
        across = [loose[n] for n in tree.query(shape, "dwithin", snap)] if shape.is_closed else []
        faces = linework.faces_of([shape, *across], snap) if across else []
        faces = [face for face in faces if _area(shape).contains(face.point_on_surface())]
        names = set(_labels(faces, labels)) if faces else set()
        is_parted = len(names) == len(faces) > 1 and all(names)
        closed += [shapely.LineString(f.exterior.coords) for f in faces] if is_parted else [shape]
    return closed + linework.off_the_edges(loose, [a for a in map(_area, closed) if a.area], snap)


def _area(shape: BaseGeometry) -> BaseGeometry:
    if shape.is_closed and shapely.get_num_points(shape) > 3:
        return shapely.make_valid(shapely.Polygon(shape.coords), method="structure")
    return shape


def _labels(shapes: list[BaseGeometry], labels: list[Label]) -> list[str]:
    """The largest text inside each outline."""
    ranked = sorted(labels, key=lambda one: (-one.height, -one.place.y, one.text))
    places = shapely.STRtree([label.place for label in ranked])
    areas = (area if area.area else None for area in map(_area, shapes))
    inside = (places.query(area, "contains") for area in areas)
    return [ranked[min(own)].text if len(own) else "" for own in inside]
