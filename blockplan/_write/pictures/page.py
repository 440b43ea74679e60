"""Shares a page among a heading, a map, its legend and its key."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from shapely.affinity import rotate
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Site
from blockplan._model.grid import Grid
from blockplan._write.pictures import legend, palette
from blockplan._write.pictures.floors import spread_out
from blockplan._write.pictures.lettering import paragraph
from blockplan._write.pictures.marks import Drawing, Mark, in_columns, in_rows, stacked
from blockplan._write.pictures.overlays import Overlay
from blockplan._write.pictures.view import (
    PADDING,
    Frame,
    View,
    choose_turn,
    extent_of,
    fit_view,
    squaring_turn,
    true_north,
)

_GAP = 12.0
_MAP_WIDTH, _AROUND_MAP = 740.0, 125.0  # points: beside a legend, and above and below the map
_FULL_WIDTH = 940.0  # points: tall enough by this, a page has its legend below the map
_MOST_STANDS, _MOST_ROOMS = 400, 80  # on a slide
_UPRIGHT = 0.7  # width over height, of the page that many rooms on several floors aim at
_LEAST_MAP = 0.55  # the share of a slide's width or height that stays with the map


@dataclass(frozen=True)
class Page:
    width: float
    height: float  # grows if a long key needs it
    is_slide: bool = True  # else part of a document: no margin, and only as high as its map

    @property
    def margin(self) -> float:
        return 18.0 if self.is_slide else 0.0


SLIDE = Page(960, 540)


def page_to_number(site: Site, grid: Grid, count: int) -> Page:
    """A slide or, for many stands or rooms, a page as tall as lets the map fill its width."""
    if count <= (_MOST_ROOMS if site.building else _MOST_STANDS):
        return SLIDE
    turn = squaring_turn(grid)
    extent = spread_out(site, site.boundary, turn, _UPRIGHT).extent
    west, south, east, north = rotate(extent, -turn).bounds
    sides = [north - south, east - west]
    high, wide = sides if site.levels[1:] else sorted(sides)  # one floor may be laid on its side
    height = _AROUND_MAP + (_FULL_WIDTH if site.building else _MAP_WIDTH) * high / wide
    return Page(SLIDE.width, max(SLIDE.height, height))


class Arrangement(NamedTuple):
    view: View
    surround: Drawing  # the whole page, but for the map


class Sheet:
    """A page for one map of a site."""

    def __init__(
        self,
        site: Site,
        grid: Grid,
        page: Page,
        heading: Drawing | None = None,
        others: Sequence[BaseGeometry] = (),
    ) -> None:
        self.page, self.heading = page, heading or Drawing(0, 0)
        self.north = true_north(site)
        extent, self.turn = extent_of(site, others), squaring_turn(grid)
        if not site.levels[1:]:  # several floors fill the page by their rows instead
            self.turn = choose_turn(extent, grid, (0, 0, page.width, page.height))
        self.extent, self.shifts = spread_out(site, extent, self.turn, page.width / page.height)
        self.rough_view = self._view(self._room())  # to learn what the legend must explain

    def arrange(self, layers: Sequence[Overlay], key: Sequence[Drawing] = ()) -> Arrangement:
        """Puts the legend and the key beside the map or below it: wherever the map is larger."""
        entries = sorted((e for layer in layers for e in layer.legend), key=lambda e: -e.height)
        ways = [self._below, self._beside] if self.page.is_slide else [self._below]
        # The scale bar's room is the same at any scale, but its length waits for the view.
        trials = [(way, way(entries, key, self.rough_view)) for way in ways]
        way, best = max(trials, key=lambda t: (-t[1].surround.height, t[1].view.scale))
        return way(entries, key, best.view)

    def bare_view(self) -> View:
        """For a map that has its page to itself."""
        return self._view((0, 0, self.page.width, self._map_height()))

    def _map_height(self) -> float:
        _, south, _, north = rotate(self.extent, -self.turn).bounds
        return (north - south) * self.rough_view.scale + 2 * PADDING

    def _beside(self, entries: list[Drawing], key: Sequence[Drawing], view: View) -> Arrangement:
        left, top, right, bottom = self._room()
        panel = in_columns([*entries, self._bearings(view), *key], bottom - top, _GAP)
        if panel.width > (1 - _LEAST_MAP) * self.page.width:
            return self._below(entries, key, view)
        frame = (left, top, right - panel.width - 1.5 * _GAP, bottom)
        return self._finish(frame, panel.at(right - panel.width, top), self.page.height)

    def _below(self, entries: list[Drawing], key: Sequence[Drawing], view: View) -> Arrangement:
        left, top, right, bottom = self._room()
        items = [*entries, self._bearings(view)]
        tallest = max(item.height for item in items)
        strips = [in_columns(items, tallest, 1.5 * _GAP)]
        if strips[0].width > right - left:
            tall = [item for item in items if item.height == tallest]
            short = [item for item in items if item.height < tallest]
            strips = [in_rows(tall, right - left, 2 * _GAP), in_rows(short, right - left, _GAP)]
        panel = stacked([*strips, _shallow_columns(key, right - left)])
        foot = bottom - panel.height - _GAP
        if not self.page.is_slide or foot - top < _LEAST_MAP * self.page.height:
            foot = top + self._map_height()  # the page is cut to fit, or must grow anyway
        height = round(foot + _GAP + panel.height + self.page.margin, 6)
        return self._finish((left, top, right, foot), panel.at(left, foot + _GAP), height)

    def _room(self) -> Frame:
        page = self.page
        top = page.margin + self.heading.height
        return page.margin, top, page.width - page.margin, page.height - page.margin

    def _view(self, frame: Frame) -> View:
        return replace(fit_view(self.extent, self.turn, frame), shifts=self.shifts)

    def _bearings(self, view: View) -> Drawing:
        north = None if self.north is None else self.north + self.turn
        return legend.scale_and_north(view.scale, north)

    def _finish(self, frame: Frame, panel: list[Mark], height: float) -> Arrangement:
        marks = [*self.heading.at(self.page.margin, self.page.margin), *panel]
        return Arrangement(self._view(frame), Drawing(self.page.width, height, marks))


def _shallow_columns(items: Sequence[Drawing], width: float) -> Drawing:
    """The items in as many columns as the width allows."""
    if not items:
        return Drawing(0, 0)
    count = max(1, (width + _GAP) // (max(item.width for item in items) + _GAP))
    heights = [item.height for item in items]
    return in_columns(items, sum(heights) / count + max(heights), _GAP)


def heading(page: Page, title: str, facts: str, alarm: str | None = None) -> Drawing:
    width = page.width - 2 * page.margin
    lines = [
        paragraph(title, 17, width, most_lines=1, is_bold=True),
        paragraph(facts, 10, width, colour=palette.FAINT_INK),
    ]
    if alarm:
        lines.append(paragraph(alarm, 10, width, colour=palette.ALARM, is_bold=True))
    return stacked([*lines, Drawing(0, 8)])


def filled(arrangement: Arrangement, layers: Sequence[Overlay]) -> Drawing:
    """The page with its map."""
    marks = [mark for layer in layers for mark in layer.marks]
    return replace(arrangement.surround, marks=[*marks, *arrangement.surround.marks])
