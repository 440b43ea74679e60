"""The panel's results on plots, where an entity's field `plot` says where it is."""

from __future__ import annotations

import json
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pyogrio
from geopandas import GeoDataFrame

from blockplan._model.allocation import CurvePoint
from blockplan._model.layout import Study
from blockplan._workflow.given import Given, read_one
from blockplan._write.package_tables import RECORD

COLUMNS = ["name", "plot", "level"]


def on_todays_plots(entities: GeoDataFrame, study: Study, *, refixes: bool) -> GeoDataFrame:
    """One whose plot has been renamed or removed goes by its outline. With `refixes`, the fixed
    ones go where the plan now has them."""
    brief, plots = study.brief, study.brief.site.plots
    known = {plot.name for plot in plots}
    own = [name if name in known else None for name in entities.get("plot", [None] * len(entities))]
    entities = entities.assign(plot=pd.Series(own, entities.index, object))
    fixed = {e.name: plots[e.plot].name for e in brief.entities if e.fixed and e.plot is not None}
    if not (refixes and fixed):
        return entities
    rows = {"name": list(fixed), "plot": list(fixed.values())}
    added = GeoDataFrame(rows, geometry=[None] * len(fixed), crs=entities.crs)
    return pd.concat([added, entities[~entities["name"].isin(fixed)]], ignore_index=True)


def going_on_from(study: Study, start: Path, keep: Collection[str]) -> Study:
    """For a search from a result, in which `keep` stay. Where moves are limited, they still count
    from the plan's own start, or each search would allow as many again."""
    brief = study.brief
    now = read_one(brief, Given(start)).plots
    entities = tuple(
        replace(entity, plot=plot, fixed=brief.site.plots[plot].shape)
        if plot is not None and entity.name in keep and not entity.fixed
        else entity
        for entity, plot in zip(brief.entities, now, strict=True)
    )
    origin = tuple(now) if brief.plan.max_moves is None else brief.start_plots
    return replace(study, brief=replace(brief, entities=entities, start_plots=origin))


def recorded_curve(result: str) -> tuple[CurvePoint, ...]:
    """The gain against the number of moves, which only a search can find."""
    if RECORD not in pyogrio.list_layers(result)[:, 0]:
        return ()
    record = pyogrio.read_dataframe(result, RECORD).set_index("key")["value"]
    return tuple(CurvePoint(**point) for point in json.loads(record["result"]).get("curve") or ())
