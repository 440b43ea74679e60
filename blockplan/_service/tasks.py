"""What the panel can ask for."""

from __future__ import annotations

import tempfile
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._api.check import check
from blockplan._api.result import Result
from blockplan._errors import InputError
from blockplan._model.layout import Study
from blockplan._model.plan import Plan, with_settings
from blockplan._read.log import Log
from blockplan._service import allocations, sheet_rows
from blockplan._service.layouts import Layouts, frames_of, shrinking
from blockplan._service.new_plan import new_plan, take
from blockplan._service.one_floor import one_floor
from blockplan._workflow.assess import prepare
from blockplan._workflow.solving import solve_study
from blockplan._write import layers
from blockplan._write.outputs import Outputs
from blockplan._write.sheets.paper import SheetOptions

Request = dict[str, Any]
Answer = dict[str, Any]


class Tasks:
    """A request's `plan` names copies of the layers, and its `homes` the layers themselves. A
    result's `files` are its GeoPackage, its heat map and its map of ratings."""

    def __init__(self, tell: Callable[..., None], writing: threading.Lock) -> None:
        self._tell, self._writing = tell, writing
        self._last: tuple[Request, Study] | None = None

    def do(self, request: Request, should_stop: Callable[[], bool]) -> Answer:
        task = getattr(self, f"_do_{request.pop('task')}")
        request.pop("is_stopped", None)
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            self._layouts, self._should_stop = Layouts(Path(scratch)), should_stop
            return dict(task(request))

    def _do_new_plan(self, request: Request) -> Answer:
        with self._writing:
            return {"warnings": new_plan(**request)}

    def _do_take(self, request: Request) -> Answer:
        plan = with_settings(Plan(), request["plan"])
        return {"warnings": take(plan, request["role"], Path(request["file"]))}

    def _do_survey(self, request: Request) -> Answer:
        return sheet_rows.survey(**request)

    def _do_rows(self, request: Request) -> Answer:
        log, meanings = Log(), request["meanings"]
        if "cells" in request:
            table = sheet_rows.pasted_table(request["headings"], request["cells"])
        else:
            table = sheet_rows.open_table(request["source"], log)
        rows = sheet_rows.read_rows(table, meanings, log)
        return sheet_rows.as_answer(rows) | {"warnings": log.problems + log.warnings}

    def _do_check(self, request: Request) -> Answer:
        import esda  # noqa: F401  # slow to load, and better now than at the first edit

        return check(Plan(), **request["plan"]).to_dict()

    def _do_solve(self, request: Request) -> Answer:
        """A `start` is a layout, and `keep` those of its entities that stay."""
        study = searched = self._study(request)
        earlier = frames_of(request["start"]) if request.get("start") else {}
        if earlier and study.brief.site.plots:
            entities = allocations.on_todays_plots(earlier["entities"], study, refixes=False)
            if len(entities):
                start = self._layouts.file_of({"entities": entities}, "The start")
                searched = allocations.going_on_from(study, start, request["keep"])
        elif earlier:
            start = self._layouts.file_of({"entities": earlier["entities"]}, "The start")
            grid = {"cell_size": study.grid.cell_size, "angle": study.grid.angle}
            settings = request["plan"] | grid | {"start": start, "keep": request["keep"]}
            searched = prepare(with_settings(Plan(), settings))
            searched = shrinking(searched) if request["start"].get("mends") else searched

        def show(study: Study, shapes: Sequence[BaseGeometry]) -> None:
            drawn = {"shapes": _wkt(study, shapes), "levels": _levels(study, shapes)}
            self._tell("layout", attraction=[*study.brief.attraction], **drawn)

        found = Result(
            solve_study(
                searched,
                progress=lambda progress: self._tell("progress", **vars(progress)),
                should_stop=self._should_stop,
                show=show,
            )
        )
        options = list(zip((*found.alternatives, *found.trade_off), request["files"], strict=False))
        mended = earlier if earlier and request["start"].get("mends") else {}
        for number, (option, files) in enumerate(options):
            own = replace(option._study, siting=None) if number else option._study
            if earlier:
                own = self._layouts.judged_by(study, option, Path(files[0]).stem, mended)
            self._put_result(Result(own), files)
        return {"count": len(options)}

    def _do_review(self, request: Request) -> Answer:
        """Judges a `layout` and writes it whole. The walkways take longest, so all else is told
        first. Any `original` is the same before its edits, to set beside it."""
        study, before = self._study(request), None
        if study.brief.has_walkways:
            site = replace(study.brief.site, entrances=())
            plan = replace(study.brief.plan, locate=None)
            bare = replace(study, brief=replace(study.brief, plan=plan, site=site, gate_ties=()))
            quick = self._layouts.judged(bare, request["layout"])
            self._tell("scores", facts=Result(quick).to_dict())
        result = Result(self._layouts.judged(study, request["layout"]))
        self._tell("figures", facts=result.to_dict())
        self._put_result(result, request["files"])
        if request.get("original"):
            with suppress(InputError):  # it may have none of today's entities
                before = Result(self._layouts.judged(study, request["original"])).to_dict()
        return {"before": before}

    def _do_write(self, request: Request) -> Answer:
        report, plot, heat_map = (name and Path(name) for name in request.get("beside", [None] * 3))
        file = Path(request["file"])
        outputs = Outputs(files=(file,), report=report, plot=plot, heat_map=heat_map)
        return self._hand_on(self._layouts.judged(self._study(request), request["layout"]), outputs)

    def _do_sheet(self, request: Request) -> Answer:
        """A PDF, or the GeoPackage on which the plugin builds a print layout, of any `floor`."""
        file = Path(request["file"])
        options = SheetOptions.of(request["paper"], request["scale"], request["title"])
        kind: Any = {"sheet" if file.suffix.lower() == ".pdf" else "print_layers": file}
        study = self._layouts.judged(self._study(request), request["layout"])
        drawn = one_floor(study, request["floor"]) if request.get("floor") else None
        return self._hand_on(study, Outputs(**kind, sheet_options=options), drawn)

    def _do_compare(self, request: Request) -> Answer:
        study = self._layouts.side_by_side(self._study(request), request["layouts"])
        return self._hand_on(study, Outputs(report=Path(request["file"])))

    def _study(self, request: Request) -> Study:
        """A copy's name changes with its content, so equal plans need only one reading."""
        if self._last is None or self._last[0] != request["plan"]:
            study = prepare(with_settings(Plan(), request["plan"]))
            self._last = request["plan"], _at_home(study, request)
        return self._last[1]

    def _put_result(self, result: Result, files: list[str]) -> None:
        file, heat_map, ratings = map(Path, files)
        rated = ratings if result._study.siting else None
        with self._writing:
            Outputs(files=(file,), heat_map=heat_map, rating_map=rated).write(result._export)

    def _hand_on(self, study: Study, outputs: Outputs, part: Study | None = None) -> Answer:
        """The figures are of the whole, even if only a `part` of it is written."""
        result = Result(study)
        with self._writing:
            notes = replace(outputs, overwrite=True).write(
                (Result(part) if part else result)._export
            )
        return {"notes": notes, "facts": result.to_dict()}


def _at_home(study: Study, request: Request) -> Study:
    """So that a result records where its plan is kept, and not the passing copies."""
    brief, homes = study.brief, request["homes"]
    files = (Path(home.partition("|layer=")[0]) for home in homes.values())
    brief = replace(brief, plan=replace(brief.plan, **homes), inputs=(*brief.inputs, *files))
    return replace(study, brief=brief)


def _levels(study: Study, shapes: Sequence[BaseGeometry]) -> list[str | None]:
    """The shapes are the plots' own. Equal ones may lie on several floors, so identity tells."""
    site = study.brief.site
    levels = {id(plot.shape): site.levels[plot.level] for plot in site.plots}
    return [levels.get(id(shape)) for shape in shapes]


def _wkt(study: Study, shapes: Sequence[BaseGeometry]) -> list[str]:
    site = study.brief.site
    return list(shapely.to_wkt(layers.in_site_crs(layers.layer(site, shapes), site).geometry, 9))
