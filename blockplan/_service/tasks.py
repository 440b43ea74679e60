"""What the panel can ask for."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from blockplan._api.check import check
from blockplan._api.result import Result
from blockplan._api.score import compare
from blockplan._model.layout import Study
from blockplan._model.plan import Plan, with_settings
from blockplan._service.new_plan import new_plan
from blockplan._workflow.assess import prepare
from blockplan._workflow.given import Given, score_given
from blockplan._workflow.solving import solve_study
from blockplan._write import layers
from blockplan._write.facts import layout_facts
from blockplan._write.outputs import Outputs

Request = dict[str, Any]


class Tasks:
    """A request's `plan` names copies of the layers, and its `homes` the layers themselves."""

    def __init__(self, tell: Callable[..., None], writing: threading.Lock) -> None:
        self._tell, self._writing = tell, writing
        self._last: tuple[Request, Study] | None = None

    def do(self, request: Request, should_stop: Callable[[], bool]) -> dict[str, Any]:
        task = request.pop("task")
        if task == "solve":
            return self._solve(request, should_stop)
        if task == "new_plan":
            with self._writing:
                return {"warnings": new_plan(**request)}
        others = {"check": self._check, "review": self._review, "compare": self._compare}
        return (others | {"write": self._write})[task](request)

    def _study(self, request: Request) -> Study:
        """A copy's name changes with its content, so equal plans need only one reading."""
        if self._last is None or self._last[0] != request["plan"]:
            study = prepare(with_settings(Plan(), request["plan"]))
            self._last = request["plan"], _at_home(study, request)
        return self._last[1]

    def _check(self, request: Request) -> dict[str, Any]:
        import esda  # noqa: F401  # slow to load, and better now than at the first edit

        return check(Plan(), **request["plan"]).to_dict()

    def _solve(self, request: Request, should_stop: Callable[[], bool]) -> dict[str, Any]:
        def show(study: Study, shapes: Sequence[BaseGeometry]) -> None:
            self._tell("layout", shapes=_wkt(study, shapes), attraction=[*study.brief.attraction])

        study = solve_study(
            self._study(request),
            progress=lambda progress: self._tell("progress", **vars(progress)),
            should_stop=should_stop,
            show=show,
        )
        options = [Result(study)] if len(study.layouts) == 1 else Result(study).alternatives
        for option, names in zip(options, request["files"], strict=False):
            file, heat_map, ratings = map(Path, names)
            rated = ratings if option._study.siting else None
            self._put(option, Outputs(files=(file,), heat_map=heat_map, rating_map=rated))
        return {"files": [names[0] for names in request["files"][: len(options)]]}

    def _scored(self, study: Study, layout: str) -> Result:
        return Result(score_given(study, Given(layout)))

    def _review(self, request: Request) -> dict[str, Any]:
        """The walkways take longest, so all else is told first."""
        study = self._study(request)
        if study.brief.has_walkways:
            site = replace(study.brief.site, entrances=())
            bare = replace(study, brief=replace(study.brief, site=site, gate_ties=()))
            quick = self._scored(bare, request["layout"])
            self._tell("scores", facts=layout_facts(quick._export, quick._layout))
        result = self._scored(study, request["layout"])
        paving = [result._layout.network.paving] if result._layout.network else []
        return {
            "facts": layout_facts(result._export, result._layout),
            "walkways": _wkt(study, paving),
        }

    def _write(self, request: Request) -> dict[str, Any]:
        report, plot, heat_map = (name and Path(name) for name in request.get("beside", [None] * 3))
        outputs = Outputs(
            files=(Path(request["file"]),),
            report=report,
            plot=plot,
            heat_map=heat_map,
            overwrite=True,
        )
        return {"notes": self._put(self._scored(self._study(request), request["layout"]), outputs)}

    def _compare(self, request: Request) -> dict[str, Any]:
        study = compare(Plan(), *request["layouts"], **request["plan"])._study
        outputs = Outputs(report=Path(request["file"]), overwrite=True)
        return {"notes": self._put(Result(_at_home(study, request)), outputs)}

    def _put(self, result: Result, outputs: Outputs) -> list[str]:
        with self._writing:
            return outputs.write(result._export)


def _at_home(study: Study, request: Request) -> Study:
    """So that a result records where its plan is kept, and not the passing copies."""
    brief, homes = study.brief, request["homes"]
    files = (Path(home.partition("|layer=")[0]) for home in homes.values())
    brief = replace(brief, plan=replace(brief.plan, **homes), inputs=(*brief.inputs, *files))
    return replace(study, brief=brief)


def _wkt(study: Study, shapes: Sequence[BaseGeometry]) -> list[str]:
    site = study.brief.site
    return list(shapely.to_wkt(layers.in_site_crs(layers.layer(site, shapes), site).geometry, 9))
