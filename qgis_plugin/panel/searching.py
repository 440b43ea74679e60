"""The searches: a fresh layout, a better one, and a place for what is new or resized."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from ..engine.client import STAGES
from ..engine.session import Event
from .desk import Desk, Part
from .storage.plan_copy import PlanCopy
from .storage.version import Version, files_of, new_file
from .widgets import questions
from .work import Work

_MOST_OF_A_TRADE_OFF = 50  # more than its sweep ever gives
_MOVE_NONE, _MOVE_ALL = "Fit in, and move no other", "Move the others too"
_ONE_LAYOUT = {"alternatives": 1, "trade_off": False}


class Searching(Part):
    def __init__(self, desk: Desk, work: Work) -> None:
        super().__init__(desk, work)
        self.on_click(desk.view.lay_out, self._lay_out)
        self.on_click(desk.view.stop, desk.engine.stop_search)
        self.on_click(desk.view.results.improve, self._improve_or_fit_in)
        self.on_click(desk.view.results.fit_in, self._fit_in)

    def improve(self, also_kept: Iterable[str] = ()) -> None:
        self._search(_ONE_LAYOUT, self._start(), {*self.work.locked(), *also_kept})

    def _improve_or_fit_in(self) -> None:
        answer: str | None = _MOVE_ALL
        if names := self.work.newcomers():
            question = f"Not yet in this result: {', '.join(names)}."
            answer = questions.choose(self.desk.view, question, [_MOVE_NONE, _MOVE_ALL])
        if answer is not None:
            self.improve() if answer == _MOVE_ALL else self._fit_in()

    def _lay_out(self) -> None:
        """Each press tries another seed, so that it gives another layout."""
        values, locked = self.work.plan.values, self.work.locked()
        earlier = values.get("searches", 0)
        seed = (1 if values.get("seed") is None else values["seed"]) + earlier
        start = self._start(only=[*locked, *self._kept_by_the_plan()]) if locked else None
        self._search({"seed": seed}, start, locked)
        self.work.plan.note("searches", earlier + 1)

    def _fit_in(self) -> None:
        start, resized = self._start(mends=True), self.work.resized()
        self._search(_ONE_LAYOUT, start, set(self.work.placed().values()) - set(resized))

    def _start(self, **details: Any) -> dict[str, Any] | None:
        self.work.save_edits()
        if (state := self.work.shelf.state) is None:
            return None
        layout = self.work.shelf.described(state.version, for_today=True)
        return {**layout, "outlines": state.outlines, "mends": False, **details}

    def _kept_by_the_plan(self) -> set[str]:
        return set(self.work.plan.values.get("keep") or ()) & set(self.work.placed().values())

    def _search(self, own: dict[str, Any], start: Any, keep: Iterable[str]) -> None:
        plan, view = self.work.plan_to_use(), self.desk.view
        plan = plan._replace(settings={**plan.settings, **own})
        most = plan.settings.get("alternatives", 1)
        most += _MOST_OF_A_TRADE_OFF if plan.settings.get("trade_off") else 0
        files = [new_file(self.desk.scratch, name) for name in self.work.shelf.new_names(most)]
        view.progress.setValue(0)
        view.say("Reading the plan…")
        view.show_state(has_plan=True, is_searching=True)
        self.desk.engine.ask(
            "solve",
            self.desk.telling_faults(partial(self._hear, plan, files)),
            files=[list(map(str, files_of(file))) for file in files],
            start=start,
            keep=sorted({*keep, *self._kept_by_the_plan()}),
            **self.work.plan.request(plan),
        )

    def _hear(self, plan: PlanCopy, files: list[Path], event: Event) -> None:
        view, kind, sketches = self.desk.view, event["event"], self.desk.sketches
        if self.is_closed:
            return
        if kind == "progress":
            view.progress.setValue(round(100 * event["fraction"]))
            view.say(f"{STAGES[event['stage']]}…")
        elif kind == "layout":
            self.work.board.set_visible(False)
            sketches.clear("faults")
            sketches.draw_layout(event, self.work.plan.layer("site"), self.work.floors.hidden())
        else:
            view.show_state(has_plan=True, is_searching=False)
            view.say(self.desk.tidy(event.get("message", "")))
            sketches.clear()
            self.work.board.set_visible(True)
            self.work.save_edits()
            if kind == "error":
                self.work.shelf.changed.emit()
                return
            found = {file.stem: Version.of_new(file, plan) for file in files[: event["count"]]}
            self.work.shelf.add(found)
            self.work.plan.stop_editing()  # or the next click on the map would add a gate
            self.desk.iface.setActiveLayer(self.work.board.layer("entities"))
            view.tabs.setCurrentWidget(view.results)
            if faulty := [name for name, version in found.items() if version.facts["faults"]]:
                view.say(f"{', '.join(faulty)} breaks rules, where entities had to stay in place.")
