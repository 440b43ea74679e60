"""What `solve`, `score` and `compare` return."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, cached_property, partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from blockplan._errors import InputError
from blockplan._model.layout import Layout, Scores, Study
from blockplan._score.explain import explain
from blockplan._write import layers
from blockplan._write.export import Export
from blockplan._write.facts import study_facts
from blockplan._write.outputs import Outputs
from blockplan._write.sheets.paper import SheetOptions
from blockplan._write.summary import summarise

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Result:
    """A layout with its scores, and any alternatives to it.

    Results come from `solve`, `score` and `compare`. Layers are in the site's own CRS and units;
    their fields, which docs/outputs.md lists, are in ground metres.
    """

    def __init__(self, study: Study) -> None:
        self._study = study
        self._layout = study.layouts[0]

    def __repr__(self) -> str:
        return (
            f"<Result {self.label!r}: {'valid' if self.valid else 'not valid'}, "
            f"fitness {self.scores.fitness:.2f}, peak crowding {self.scores.peak_crowding:.2f}>"
        )

    def __reduce__(self) -> tuple[type[Result], tuple[Study]]:
        return Result, (self._study,)  # the cache of explanations cannot be pickled

    @property
    def label(self) -> str:
        """The layout's name in summaries and reports."""
        return self._layout.label

    @property
    def scores(self) -> Scores:
        """Fitness, Moran's I, shape, adjacency and peak crowding, unweighted."""
        return self._layout.scores

    @property
    def valid(self) -> bool:
        """Whether the layout keeps every hard rule."""
        return not self.faults

    @property
    def faults(self) -> tuple[str, ...]:
        """The hard rules that the layout breaks, a sentence each."""
        return self._layout.faults

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was repaired, assumed or left out on the way."""
        return self._study.warnings

    @property
    def entities(self) -> GeoDataFrame:
        """A polygon an entity, in the programme's order. Each use gives a new copy."""
        return self._in_site_crs(layers.entities(self._export, self._layout))

    @property
    def wishes(self) -> GeoDataFrame:
        """A line for each listed adjacency wish, with its distance and whether it is met."""
        return self._in_site_crs(layers.wishes(self._export))

    @property
    def walkways(self) -> GeoDataFrame | None:
        """The paving as polygons, or None if the plan asks for no walkways."""
        return self._network_layer("walkways")

    @property
    def centre_lines(self) -> GeoDataFrame | None:
        """The walkways' centre lines with their flow, or None."""
        return self._network_layer("centre_lines")

    @property
    def doors(self) -> GeoDataFrame | None:
        """Where each entity meets its walkway, or None."""
        return self._network_layer("doors")

    def layer(self, name: str) -> GeoDataFrame | None:
        """Any layer of this layout by its name in the GeoPackage, such as `queues`, `route` or
        `lands`. None if it has no such layer."""
        frame = layers.drawing_layers(self._export).get(name)
        return None if frame is None else self._in_site_crs(frame)

    @cached_property
    def alternatives(self) -> tuple[Result, ...]:
        """Every option on its own, this one first. From `compare`, the layouts as given."""
        return tuple(map(self._alone, self._study.layouts))

    @cached_property
    def trade_off(self) -> tuple[Result, ...]:
        """The Pareto set of crowding against adjacency, the least crowded first."""
        return tuple(map(self._alone, self._study.trade_off))

    def summary(self) -> str:
        """A few lines in plain words, as the command line prints them."""
        return summarise(self._export)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return study_facts(self._export)

    def plot(self, ax: Axes | None = None) -> Figure:
        """Draws the layout on its site, in a new figure or on the given axes."""
        from blockplan._write.pictures.site_map import draw_layout

        return draw_layout(self._study, self._layout, ax)

    def plot_trade_off(self) -> Figure:
        """Draws crowding against adjacency. It needs a `solve` with `trade_off=True`."""
        from blockplan._write.pictures.trade_off import draw_trade_off

        if not self._study.trade_off:
            raise InputError("This result has no trade-off to plot. Solve with trade_off=True.")
        return draw_trade_off(self._study)

    def to_file(self, path: str | PathLike[str], overwrite: bool = False) -> list[str]:
        """Writes the file, whole or not at all, in the format that its extension names.

        Layers: .gpkg, .shp, .geojson, .kml, .kmz, .dxf. The grid: .tif. The schedule of areas:
        .csv, .xlsx. A map: .png, .svg, .pdf. The report: .html. Returns a sentence for each thing
        that the format left out, renamed or put in another file. Raises `OutputError`.
        """
        return Outputs(files=(Path(path),), overwrite=overwrite).write(self._export)

    def to_sheet(
        self,
        path: str | PathLike[str],
        overwrite: bool = False,
        *,
        paper: str | None = None,
        scale: int | str | None = None,
        title: str | None = None,
    ) -> list[str]:
        """Writes a drawing to scale as a PDF, with a sheet for each alternative.

        `scale` is 500 or "1:500", and by default the largest round one that fits the paper. Returns
        a sentence for each thing that the sheet could not show. Raises `OutputError`.
        """
        options = SheetOptions.of(paper, scale, title)
        outputs = Outputs(sheet=Path(path), sheet_options=options, overwrite=overwrite)
        return outputs.write(self._export)

    def to_heat_map(self, path: str | PathLike[str], overwrite: bool = False) -> None:
        """Writes the crowding surface as a GeoTIFF. Raises `OutputError`."""
        Outputs(heat_map=Path(path), overwrite=overwrite).write(self._export)

    def to_rating_map(self, path: str | PathLike[str], overwrite: bool = False) -> None:
        """With `locate`, writes how good each place would be as a GeoTIFF. Raises `OutputError`."""
        Outputs(rating_map=Path(path), overwrite=overwrite).write(self._export)

    @cached_property
    def _export(self) -> Export:
        return Export(self._study, cache(partial(explain, self._study)))

    def _alone(self, layout: Layout) -> Result:
        return Result(replace(self._study, layouts=(layout,), trade_off=()))

    def _network_layer(self, name: str) -> GeoDataFrame | None:
        frame = layers.network_layers(self._study, self._layout).get(name)
        return None if frame is None else self._in_site_crs(frame)

    def _in_site_crs(self, frame: GeoDataFrame) -> GeoDataFrame:
        return layers.in_site_crs(frame, self._study.brief.site)
