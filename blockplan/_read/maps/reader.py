"""Reads a map layer as what its setting needs: ground, routes, gates or named outlines."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._errors import InputError
from blockplan._model.brief import Entrance, Site
from blockplan._model.wording import counted, listed
from blockplan._read.log import Log
from blockplan._read.maps import shapes
from blockplan._read.maps.crs import span
from blockplan._read.maps.layer import Layer, shape_array
from blockplan._read.maps.placing import flattened, space_of, with_sound_coordinates
from blockplan._read.maps.raster import RASTER_DRIVERS, read_classes
from blockplan._read.maps.shapes import LINES, POINTS, POLYGONS, parts
from blockplan._read.maps.site_placing import place_site
from blockplan._read.maps.vector import read_layer
from blockplan._read.names import Names, as_text, suggestion
from blockplan._read.numbers import length_in_metres
from blockplan._read.source import Source


def read_boundary(source: Source, plan_crs: str | None, log: Log) -> Site:
    """A Site with its boundary and coordinate systems."""
    layer = drawn_features(read_layer(source, log), log)
    if not len(layer.shapes):
        raise InputError(f"{source.label} has no geometry. The site needs a polygon.")
    layer, site = place_site(flattened(layer), plan_crs, log)
    polygons, lines = _polygons(layer, log), shapes.joined(_all(layer, LINES))
    rings = [line for line in lines if shapes.is_ring(line, 0 if polygons else 0.01)]
    if not all(shapes.is_ring(ring) for ring in rings):
        log.warn(f"{source.label}: the boundary line has a small gap, which was closed.")
    polygons += shapes.filled(rings, source.label, log)
    boundary = shapes.merged(polygons)
    if not boundary.area:
        raise InputError(
            f"{source.label} has no polygon or closed line, so it encloses no site. "
            "Close the boundary line, or choose another layer."
        )
    _warn_of_ignored(layer, len(lines) - len(rings), "enclose no ground", log)
    if sum(polygon.area for polygon in shapes.in_order(polygons)) > 1.001 * boundary.area:
        log.warn(
            f"{source.label} has polygons that overlap, and all were taken as the site. If some "
            f"are lakes or buildings, pick the site with {source.how_to_set('where', '...')}."
        )
    return replace(site, boundary=boundary, names=_piece_names(layer))


def _piece_names(layer: Layer) -> tuple[tuple[str, shapely.Point], ...]:
    return tuple(
        (name, piece.convex_hull.centroid if piece.is_closed else piece.representative_point())
        for name, shape in zip(names_in(layer, required=False), layer.shapes, strict=True)
        for piece in (*parts(shape, POLYGONS), *parts(shape, LINES))
        if name and (piece.area or piece.is_closed)
    )


@dataclass(frozen=True)
class MapReader:
    """Reads layers into the metric space of a site."""

    site: Site
    plan_crs: str | None
    log: Log

    def placed(self, layer: Layer, *, only_nearby: bool = False) -> Layer:
        layer = flattened(layer)
        if not shapely.get_num_coordinates(layer.shapes).any():
            return layer
        space = space_of(layer, self.site, self.plan_crs, self.log)
        if only_nearby:  # a country's lakes would take long, and need not fit the site's projection
            reach = 3 * max(span(self.site.boundary.bounds), 100.0)
            layer = _clipped(layer, shapely.box(*space.window(self.site, reach)))
        return with_sound_coordinates(replace(layer, shapes=space.to(self.site.crs, layer.shapes)))

    def ground(self, source: Source) -> BaseGeometry:
        """Water or excluded ground: polygons, closed lines, lines with a width, or a raster."""
        if source.suffix in RASTER_DRIVERS:
            return read_classes(source, self.site, self.plan_crs, self.log)
        layer = self.features(source, only_nearby=True)
        strips, lines = _strips(layer)
        lines = shapes.joined(lines)
        rings = [line for line in lines if shapes.is_ring(line)]
        polygons = _polygons(layer, self.log) + shapes.filled(rings, source.label, self.log)
        if source.setting == "obstacles":
            layer, pillars = _pillars(layer)
            strips += pillars
        ground = shapes.merged(polygons + strips)
        lack = f"have no width (give it in metres, as in {source.how_to_set('width', '5')})"
        if ground.is_empty and len(layer.shapes):
            raise InputError(f"{source.label} has only lines or points, which {lack}.")
        _warn_of_ignored(layer, len(lines) - len(rings), lack, self.log)
        if ground.area and (gap := ground.distance(self.site.boundary)) > 10:
            self.log.warn(f"{source.label} ({source.setting}) is {gap:,.0f} m off the site.")
        return ground

    def routes(self, source: Source, *, has_widths: bool = False) -> list[BaseGeometry]:
        """Paths or crossings, each one line or one polygon."""
        layer = self.features(source, only_nearby=True)
        has_widths = has_widths or "width" in source.options
        strips, lines = _strips(layer) if has_widths else ([], _all(layer, LINES))
        routes = _polygons(layer, self.log) + strips + [line for line in lines if line.length]
        if not routes and len(layer.shapes):
            raise InputError(f"{source.label} has only points. Draw {source.setting} as lines.")
        _warn_of_ignored(layer, 0, "lead nowhere", self.log)
        return [part for route in routes for part in shapely.get_parts(route)]

    def entrances(self, source: Source, *, has_widths: bool = False) -> tuple[Entrance, ...]:
        layer = self.features(source)
        widths = widths_in(layer) if has_widths else [None] * len(layer.shapes)
        found: dict[tuple[float, float, str], float | None] = {}
        names = names_in(layer, required=False)
        for name, shape, width in zip(names, layer.shapes, widths, strict=True):
            for gate in parts(shape, POINTS) or [shape.centroid]:
                found[gate.x, gate.y, name] = width
        if not found:
            raise InputError(f"{source.label} has no entrance. Add a point for each gate.")
        return tuple(
            Entrance(name or f"Entrance {number}", shapely.Point(x, y), found[x, y, name])
            for number, (x, y, name) in enumerate(sorted(found), 1)
        )

    def points(self, source: Source) -> dict[str, BaseGeometry]:
        layer = self.features(source)
        return dict(
            zip(names_in(layer, required=False), shapely.centroid(layer.shapes), strict=True)
        )

    def outlines(self, layer: Layer, known: Names | None = None) -> list[tuple[str, BaseGeometry]]:
        """Each polygon with its name, in the order of the names."""
        layer = self.placed(drawn_features(layer, self.log))
        if not len(layer.shapes):
            return []
        found = [shapes.outline(layer, position, self.log) for position in range(len(layer.shapes))]
        if not any(shape.area for shape in found):
            raise InputError(
                f"{layer.source.label} has no polygons or closed lines. Draw outlines."
            )
        if skipped := sum(not shape.area for shape in found):
            what = counted(skipped, "feature")
            self.log.warn(f"{layer.source.label}: ignored {what} with no closed outline.")
        named = zip(names_in(layer, required=True, known=known), found, strict=True)
        return sorted(((n, s) for n, s in named if s.area), key=lambda item: (item[0], item[1].wkb))

    def features(self, source: Source, *, only_nearby: bool = False) -> Layer:
        if "classes" in source.options or "band" in source.options:
            raise InputError(f"{source.label} is not a raster. Pick its features with where.")
        layer = drawn_features(read_layer(source, self.log), self.log)
        if not len(layer.shapes):
            self.log.warn(f"{source.label} ({source.setting}) has no features.")
            return layer
        layer = self.placed(layer, only_nearby=only_nearby)
        if not len(layer.shapes):
            raise InputError(
                f"{source.label} ({source.setting}) has nothing anywhere near the site. Check "
                "that it is the right file, and its CRS."
            )
        return layer


def drawn_features(layer: Layer, log: Log) -> Layer:
    """The features that have a geometry."""
    is_drawn = shapely.get_num_coordinates(layer.shapes) > 0
    if len(is_drawn) and shapely.is_missing(layer.shapes).all():
        raise InputError(f"{layer.source.label} has no geometry: {layer.source.setting} is a map.")
    if not is_drawn.all():
        log.warn(f"{layer.source.label}: ignored {counted((~is_drawn).sum(), 'empty feature')}.")
    return layer.subset(np.flatnonzero(is_drawn))


def _clipped(layer: Layer, window: BaseGeometry) -> Layer:
    layer = layer.subset(np.flatnonzero(shapely.intersects(shapely.envelope(layer.shapes), window)))
    cut = shape_array(
        shapely.make_valid(shape).intersection(window.segmentize(window.length / 40))
        if span(shape.bounds) > 5 * span(window.bounds)
        else shape
        for shape in layer.shapes
    )
    return replace(layer, shapes=cut).subset(np.flatnonzero(~shapely.is_empty(cut)))


def _all(layer: Layer, dimension: int) -> list[BaseGeometry]:
    return [part for shape in layer.shapes for part in parts(shape, dimension)]


def _polygons(layer: Layer, log: Log) -> list[BaseGeometry]:
    return [
        polygon
        for position, shape in enumerate(layer.shapes)
        for polygon in shapes.repaired(parts(shape, POLYGONS), layer.feature(position), log)
    ]


def _warn_of_ignored(layer: Layer, lines: int, reason: str, log: Log) -> None:
    counts = {"open line": lines, "point": len(_all(layer, POINTS))}
    if ignored := " and ".join(counted(count, noun) for noun, count in counts.items() if count):
        log.warn(f"{layer.source.label}: ignored {ignored}, since such features {reason}.")


def widths_in(layer: Layer, wanted: np.ndarray | None = None) -> list[float | None]:
    """In metres, from the option or the column, for all features or the wanted ones."""
    width = layer.source.options.get("width")
    if isinstance(width, float):
        return [width] * len(layer.shapes)
    return [
        length_in_metres(value, f"{layer.feature(position)}: the width")
        if as_text(value) and (wanted is None or wanted[position])
        else None
        for position, value in enumerate(_column(layer, width or "width", required=bool(width)))
    ]


def _pillars(layer: Layer) -> tuple[Layer, list[BaseGeometry]]:
    """The features other than points with a width, and those points as discs."""
    is_point = shapely.get_dimensions(layer.shapes) == POINTS
    widths = np.array([width or 0 for width in widths_in(layer, is_point)]) * is_point
    discs = shapely.buffer(layer.shapes[widths > 0], widths[widths > 0] / 2, quad_segs=4)
    return layer.subset(np.flatnonzero(widths == 0)), list(discs)


def _strips(layer: Layer) -> tuple[list[BaseGeometry], list[BaseGeometry]]:
    """The ground along the lines that have a width, and the lines that have none."""
    lines = [parts(shape, LINES) for shape in layer.shapes]
    strips, bare = [], []
    for own, width in zip(lines, widths_in(layer, np.array(list(map(bool, lines)))), strict=True):
        if width:
            strips += [line.buffer(width / 2) for line in shapes.in_order(own)]
        else:
            bare += own
    return strips, bare


def _column(layer: Layer, name: str, *, required: bool) -> list:
    position = Names(layer.columns).find(name)
    if position is not None:
        return [row[position] for row in layer.rows()]
    if required:
        raise InputError(
            f"{layer.source.label} has no column '{name}'.{suggestion(name, layer.columns)} "
            f"Its columns are {listed(layer.columns) or 'none'}."
        )
    return [None] * len(layer.shapes)


def names_in(layer: Layer, *, required: bool, known: Names | None = None) -> list[str]:
    """From the chosen column, from `name`, or from the column that holds most known names."""
    source = layer.source
    chosen = source.options.get("name_column")
    names = [as_text(value) for value in _column(layer, chosen or "name", required=bool(chosen))]
    for other in (
        c for c in layer.columns if known and not chosen and c.lower().startswith("name:")
    ):
        in_that = map(as_text, _column(layer, other, required=True))
        names = [
            b if known and known.find(a) is None and known.find(b) is not None else a
            for a, b in zip(names, in_that, strict=True)
        ]
    if any(names) or not required:
        return names
    columns = [[as_text(value) for value in column] for column in zip(*layer.rows(), strict=True)]
    hits = [sum(known.find(v) is not None for v in column) if known else 0 for column in columns]
    if not chosen and hits and max(hits) > 0 and hits.count(max(hits)) == 1:
        return columns[hits.index(max(hits))]
    raise InputError(
        f"{source.label} has no names in a column '{chosen or 'name'}'. Its columns are "
        f"{listed(layer.columns) or 'none'}. Choose with {source.how_to_set('name_column', '...')}."
    )
