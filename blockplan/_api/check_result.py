"""What `check` found, as figures, words, a picture and a layer."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from blockplan._errors import InputError, OutputError
from blockplan._model.allocation import Shortage
from blockplan._model.brief import Brief
from blockplan._model.grid import Grid
from blockplan._model.land import blocks_wanted, free_land
from blockplan._model.masks import piece_sizes
from blockplan._model.wording import by_cause, counted
from blockplan._read.log import Log
from blockplan._read.maps.crs import centre_in_degrees, crs_name
from blockplan._write import atomic, grid_layer
from blockplan._write.facts import grid_facts
from blockplan._write.plot_facts import standing_facts
from blockplan._write.plot_words import about_what_stands

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".gpkg", ".png", ".svg", ".pdf")


class CheckResult:
    """The problems and warnings of a plan, and the measures of its land. It comes from `check`."""

    def __init__(
        self,
        log: Log,
        brief: Brief | None = None,
        grid: Grid | None = None,
        better_size: tuple[float, str] | None = None,
        shortages: Sequence[Shortage] = (),
    ) -> None:
        self._shortages = shortages
        self._log, self._brief, self._grid, self._better_size = log, brief, grid, better_size

    def __repr__(self) -> str:
        counts = counted(len(self.problems), "problem"), counted(len(self.warnings), "warning")
        return f"<CheckResult: {', '.join(counts)}>"

    @property
    def problems(self) -> tuple[str, ...]:
        """What stops the plan from being solved, a message each."""
        return tuple(by_cause(self._log.problems))

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was repaired, assumed or left out."""
        return tuple(by_cause(self._log.warnings))

    @property
    def ok(self) -> bool:
        """Whether no problem was found."""
        return not self.problems

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints. A part that a problem kept from being measured is None."""
        brief, grid = self._brief, self._grid
        return {
            "ok": self.ok,
            "problems": list(self.problems),
            "warnings": list(self.warnings),
            "site": brief and _site_facts(brief),
            "grid": brief and grid and _grid_facts(brief, grid),
            "programme": _programme_facts(brief, grid) if brief and brief.entities else None,
            "better_cell_size": self._better_size and self._better_size[0],
            **(standing_facts(brief, self._shortages) if brief else {}),
        }

    def summary(self) -> str:
        """The figures and the problems in plain words."""
        problems = [f"- {problem}" for problem in self.problems]
        return "\n".join([*self._figures(), self._verdict(), *problems])

    def plot(self) -> Figure:
        """Draws the block grid on the site or, with `plots`, the plots as they were read."""
        from blockplan._write.pictures.grid_map import draw_grid
        from blockplan._write.pictures.plot_map import draw_plots

        brief, grid = self._gridded()
        return (draw_plots if brief.site.plots else draw_grid)(brief, grid)

    def to_file(self, path: str | PathLike[str], overwrite: bool = False) -> None:
        """Writes the grid as polygons (.gpkg) or as a picture (.png, .svg, .pdf)."""
        self._write([Path(path)], overwrite)

    def _write(self, paths: list[Path], overwrite: bool) -> None:
        brief, grid = self._gridded()
        for path in paths:
            if path.suffix.lower() not in _SUFFIXES:
                remedy = "Use .gpkg, .png, .svg or .pdf."
                raise OutputError(f"Cannot write the grid as {path}. {remedy}")
            atomic.check_target(path, overwrite, brief.inputs)
            grid_layer.refuse_other_layers(path)
        with atomic.Drafts(overwrite, brief.inputs) as drafts:
            for path in paths:
                try:
                    if path.suffix.lower() == ".gpkg":
                        grid_layer.write(brief, grid, drafts.draft(path))
                    else:
                        self.plot().savefig(drafts.draft(path), format=path.suffix[1:], dpi=200)
                except grid_layer.DISK_ERRORS as error:
                    raise atomic.failure(path, error) from error

    def _gridded(self) -> tuple[Brief, Grid]:
        if self._brief is None or self._grid is None:
            raise InputError(f"There is no grid to show. {self.problems[0]}")
        return self._brief, self._grid

    def _verdict(self) -> str:
        count = "No problems" if self.ok else counted(len(self.problems), "problem")
        return f"{count} found."

    def _figures(self) -> list[str]:
        if self._brief and self._brief.site.plots:
            rows = {"Site": f"{_area(self._brief.site.boundary.area)}, {_location(self._brief)}"}
            rows |= about_what_stands(self._brief)
        else:
            rows = self._about_the_land()
        return [f"{heading:<16}{text}" for heading, text in rows.items()]

    def _about_the_land(self) -> dict[str, str]:
        facts, rows = self.to_dict(), {}
        if (site := facts["site"]) and self._brief:
            rows["Site"] = f"{_area(site['area'])}, {_location(self._brief)}"
            rows["Water"] = _area(site["water"])
            rows["Land"] = _area(site["land"])
            rows["Free to build"] = _area(site["free"])
        if (grid := facts["grid"]) and self._grid:
            chosen = " (chosen)" if self._grid.is_size_chosen else ""
            rows["Grid"] = f"{grid['width']} by {grid['height']} blocks of {grid['cell_size']:g} m"
            rows["Grid"] += f"{chosen}, turned by {grid['angle']:.1f}°"
            rows["Usable"] = f"{_area(grid['usable_area'])} in {grid['usable_blocks']:,} blocks; "
            rows["Usable"] += f"{grid['land_lost']:.1%} of the free land is lost to part blocks"
            rows["Pieces of land"] = _pieces(grid["pieces"])
        if programme := facts["programme"]:
            rows["Programme"] = f"{programme['entities']} entities, {programme['fixed']} fixed; "
            rows["Programme"] += f"{_area(programme['area'])} to place"
            if programme["share"] is not None:
                rows["Programme"] += f", {programme['share']:.0%} of the usable blocks"
        if self._better_size:
            rows["Better size"] = f"cell_size = {self._better_size[0]:g} {self._better_size[1]}"
        return rows


def _site_facts(brief: Brief) -> dict[str, float]:
    area, land = brief.site.boundary.area, brief.site.land.area
    return {"area": area, "water": max(0.0, area - land), "land": land, "free": free_land(brief)}


def _grid_facts(brief: Brief, grid: Grid) -> dict[str, Any]:
    block, usable = grid.cell_size**2, int(grid.usable.sum())
    return {
        **grid_facts(brief, grid),
        "crs": brief.site.crs and brief.site.crs.to_string(),
        "usable_blocks": usable,
        "usable_area": usable * block,
        "pieces": (piece_sizes(grid.usable) * block).tolist(),
    }


def _programme_facts(brief: Brief, grid: Grid | None) -> dict[str, Any]:
    usable = int(grid.usable.sum()) if grid else 0
    return {
        "entities": len(brief.entities),
        "fixed": len(brief.entities) - len(brief.movable),
        "area": sum(entity.area for entity in brief.movable),
        "share": blocks_wanted(brief, grid.cell_size) / usable if grid and usable else None,
    }


def _area(square_metres: float) -> str:
    return f"{square_metres:,.0f} m²"


def _location(brief: Brief) -> str:
    """Says where on earth the site is, so that the user can notice swapped axes."""
    site = brief.site
    if site.crs is None:
        return "a floor plan with no CRS"
    east, north = centre_in_degrees(site.boundary.bounds, site.crs)
    place = f"{abs(north):.4f}° {'NS'[north < 0]}, {abs(east):.4f}° {'EW'[east < 0]}"
    return f"at {place}, measured in {crs_name(site.crs)}"


def _pieces(areas: list[float]) -> str:
    if len(areas) < 2:
        return str(len(areas))
    rest = f" and {len(areas) - 4} smaller" if len(areas) > 4 else ""
    return f"{len(areas)}: {', '.join(map(_area, areas[:4]))}{rest}"
