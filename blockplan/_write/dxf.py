"""A CAD drawing: closed polylines and their labels, a CAD layer for each kind."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import shapely
from geopandas import GeoDataFrame
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Site
from blockplan._model.outlines import sides_of
from blockplan._model.stands import CAD_NUMBERS
from blockplan._write import layers
from blockplan._write.export import Export
from blockplan._write.fields import printable
from blockplan._write.side_by_side import side_by_side, step_between_floors

# AutoCAD's colour numbers: for the site, the layout and its walkways.
_COLOURS = {"site": 7, "water": 5, "obstacles": 250, "added_land": 2}
_COLOURS |= {"entities": 30, "doors": 1, "lands": 3, "sites": 210, "queues": 4}
_COLOURS |= {"walkways": 8, "centre_lines": 9, "bottlenecks": 6, "route": 150, "new_paving": 20}
_COLOURS |= {"rooms": 8, "doorways": 1, "stairs": 6, "walks": 9, "spare_plots": 4, "moves": 210}
_NUMBER_ROOM = 1.3  # times its shorter side: what a long stand's number is sized to
# AutoCAD's codes for units, by their length in metres.
_UNITS = {1.0: 6, 0.001: 4, 0.01: 5, 0.1: 14, 1000.0: 7, 0.0254: 1, 0.3048: 2, 0.9144: 10}


def write(export: Export, draft: Path, _target: Path) -> list[str]:
    import ezdxf.filemanagement

    site = export.study.brief.site
    frames = layers.drawing_layers(export) | _context(site)
    unit, notes = _site_unit(site), []
    if site.levels[1:]:
        frames = side_by_side(site, frames)
        notes.append(
            f"a drawing is flat, so the levels {', '.join(site.levels)} lie side by side, each "
            f"{step_between_floors(site):g} m east of the one below."
        )
    if unit is not None:
        frames = {name: layers.in_site_crs(frame, site) for name, frame in frames.items()}
    drawing = ezdxf.filemanagement.new("R2010", units=_unit_code(unit or 1.0))
    space = drawing.modelspace()
    for name, frame in frames.items():
        drawing.layers.add(name.upper(), color=_COLOURS[name])
        for part in shapely.get_parts(frame.geometry.to_numpy()):
            _draw(space, part, {"layer": name.upper()})
    drawing.layers.add("LABELS")
    numbers = [str(stand.number) for stand in export.layout.stands]
    if numbers := list(frames["entities"]["plot"]) if site.plots else numbers:
        drawing.layers.add(CAD_NUMBERS)
    _label(space, frames["entities"], numbers)
    left, bottom, right, top = frames["site"].total_bounds
    middle = ((left + right) / 2, (bottom + top) / 2)
    drawing.set_modelspace_vport(1.1 * max(right - left, top - bottom), middle)
    drawing.saveas(draft)
    if unit is None and site.crs is not None:
        metres = f"this is in metres, in {site.crs.name}"
        notes.append(f"the site's CRS is not true to scale, so {metres}.")
    return notes


def _context(site: Site) -> dict[str, GeoDataFrame]:
    water = [part for part in shapely.get_parts(site.water & site.boundary) if part.area]
    frames = {"site": layers.layer(site, [site.boundary]), "water": layers.layer(site, water)}
    return frames | ({"obstacles": layers.layer(site, [site.obstacles])} if site.obstacles else {})


def _site_unit(site: Site) -> float | None:
    """Metres in a unit of the site's own coordinates, or None if CAD could not measure in them."""
    if site.crs is None or site.source_crs is None:
        return site.source_unit
    if not site.source_crs.is_projected:
        return None
    unit = site.source_crs.axis_info[0].unit_conversion_factor
    drawn = layers.in_site_crs(layers.layer(site, [site.boundary]), site).geometry[0]
    return unit if math.isclose(drawn.area * unit**2, site.boundary.area, rel_tol=0.01) else None


def _unit_code(metres: float) -> int:
    # The tolerance takes in the US survey foot. 0 is "no unit".
    return next((code for size, code in _UNITS.items() if abs(metres / size - 1) < 1e-5), 0)


def _draw(space: Any, shape: BaseGeometry, attributes: dict[str, str]) -> None:
    if shape.geom_type == "Point":
        space.add_point(shape.coords[0], dxfattribs=attributes)
    elif shape.geom_type == "LineString":
        space.add_lwpolyline(shape.coords, "xy", dxfattribs=attributes)
    for ring in shapely.get_rings(shape):
        space.add_lwpolyline(ring.coords[:-1], "xy", close=True, dxfattribs=attributes)


def _label(space: Any, entities: GeoDataFrame, numbers: Sequence[str]) -> None:
    """A stand has its number above its middle, and its name in smaller type below."""
    for index, (name, shape) in enumerate(zip(entities["name"], entities.geometry, strict=True)):
        side, (x, y) = math.sqrt(shape.area), shape.representative_point().coords[0]
        height = side / max(8, len(name))
        if numbers:
            number = numbers[index]
            rise = min(side, _NUMBER_ROOM * sides_of(shape)[1]) / max(6, 1.3 * len(number))
            is_roomy = shape.contains(shapely.MultiPoint([(x, y + rise), (x, y - rise)]))
            height, step = min(height, 0.7 * rise), 0.8 * rise * is_roomy
            _write(space, number, (x, y + step), rise, CAD_NUMBERS)
            y -= step
        _write(space, name, (x, y), height, "LABELS")


def _write(space: Any, words: str, middle: tuple[float, float], height: float, layer: str) -> None:
    from ezdxf.enums import MTextEntityAlignment, TextEntityAlignment

    line = " ".join(printable(words).splitlines()).replace("^", "^ ")
    line = line.replace("%", "%%%") if "%%" in line else line  # or %%d would be a degree sign
    if line.isascii():
        text = space.add_text(line, height=height, dxfattribs={"layer": layer})
        text.set_placement(middle, align=TextEntityAlignment.MIDDLE_CENTER)
    else:
        text = space.add_mtext(_escaped(line), {"layer": layer, "char_height": height})
        text.set_location(middle, attachment_point=MTextEntityAlignment.MIDDLE_CENTER)


def _escaped(line: str) -> str:
    """GDAL, and so QGIS, takes a drawing's bytes for a Western code page, and knows these escapes
    only in MTEXT."""
    line = re.sub(r"[\\{}]", r"\\\g<0>", line)
    return re.sub("[\x80-\uffff]", lambda sign: f"\\U+{ord(sign[0]):04X}", line)
