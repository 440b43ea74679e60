"""The map on a sheet: what is to be built, without the scores that led to it."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief, Entity
from blockplan._model.land import path_width
from blockplan._model.layout import Layout
from blockplan._model.outlines import NOISE, sides_of
from blockplan._model.tolerances import CLEAR_HALF
from blockplan._model.wording import figure
from blockplan._rules.outline import DEPTH, WIDTH
from blockplan._write.index import numbers_of
from blockplan._write.pictures import (
    legend,
    overlays,
    palette,
    plot_labels,
    plot_overlays,
    room_overlays,
    visit_overlays,
)
from blockplan._write.pictures.labels import Subject, place_labels
from blockplan._write.pictures.lettering import fonts_for, one_line, text_box
from blockplan._write.pictures.marks import Mark, Shape, Text
from blockplan._write.pictures.overlays import Overlay
from blockplan._write.pictures.site_map import gate_subjects
from blockplan._write.pictures.stand_labels import floor_labels
from blockplan._write.pictures.view import Frame, View
from blockplan._write.plot_words import plot_noun
from blockplan._write.sheets import widths

_SIZES = (12.0, 11.0, 10.0, 9.0, 8.0, 7.0, 6.5, 6.0, 5.5, 5.0)  # of labels, in points
_STRETCH = 0.002  # of an area, in a CRS that counts as true to scale
_HAIR = 0.3  # points: a narrower gap does not show
_LINE = shapely.LineString([(0, 7), (16, 7)])


@dataclass(frozen=True)
class Layer:
    """Shapes of one look, on the page."""

    shapes: list[Shape]
    entry: legend.Entry | None = None


@dataclass(frozen=True)
class PlanMap:
    layers: list[Layer]  # from the bottom up
    texts: list[Text]
    numbered: set[int]  # the rows whose entities show that number, for want of room for a name


def plan_map(
    brief: Brief, layout: Layout, view: View, zoom: float, reserved: Sequence[Frame]
) -> PlanMap:
    """No lettering goes where it is `reserved`."""
    network, is_floor = layout.network, brief.kind.is_floor
    site, has_stands = brief.site, overlays.has_stands(brief)
    outlines = view.outlines(site, layout)
    noun = "Stand" if has_stands else "Room" if is_floor else "Facility"
    under = [
        *_ground(brief, layout, view),
        paths := overlays.paths_and_bridges(brief, view),
        overlays.new_paving(brief, network, view),
        room_overlays.passages(site, view),
        plot_overlays.spare(site, layout, view),
        _entities(brief, outlines, plot_noun(brief).capitalize() if site.plots else noun),
        visit_overlays.groups(brief, layout, view),
        overlays.pillars(brief, view),
        _named(overlays.walls(brief, view), "Wall"),
        *room_overlays.fabric(site, view),
    ]
    symbols = [
        overlays.doors(None if has_stands else network, view),
        overlays.route(brief, network, view),
        visit_overlays.route(brief, layout, view),
        overlays.gates(site, view),
        plot_overlays.moves(brief, layout, view),
    ]
    spots = [m.geometry for o in symbols for m in o.marks if isinstance(m, Shape) and m.fill]
    spots += [shapely.box(*frame) for frame in reserved]
    labels, numbered = _labels(brief, layout, view, zoom, outlines, spots)
    measures = Overlay()
    if network:
        taken = [*spots, *(m.geometry if isinstance(m, Shape) else text_box(m) for m in labels)]
        # A deck is drawn wider than it is.
        taken += [
            m.geometry for m in paths.marks if isinstance(m, Shape) and m.fill == palette.BRIDGE
        ]
        # An existing path's width is only assumed. An aisle that nobody needs has no centre line.
        lines = [segment.line for segment in network.segments if not segment.is_existing]
        lines += (
            [network.paving.buffer(-CLEAR_HALF * path_width(brief)).boundary] if is_floor else []
        )
        step = 0.05 if is_floor else 0.1
        measures = widths.dimensions(network.paving, lines, view, step, 6.3 * zoom, taken)
    drawn = [*under, *symbols, measures, Overlay(plot_labels.clear_of(labels, symbols))]
    texts = [mark for overlay in drawn for mark in overlay.marks if isinstance(mark, Text)]
    layers = [layer for overlay in drawn for layer in _layers(overlay)]
    return PlanMap(_unhidden(layers), texts, numbered)


def sizes_of(brief: Brief, layout: Layout) -> list[str]:
    """Such as "5 × 4" for each stand, room or set size that is a rectangle, and else nothing."""
    return [
        _size(entity, shape) if brief.kind.is_floor or entity.outline is not None else ""
        for entity, shape in zip(brief.entities, layout.shapes, strict=True)
    ]


def areas_of(brief: Brief, layout: Layout) -> list[float]:
    """A set size keeps its own area, where the outline's differs only by the map's projection."""
    return [
        entity.area
        if entity.outline is not None and math.isclose(shape.area, entity.area, rel_tol=_STRETCH)
        else shape.area
        for entity, shape in zip(brief.entities, layout.shapes, strict=True)
    ]


def _layers(overlay: Overlay) -> Iterator[Layer]:
    entries = [entry for entry in overlay.legend if isinstance(entry, legend.Entry)]
    shapes = [mark for mark in overlay.marks if isinstance(mark, Shape)]
    for look, alike in groupby(shapes, lambda shape: shape.look):
        entry = next((entry for entry in entries if entry.symbol.look == look), None)
        if entry:
            entries.remove(entry)  # two lands may have one colour
        yield Layer(list(alike), entry)


def _unhidden(layers: list[Layer]) -> list[Layer]:
    """Without those that others cover, such as the floor of a full hall: the legend omits them."""
    shown, cover = [], shapely.Polygon()
    for layer in reversed(layers):
        if layer.shapes[0].fill:
            ground = shapely.union_all(shapely.make_valid([s.geometry for s in layer.shapes]))
            ground = ground.buffer(_HAIR, quad_segs=1)
            if cover.covers(ground.buffer(-_HAIR, quad_segs=1)):
                continue
            cover = cover.union(ground)
        shown.append(layer)
    return shown[::-1]


def _ground(brief: Brief, layout: Layout, view: View) -> list[Overlay]:
    """The paper round the site is left white. The boundary lies over the lands, whose white edges
    would hide it. Indoors, walls stand in for it."""
    ground = overlays.ground(brief, view)
    shapes = [m for m in ground.marks if isinstance(m, Shape) and m.fill != palette.SURROUNDINGS]
    rest = Overlay([shape for shape in shapes if shape.stroke != palette.BOUNDARY], ground.legend)
    lands, paving = overlays.lands(layout, view), _paving(brief, layout, view)
    if brief.kind.is_floor:
        return [rest, *overlays.with_lands(brief, lands, paving)]
    edge = next(shape for shape in shapes if shape.stroke == palette.BOUNDARY)
    line = Overlay([edge], [legend.entry("Site boundary", Shape(_LINE, *edge.look))])
    return [rest, lands, line, *paving]


def _named(overlay: Overlay, name: str) -> Overlay:
    swatches = [legend.swatch(name, mark) for mark in overlay.marks if isinstance(mark, Shape)]
    return Overlay(overlay.marks, swatches[:1])


def _paving(brief: Brief, layout: Layout, view: View) -> list[Overlay]:
    overlay, queues, name = Overlay(), Overlay(), brief.kind.walkway.capitalize()
    if network := layout.network:
        overlay.add(Shape(view.place(network.paving), palette.PAVING, palette.KERB, 0.4), name)
        rooms = shapely.union_all([v.room for v in network.day.visits] if network.day else [])
        queues.add(Shape(view.place(rooms), palette.QUEUE, palette.FAINT_INK, 0.35), "Queue")
    return [overlay, queues]


def _entities(brief: Brief, outlines: list[BaseGeometry], name: str) -> Overlay:
    overlay = Overlay()
    wall, edge = overlays.wall_width(outlines, 0.7), overlays.edge_of(brief.site)
    names = ("Existing", "New") if brief.is_addition else ("Fixed in place", name)
    for is_fixed, fill, text in zip((True, False), palette.BUILT, names, strict=True):
        pairs = zip(brief.entities, outlines, strict=True)
        own = [o for entity, o in pairs if (entity.fixed is not None) == is_fixed and o.area]
        for count, outline in enumerate(own):
            overlay.add(Shape(outline, fill, edge, wall), None if count else text)
    return overlay


def _size(entity: Entity, shape: BaseGeometry) -> str:
    """Of a rectangle as it is drawn: its width and depth if it has them, else the longer first."""
    long, short = sides_of(shape)
    if not short or long * short - shape.area > NOISE * (long + short):
        return ""
    asked = WIDTH.of(entity) or 0.0, DEPTH.of(entity) or 0.0
    sides = (short, long) if asked[0] < asked[1] else (long, short)
    if max(abs(a - b) for a, b in zip(asked, sides, strict=True)) < NOISE:
        sides = asked
    return " × ".join(figure(round(side, 2 if side < 30 else 1)) for side in sides)


def _labels(
    brief: Brief,
    layout: Layout,
    view: View,
    zoom: float,
    outlines: list[BaseGeometry],
    taken: Collection[BaseGeometry],
) -> tuple[list[Mark], set[int]]:
    type_sizes = [size for size in _SIZES if size <= 8 * zoom]
    subjects = gate_subjects(brief.site, view)
    names = [one_line(name) for name in brief.names]
    sizes, areas = sizes_of(brief, layout), areas_of(brief, layout)
    entities = []
    for i, name in enumerate(names):
        detail = sizes[i] or f"{areas[i]:,.0f} m²"
        row = None if name.isdigit() else i + 1  # a number must not stand in for another
        entities.append(Subject(name, outlines[i], number=row, detail=detail, sizes=type_sizes))
    _, missing = fonts_for("".join(names))
    unreadable = {row for row, name in enumerate(names, 1) if missing.intersection(name)}
    if numbers_of(brief.site, layout):
        passages = plot_labels.passage_subjects(brief.site, view)
        return floor_labels(
            brief, layout, view, subjects, entities, type_sizes[0], unreadable, taken, passages
        )[0], set()
    ways = view.place(layout.network.paving) if layout.network else shapely.Polygon()
    return place_labels([*subjects, *entities], view.frame, ways, unreadable, taken)
