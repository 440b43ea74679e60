"""Which way up the paper goes, the scale, and where the map and the blocks beside it lie."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from shapely.affinity import rotate
from shapely.geometry.base import BaseGeometry

from blockplan._errors import OutputError
from blockplan._model.layout import Study
from blockplan._write.index import numbers_of
from blockplan._write.pictures.floors import Shifts, spread_out
from blockplan._write.pictures.stand_labels import number_size
from blockplan._write.pictures.view import Frame, View, centred_view, extent_of, squaring_turn
from blockplan._write.sheets.paper import (
    DEFAULT_PAPER,
    MM,
    PAPERS,
    ROUND_SCALES,
    SheetOptions,
    papers_like,
)

_MARGIN = 10 * MM  # which printers may leave blank
_CLEAR = 8 * MM  # between the site and the map's frame, for gates and their names
_LEAST_NUMBER = 4.0  # points: the smallest type that can be read in print
_LARGER = (DEFAULT_PAPER, "A2", "A1", "A0")  # tried in turn, where no paper or scale was asked for
# In points on A3. They grow with the paper, as its type does.
_BLOCK_WIDTH, _BLOCK_HEIGHT, _BEARINGS_HEIGHT = 208.0, 100.0, 88.0


class Box(NamedTuple):
    """In points from the top left corner of the page."""

    x: float
    y: float
    width: float
    height: float

    @property
    def frame(self) -> Frame:
        return self.x, self.y, self.x + self.width, self.y + self.height

    @property
    def centre(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    def inset(self, gap: float) -> Box:
        return Box(self.x + gap, self.y + gap, self.width - 2 * gap, self.height - 2 * gap)


@dataclass(frozen=True)
class Form:
    """A blank sheet, with the title block and the legend down its right side or along its foot."""

    paper: str
    width: float
    height: float
    has_side_panel: bool

    @property
    def zoom(self) -> float:
        """How much larger than on A3 the lettering is."""
        return float((min(self.width, self.height) / PAPERS["A3"][0]) ** 0.45)

    @property
    def border(self) -> Box:
        return Box(0, 0, self.width, self.height).inset(_MARGIN)

    @property
    def title_block(self) -> Box:
        _, _, right, bottom = self.border.frame
        width, height = _BLOCK_WIDTH * self.zoom, _BLOCK_HEIGHT * self.zoom
        return Box(right - width, bottom - height, width, height)

    @property
    def bearings(self) -> Box:
        """For the scale bar, north and the notes."""
        x, y, width, height = self.title_block
        if self.has_side_panel:
            return Box(x, y - _BEARINGS_HEIGHT * self.zoom, width, _BEARINGS_HEIGHT * self.zoom)
        width = min(width, (x - _MARGIN) / 2)
        return Box(x - width, y, width, height)

    def legend(self, height: float) -> Box:
        """Along the foot its height is that of the title block."""
        x, y, width, foot = self.bearings
        if self.has_side_panel:
            return Box(x, y - height, width, height)
        return Box(_MARGIN, y, x - _MARGIN, foot)

    @property
    def map_room(self) -> Box:
        border, block = self.border, self.title_block
        if self.has_side_panel:
            return border._replace(width=border.width - block.width)
        return border._replace(height=border.height - block.height)


@dataclass(frozen=True)
class Placing:
    form: Form
    scale: int  # the N of 1:N
    extent: BaseGeometry
    shifts: Shifts
    turn: float  # degrees clockwise

    @property
    def spare(self) -> tuple[float, float]:
        """The width and the height of the map's room that the site does not need."""
        west, south, east, north = rotate(self.extent, -self.turn).bounds
        room, points = self.form.map_room.inset(_CLEAR), 1000 * MM / self.scale
        return room.width - (east - west) * points, room.height - (north - south) * points

    @property
    def fits(self) -> bool:
        return min(self.spare) >= 0

    def view(self, box: Box) -> View:
        view = centred_view(self.extent, self.turn, box.frame, 1000 * MM / self.scale)
        return replace(view, shifts=self.shifts)

    def is_legible(self, study: Study) -> bool:
        """Whether stand numbers can be read in print."""
        view, site = self.view(self.form.map_room), study.brief.site
        numbered = (layout for layout in study.layouts if numbers_of(site, layout))
        return all(number_size(site, layout, view) >= _LEAST_NUMBER for layout in numbered)


def place(study: Study, options: SheetOptions) -> Placing:
    """One placing for all of the study's layouts, so that their sheets can be laid on each other.

    Before the search, it tells whether the scale that was asked for fits.
    """
    site = study.brief.site
    shapes = [shape for layout in study.layouts for shape in layout.shapes]
    fixed = [entity.fixed for entity in study.brief.entities if entity.fixed is not None]
    extent, turn = extent_of(site, [*fixed, *shapes]), squaring_turn(study.grid)

    def best(paper: str, scales: tuple[int, ...]) -> Placing | None:
        short, long = PAPERS[paper]
        # In order of preference. A side panel has room for the schedule.
        forms = [
            (long, short, True),
            (short, long, False),
            (long, short, False),
            (short, long, True),
        ]
        west, south, east, north = rotate(extent, -turn).bounds
        forms.sort(key=lambda form: (form[0] > form[1]) != (east - west > 0.9 * (north - south)))
        blanks = [Form(paper, *form) for form in forms]
        rooms = (blank.map_room for blank in blanks)
        spreads = [spread_out(site, extent, turn, room.width / room.height) for room in rooms]
        pairs = list(zip(blanks, spreads, strict=True))
        trials = (Placing(blank, n, *spread, turn) for n in scales for blank, spread in pairs)
        return next((trial for trial in trials if trial.fits), None)

    paper = options.paper or DEFAULT_PAPER
    if options.scale and (asked := best(paper, (options.scale,))):
        return asked
    is_free = not (options.paper or options.scale)
    for each in _LARGER if is_free else [paper]:
        largest = best(each, ROUND_SCALES)
        assert largest is not None  # nosec B101 # the smallest scale holds a continent
        if not is_free or largest.is_legible(study):
            break
    assert largest is not None  # nosec B101 # only tells mypy
    # Land that the search added was not known when the scale was checked, and must not lose it.
    if options.scale is None or not site.added.is_empty:
        return largest
    enough = next((p for p in papers_like(paper) if best(p, (options.scale,))), None)
    raise OutputError(
        f"At 1:{options.scale} the site does not fit on {paper}. Use the scale "
        f"1:{largest.scale}{f', or the paper {enough}' if enough else ''}."
    )
