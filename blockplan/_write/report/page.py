"""Gathers the report's maps, charts and words, and fills the template with them."""

import base64
import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import metadata, resources
from typing import Any

import jinja2

from blockplan._model.day_words import visitor_figures
from blockplan._model.explanation import LIKE_FOR_LIKE, Explanation
from blockplan._model.layout import Layout, Study
from blockplan._model.stands import Number
from blockplan._model.walkways import NOT_AN_APPROVAL
from blockplan._model.wording import counted
from blockplan._write.index import by_name, numbers_of
from blockplan._write.move_words import about_the_gain
from blockplan._write.pictures import room_maps, small_maps
from blockplan._write.pictures.gain import draw_gain
from blockplan._write.pictures.marks import Drawing, Text
from blockplan._write.pictures.page import Page, Sheet
from blockplan._write.pictures.site_map import area_text, busiest_flow, layout_map, title_of
from blockplan._write.pictures.trade_off import draw_progress, draw_trade_off
from blockplan._write.plot_words import floor_name, plot_noun, plots_counted
from blockplan._write.report import repeat, svg
from blockplan._write.report.details import entity_details, plain_number
from blockplan._write.report.plot_tables import Table, plot_tables
from blockplan._write.report.verdict import is_like_for_like, reach_verdict
from blockplan._write.stand_fields import types_of
from blockplan._write.stand_words import about_stands

# In points; on A4 the larger prints at 83%. Both are square, so that their maps turn alike.
_MAP = Page(620, 620, is_slide=False)
_SMALL_MAP = Page(420, 420, is_slide=False)
_LEAST_TYPE, _COLUMN = 7, 1100  # pixels: of a stand number, and a little over the width of the page


@dataclass(frozen=True)
class _Exhibit:
    """One layout, as the page shows it."""

    title: str
    layout: Layout
    explanation: Explanation
    details: list[str]
    figures: dict[str, str]  # what visitors meet
    map: Drawing
    heat_map: Drawing
    footfall_map: Drawing | None  # in a building
    numbers: list[Number]  # of stands or rooms
    tables: list[Table]
    about_stands: list[str]
    types: tuple[list[str | None], list[str]]  # ordered and given

    @property
    def least_width(self) -> int:
        """In pixels, at which the map's stand numbers can be read. 0 if the page will do."""
        width = round(self.map.width * _LEAST_TYPE / (self.map.small_type or _LEAST_TYPE))
        return width if self.numbers and width > _COLUMN else 0


def render_report(study: Study, explanations: Mapping[str, Explanation]) -> str:
    """`explanations` holds each layout's by its label, the existing layout's too."""
    layouts = [*filter(None, [study.existing]), *study.layouts]
    reasons = [explanations[layout.label] for layout in layouts]
    site, pairs = study.brief.site, list(zip(layouts, reasons, strict=True))
    surfaces = {one: (one.circulation or reason).crowding for one, reason in pairs}
    levels = small_maps.crowding_levels(list(surfaces.values()))
    # All maps of one size share a sheet, and so their turn and scale.
    shapes = [shape for layout in layouts for shape in layout.shapes]
    large = Sheet(site, study.grid, _tall(_MAP, len(site.levels)), None, shapes)
    small = Sheet(site, study.grid, _tall(_SMALL_MAP, len(site.levels) / 2), None, shapes)
    busiest, sitings = busiest_flow(*layouts), {study.layouts[0]: study.siting}
    exhibits = [
        _Exhibit(
            title=_title(study, layout),
            layout=layout,
            explanation=reason,
            details=entity_details(study.brief, layout, reason),
            figures=visitor_figures(study.brief, layout),
            map=layout_map(study.brief, layout, large, busiest, siting=sitings.get(layout)),
            heat_map=small_maps.heat_map(study, layout, surfaces[layout], levels, small),
            footfall_map=small_maps.footfall_map(study, layout, small, busiest),
            numbers=numbers_of(site, layout),
            tables=plot_tables(study, layout),
            about_stands=list(about_stands(study.brief, layout)),
            types=types_of(study.brief, layout),
        )
        for layout, reason in pairs
    ]
    search = study.search
    progress = svg.chart_address(draw_progress(search)) if search and search.history else None
    return _fill(
        study=study,
        brief=study.brief,
        exhibits=exhibits,
        index=by_name(study.brief.names),
        visitor_headings=list(dict.fromkeys(name for one in exhibits for name in one.figures)),
        not_an_approval=NOT_AN_APPROVAL,
        verdict=reach_verdict(study, explanations),
        shape_caveat=None if is_like_for_like(reasons) else LIKE_FOR_LIKE,
        crowding_legend=small_maps.crowding_legend(levels, _MAP.width),
        plan_text=repeat.plan_text(study),
        site_file=repeat.site_file(study),
        **_trade_off(study, small),
        **_plots(study),
        progress_chart=progress,
    )


def _tall(page: Page, maps: float) -> Page:
    """With room for so many maps, one above another."""
    return replace(page, height=page.height * max(1, math.ceil(maps)))


def _plots(study: Study) -> dict[str, Any]:
    brief, site = study.brief, study.brief.site
    return {
        "plot_noun": plot_noun(brief),
        "plots_counted": plots_counted(brief),
        "floor_names": [floor_name(site, level) for level in range(len(site.levels))],
        "footfall_legend": room_maps.footfall_legend(_MAP.width),
        "gain_chart": svg.chart_address(draw_gain(study)) if study.curve[1:] else None,
        "gain_words": list(about_the_gain(study, study.layouts[0])),
    }


def _title(study: Study, layout: Layout) -> str:
    if layout is not study.existing:
        return title_of(layout)
    is_plain = layout.label.lower().split(".")[0] in ("existing", "existing layout")
    return "Existing layout" if is_plain else f"Existing layout ({layout.label})"


def _trade_off(study: Study, sheet: Sheet) -> dict[str, Any]:
    if not study.trade_off:
        return {}
    ends = dict.fromkeys([study.trade_off[0], study.trade_off[-1]])
    return {
        "trade_off_chart": svg.chart_address(draw_trade_off(study)),
        "trade_off_ends": [(end, small_maps.thumbnail(study, end, sheet)) for end in ends],
    }


def _fill(**content: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["text"] = lambda mark: isinstance(mark, Text)
    environment.filters.update(
        area=area_text,
        counted=counted,
        number=lambda value, places=0: f"{value:,.{places}f}".replace("-", "−"),
        path_data=svg.path_data,
        plain_number=plain_number,
    )
    # The page's security policy lets this one script run, and nothing else run or load.
    script = (resources.files(__package__) / "templates" / "details.js").read_text("utf-8")
    return environment.get_template("report.html").render(
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        version=metadata.version("blockplan"),
        **content,
    )
