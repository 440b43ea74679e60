"""A sheet as a GeoPackage, from which the plugin builds a QGIS print layout.

It has a layer for each look on the map, the points `lettering`, the table `schedule`, and the
table `sheet`, whose one row says as JSON where everything goes. That is in points from the top
left corner of a page. Like the service, the file is private to one release.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import pandas as pd
import pyogrio
import shapely
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Site
from blockplan._write import layers
from blockplan._write.export import Export
from blockplan._write.pictures.legend import SWATCH
from blockplan._write.pictures.lettering import FONT, text_box
from blockplan._write.pictures.marks import Shape
from blockplan._write.plain_path import plain_path
from blockplan._write.sheets.compose import ScaleDrawing, compose

_FLOOR_PLAN = 'LOCAL_CS["Floor plan",UNIT["metre",1],AXIS["Easting",EAST],AXIS["Northing",NORTH]]'


def write(export: Export, draft: Path, target: Path) -> list[str]:
    site = export.study.brief.site
    drawing = compose(export.study, export.layout, export.sheet_options, target)
    tables, looks = _map_layers(drawing, site)
    table = drawing.table
    cells = [["\n".join(lines) for lines in row] for row in table.rows]
    tables["schedule"] = pd.DataFrame(cells, columns=table.headings)
    tables["sheet"] = pd.DataFrame({"json": [json.dumps(_description(drawing, looks))]})
    with plain_path(draft, ".gpkg") as path:
        for name, frame in tables.items():
            pyogrio.write_dataframe(frame, path, name, "GPKG", dataset_options={"VERSION": "1.2"})
    return drawing.notes


def _map_layers(drawing: ScaleDrawing, site: Site) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """In the CRS whose unit is the ground metre, so that the scale is true in any project."""

    def layer(shapes: list[BaseGeometry], **fields: Any) -> Any:
        frame = layers.layer(site, [_on_the_ground(drawing, shape) for shape in shapes], **fields)
        return frame.set_crs(site.crs or _FLOOR_PLAN)

    names = dict(zip(map(id, drawing.legend.entries), drawing.legend.names, strict=True))
    tables = {}
    looks: list[dict[str, Any]] = []
    for each in drawing.map.layers:
        fill, stroke, width, is_dashed = each.shapes[0].look
        parts = shapely.get_parts(shapely.get_parts([shape.geometry for shape in each.shapes]))
        if not fill:
            parts = shapely.get_parts([part.boundary if part.area else part for part in parts])
        kept = [part for part in parts if (part.area if fill else part.length)]
        if marker := each.entry and _marker(each.entry.symbol):
            kept = [part.centroid for part in kept]
        if kept:
            tables[table := f"map_{len(looks) + 1}"] = layer(kept)
            look = {"fill": fill, "stroke": stroke, "width": width, "is_dashed": is_dashed}
            name = names.get(id(each.entry))
            looks.append({"table": table, "legend": name, "marker": marker, **look})
    texts = drawing.map.texts
    tables["lettering"] = layer(
        [text_box(text).centroid for text in texts],
        text=[text.text for text in texts],
        size=[float(text.size) for text in texts],
        colour=[text.colour for text in texts],
        bold=[int(text.is_bold) for text in texts],
        halo=[int(text.has_halo) for text in texts],
        turn=[-90.0 * text.is_vertical - drawing.view.turn for text in texts],
    )
    return tables, looks


def _on_the_ground(drawing: ScaleDrawing, shape: BaseGeometry) -> BaseGeometry:
    return affine_transform(shape, (~drawing.view.transform).to_shapely())


def _marker(symbol: Shape) -> tuple[str, float] | None:
    """The form and size of a legend's symbol if it stands for points, as a gate's does."""
    if not symbol.fill or symbol.geometry.equals(SWATCH):
        return None
    left, _, right, _ = symbol.geometry.bounds
    return "diamond" if shapely.count_coordinates(symbol.geometry) == 5 else "circle", right - left


def _description(drawing: ScaleDrawing, looks: list[dict[str, Any]]) -> dict[str, Any]:
    form, view, table = drawing.placing.form, drawing.view, drawing.table
    left, top, right, bottom = view.frame
    return {
        "name": drawing.name,
        "font": FONT,
        "paper": [form.width, form.height],
        "map": {
            "box": [left, top, right - left, bottom - top],
            "centre": _on_the_ground(drawing, shapely.box(*view.frame).centroid).coords[0],
            "scale": drawing.placing.scale,
            "turn": view.turn,
            "layers": looks,
        },
        "pages": [
            {"rules": page.rules, "words": [words._asdict() for words in page.words]}
            for page in drawing.pages
        ],
        "legend": drawing.legend._replace(entries=[], names=[])._asdict(),
        "scale_bar": drawing.scale_bar._asdict(),
        "north": drawing.north and drawing.north[0],
        "schedule": {
            "size": table.size,
            "row": table.height(),
            "columns": list(zip(table.headings, table.widths, strict=True)),
            "parts": [(part.page, part.box) for part in drawing.parts],
        },
    }
