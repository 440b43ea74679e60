"""The files that one command or call writes: checked before the work, and written all or none."""

from __future__ import annotations

import os
import sqlite3
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from pyogrio.errors import DataLayerError, DataSourceError

from blockplan._errors import OutputError
from blockplan._model.brief import Brief
from blockplan._model.layout import Study
from blockplan._write import atomic, formats, layers
from blockplan._write.export import Export
from blockplan._write.formats import Format
from blockplan._write.sheets.paper import SheetOptions

_DISK_ERRORS = (OSError, sqlite3.Error, DataSourceError, DataLayerError)


@dataclass(frozen=True, kw_only=True)
class Outputs:
    files: tuple[Path, ...] = ()
    plot: Path | None = None
    report: Path | None = None
    heat_map: Path | None = None
    rating_map: Path | None = None
    trade_off_plot: Path | None = None
    sheet: Path | None = None
    print_layers: Path | None = None  # the sheet, for the plugin to make a print layout of
    sheet_options: SheetOptions = SheetOptions()
    overwrite: bool = False
    warn: Callable[[list[str]], None] | None = None  # is given what `write` returns

    @property
    def paths(self) -> list[Path]:
        return [path for path, _ in self._jobs()]

    def check(self, brief_inputs: Iterable[Path] = (), brief: Brief | None = None) -> None:
        """Refuses what could not be written. With the brief, more of that is known."""
        inputs = (*map(Path, brief_inputs), *(brief.inputs if brief else ()))
        taken = set()
        for path, kind in self._jobs():
            for file in kind.files(path, brief):
                atomic.check_target(file, self.overwrite, inputs)
                # Most disks outside Linux ignore case.
                if (key := str(file.resolve()).casefold()) in taken:
                    raise OutputError(f"Two outputs would both be {file}. Rename one of them.")
                taken.add(key)
            _check_format(path, kind, brief)
        if self.rating_map and brief and not brief.plan.locate:
            raise OutputError(
                f"No entity is named for {self.rating_map}. Add --locate and its name."
            )
        if self.trade_off_plot and brief and not brief.plan.trade_off:
            raise OutputError(f"There is no trade-off for {self.trade_off_plot}. Add --trade-off.")

    def check_scale(self, study: Study) -> None:
        """Refuses a scale at which the site does not fit the paper."""
        if self.sheet:
            from blockplan._write.sheets.placing import place

            place(study, self.sheet_options)

    def write(self, export: Export) -> list[str]:
        """Returns what the user should know: what a format left out, renamed or put elsewhere."""
        brief, notes = export.study.brief, []
        self.check(brief=brief)
        export = replace(export, sheet_options=self.sheet_options)
        with atomic.Drafts(self.overwrite, brief.inputs) as drafts:
            for path, kind in self._jobs():
                notes += [f"{path}: {note}" for note in _write_draft(export, kind, path, drafts)]
        notes += self._general_notes(export)
        if self.warn:
            self.warn(notes)
        return notes

    def _jobs(self) -> list[tuple[Path, Format]]:
        wanted = [
            *((path, "a layout", formats.LAYOUTS) for path in self.files),
            (self.plot, "a plot", formats.PLOTS),
            (self.report, "a report", formats.REPORTS),
            (self.heat_map, "a heat map", formats.HEAT_MAPS),
            (self.rating_map, "a map of ratings", formats.RATING_MAPS),
            (self.trade_off_plot, "a plot", formats.TRADE_OFF_PLOTS),
            (self.sheet, "a sheet", formats.SHEETS),
            (self.print_layers, "a print layout", formats.PRINT_LAYERS),
        ]
        return [_job(path, what, known) for path, what, known in wanted if path is not None]

    def _general_notes(self, export: Export) -> Iterator[str]:
        study, kinds = export.study, [kind for _, kind in self._jobs()]
        renamed = [f"{old} is {new}" for old, new in layers.column_names(study.brief) if old != new]
        if renamed and any(kind.has_fields for kind in kinds):
            yield f"Some column names were taken, so in the output {', '.join(renamed)}."
        others = len(study.layouts) + len(study.trade_off) - 1
        is_kept = formats.LAYOUTS[".gpkg"] in kinds
        if others and not is_kept and any(kind.holds_one_layout for kind in kinds):
            yield f"Only the first of {others + 1} layouts was saved. A .gpkg file holds them all."


def _job(path: Path, what: str, known: dict[str, Format]) -> tuple[Path, Format]:
    if path.suffix.lower() not in known:
        raise OutputError(
            f"Cannot tell from its extension how to write {path}. For {what}, end the name in "
            f"one of: {', '.join(known)}."
        )
    kind, path = known[path.suffix.lower()], path.expanduser()
    # The files that go with it are written beside the file itself, not beside a link to it.
    is_linked = os.path.islink(path) and (kind.has_siblings or kind.sidecars)  # noqa: PTH114
    return path.resolve() if is_linked else path, kind


def _check_format(path: Path, kind: Format, brief: Brief | None) -> None:
    if kind.is_lon_lat and brief and brief.site.crs is None:
        raise OutputError(
            f"{path} must hold longitude and latitude, but the site has no CRS that places it on "
            "the earth. Write .gpkg, .shp or .dxf, or give the site its CRS."
        )
    try:
        if kind.check:
            kind.check(path, brief)
    except OSError as error:
        raise atomic.failure(path, error) from error


def _write_draft(export: Export, kind: Format, path: Path, drafts: atomic.Drafts) -> list[str]:
    try:
        with warnings.catch_warnings():
            # A floor plan rightly has no CRS, and the writers verify what GDAL warns of.
            warnings.filterwarnings("ignore", module="pyogrio")
            notes = kind.write(export, draft := drafts.draft(path), path)
        written = [path.with_name(file.name) for file in draft.parent.iterdir()]
        for leftover in kind.leftovers(path, written):
            drafts.remove(leftover)
    except _DISK_ERRORS as error:
        raise atomic.failure(path, error) from error
    if stale := kind.stale_siblings(path, written):
        notes.append(
            f"this layout has no {', '.join(file.name for file in stale)}. What lies beside it "
            "under such a name belongs to another layout: delete it, or `score` may read it too."
        )
    return notes
