"""Reads everything that a plan names."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from blockplan._model.brief import Brief, Entity, Entrance, Site
from blockplan._model.plan import Plan


def _layer(source: Any) -> gpd.GeoDataFrame:
    return source if isinstance(source, gpd.GeoDataFrame) else gpd.read_file(source)


def _table(source: Any) -> pd.DataFrame:
    return source if isinstance(source, pd.DataFrame) else pd.read_csv(source)


def read_brief(plan: Plan) -> Brief:
    own = _layer(plan.site)
    crs = own.crs if own.crs is None or own.crs.is_projected else own.estimate_utm_crs()

    def layers(value: Any) -> list[gpd.GeoDataFrame]:
        many = [] if value is None else value if isinstance(value, list | tuple) else [value]
        return [_layer(one).to_crs(crs) if crs else _layer(one) for one in many]

    def shapes(value: Any) -> list[Any]:
        return [shape for layer in layers(value) for shape in layer.make_valid()]

    def named(value: Any) -> dict[str, Any]:
        return {r["name"]: r.geometry for layer in layers(value) for _, r in layer.iterrows()}

    site = Site(
        shapely.union_all(shapes(plan.site)),
        crs,
        own.crs,
        water=shapely.union_all(shapes(plan.water) or [shapely.Polygon()]),
        excluded=shapely.union_all(shapes(plan.exclude) or [shapely.Polygon()]),
        entrances=tuple(
            Entrance(f"Entrance {i}", p) for i, p in enumerate(shapes(plan.entrances), 1)
        ),
        crossings=tuple(shapes(plan.crossings)),
        paths=tuple(shapes(plan.paths)),
    )
    table, fixed = _table(plan.entities), named(plan.fixed)
    entities = tuple(
        Entity(
            str(row["name"]),
            float(row["area"]),
            float(row["attraction"]),
            int(row.get("max_corners", plan.max_corners)),
            plan.corner_rule == "exactly",
            fixed.get(row["name"]),
            max_aspect=plan.max_aspect,
            min_width=plan.min_width,
        )
        for _, row in table.iterrows()
    )
    names = [entity.name for entity in entities]
    wishes, pairs = plan.default_adjacency * (1 - np.eye(len(names))), []
    for a, b, value in [] if plan.adjacency is None else _table(plan.adjacency).to_numpy():
        i, j = sorted((names.index(a), names.index(b)))
        wishes[i, j] = wishes[j, i] = value
        pairs.append((i, j))
    start = None if plan.start is None else tuple(map(named(plan.start).get, names))
    columns = table.drop(columns=["name", "area", "attraction", "max_corners"], errors="ignore")
    return Brief(plan, site, entities, wishes, tuple(sorted(pairs)), columns=columns, start=start)
