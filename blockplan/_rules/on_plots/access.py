"""An entrance leads to every entity's room. Booths are judged by their walkways, as elsewhere."""

from collections.abc import Iterator

from blockplan._rules.drawing import Drawing
from blockplan._rules.rule import Rule


class RoomAccess(Rule):
    name, rank, on_open_ground, on_plots = "doorways", 100, False, True
    settings = ("assume_doorways",)

    def layout_faults(self, drawing: Drawing) -> Iterator[str]:
        if building := drawing.brief.site.building:
            for outline in drawing.outlines:
                if not building.is_reached[outline.plot]:
                    room = drawing.plot_of(outline).name
                    yield f"{outline.entity.name} is in {room}, which no entrance leads to."
