"""The panel's layouts as the engine takes them.

A request describes one as a mapping:

    result      the GeoPackage of a result
    outlines    optional: a file of entities as edited, which stand in for the result's
    renames     optional: the new names of entities, by their old ones
    only        optional: the entities to take, by their new names
    mends       optional: whether walkways that no longer fit are to be mended
    refixes     optional: whether fixed entities are to go where the plan now has them
"""

from __future__ import annotations

import secrets
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import pyogrio
from geopandas import GeoDataFrame, GeoSeries
from shapely.geometry.base import BaseGeometry

from blockplan._api.result import Result
from blockplan._model.brief import cut_down
from blockplan._model.layout import Study
from blockplan._model.stands import number_column
from blockplan._model.wording import listed
from blockplan._service import allocations
from blockplan._workflow.given import Given, score_given

Described = dict[str, Any]
Frames = dict[str, GeoDataFrame]
_BESIDE = ("walkways", "centre_lines", "doors", "added_land")
_UNMOVED = 1e-3  # share of an outline's length, since its unit may be the degree


class Layouts:
    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch

    def judged(self, study: Study, layout: Described) -> Study:
        frames = frames_of(layout)
        refixes = bool(layout.get("refixes"))
        if study.brief.site.plots:
            entities = allocations.on_todays_plots(frames["entities"], study, refixes=refixes)
            frames["entities"] = entities
            if not refixes:  # the plan is still the one that was searched
                study = replace(study, curve=allocations.recorded_curve(layout["result"]))
        elif refixes:
            frames["entities"] = _refixed(frames["entities"], study)
        return self._scored(study, frames, Path(layout["result"]).stem, bool(layout.get("mends")))

    def judged_by(self, study: Study, found: Result, label: str, earlier: Frames) -> Study:
        """A search holds the entities that it keeps to no rule, and the plan does. Any `earlier`
        walkways are mended, in place of those that the search laid."""
        frames = {name: one for name in _BESIDE if (one := found.layer(name)) is not None}
        frames |= earlier | {"entities": found.entities}
        scored = self._scored(study, frames, label, "walkways" in earlier)
        searched = found._study
        curve = searched.curve if searched.brief.start_plots == study.brief.start_plots else ()
        return replace(scored, search=searched.search, curve=curve).warned(*found.warnings)

    def side_by_side(self, study: Study, layouts: list[Described]) -> Study:
        """On the entities that all of them have."""
        brief, names = study.brief, [set(frames_of(one)["entities"]["name"]) for one in layouts]
        shared = {e.name for e in brief.entities if e.fixed} | set.intersection(*names)
        kept = [index for index, name in enumerate(brief.names) if name in shared]
        if left_out := sorted(set.union(*names) - {brief.names[index] for index in kept}):
            study = study.warned(
                f"The comparison is of the {len(kept)} entities that the programme and all these "
                f"results have, so its figures are not theirs. It leaves out {listed(left_out)}."
            )
        study = replace(study, brief=cut_down(brief, kept))
        each = [self.judged(study, one | {"only": study.brief.names}) for one in layouts]
        widest = max(each, key=lambda one: one.brief.site.boundary.area)  # with extend_site
        together = replace(
            widest, layouts=tuple(one.layouts[0] for one in each), siting=None, curve=()
        )
        return together.warned(*(warning for one in each for warning in one.warnings))

    def file_of(self, frames: Frames, label: str) -> Path:
        """Messages name it by `label`."""
        (folder := self._scratch / secrets.token_hex(4)).mkdir()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="pyogrio")  # a floor plan has no CRS
            for name, frame in frames.items():
                options = {"SPATIAL_INDEX": "NO"}
                pyogrio.write_dataframe(
                    frame, folder / f"{label}.gpkg", name, layer_options=options
                )
        return folder / f"{label}.gpkg"

    def _scored(self, study: Study, frames: Frames, label: str, mends: bool) -> Study:
        return score_given(study, Given(self.file_of(frames, label), label, mends_walkways=mends))


def shrinking(study: Study) -> Study:
    """Without the start's outlines that are larger than needed, which a search might well keep."""
    brief, start = study.brief, study.brief.start or ()
    shapes = (
        None if shape and not (e.fixed or e.outline) and shape.area > e.area else shape
        for e, shape in zip(brief.entities, start, strict=True)
    )
    return replace(study, brief=replace(brief, start=tuple(shapes)))


def frames_of(layout: Described) -> Frames:
    result, renames = layout["result"], layout.get("renames", {})
    present = set(pyogrio.list_layers(result)[:, 0])
    frames = {name: pyogrio.read_dataframe(result, name) for name in _BESIDE if name in present}
    frames["entities"] = _entities_of(result)
    if layout.get("outlines"):
        kept = allocations.COLUMNS if "plot" in frames["entities"] else ["name"]
        edited = pyogrio.read_dataframe(layout["outlines"], columns=kept)
        frames["entities"] = _with_numbers(edited, frames["entities"])
    for name in frames.keys() & {"entities", "doors"}:
        frame = frames[name].assign(name=[renames.get(old, old) for old in frames[name]["name"]])
        frames[name] = frame[frame["name"].isin(layout["only"])] if "only" in layout else frame
    return frames


def _refixed(entities: GeoDataFrame, study: Study) -> GeoDataFrame:
    fixed = {entity.name: entity.fixed for entity in study.brief.entities if entity.fixed}
    shapes = GeoSeries(list(fixed.values()), crs=study.brief.site.crs)
    shapes = shapes.to_crs(entities.crs) if shapes.crs else shapes
    others = entities[~entities["name"].isin(fixed)]
    names = {"name": [*fixed, *others["name"]]}
    moved = GeoDataFrame(names, geometry=[*shapes, *others.geometry], crs=entities.crs)
    return _with_numbers(moved, entities)


def _entities_of(result: str) -> GeoDataFrame:
    """With only their names, and any plots or stand numbers."""
    fields = list(pyogrio.read_info(result, "entities")["fields"])
    if fields[:2] == allocations.COLUMNS[:2]:  # a later `plot` is a column of the user's own
        return pyogrio.read_dataframe(result, "entities", columns=allocations.COLUMNS)
    own = number_column(fields)
    frame = pyogrio.read_dataframe(result, "entities", columns=["name", *filter(None, [own])])
    return frame.rename(columns={own: "number"})


def _with_numbers(now: GeoDataFrame, before: GeoDataFrame) -> GeoDataFrame:
    """A stand that was moved or reshaped loses its number, and so gets one for its new place."""
    if "number" not in before:
        return now
    shapes = before.geometry.to_crs(now.crs) if before.crs and now.crs else before.geometry
    earlier = dict(zip(before["name"], zip(before["number"], shapes, strict=True), strict=True))

    def kept(name: str, shape: BaseGeometry | None) -> str | None:
        number, was = earlier.get(name, (None, None))
        is_there = shape and was and shape.hausdorff_distance(was) <= _UNMOVED * was.length
        return number if is_there else None

    return now.assign(number=pd.Series(map(kept, now["name"], now.geometry), now.index, object))
