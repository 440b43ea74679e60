"""What is lettered on a map of plots besides its entities, and how it stays legible."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from blockplan._model.brief import Site
from blockplan._model.layout import Layout
from blockplan._write.pictures import palette
from blockplan._write.pictures.labels import Subject
from blockplan._write.pictures.lettering import one_line, text_box
from blockplan._write.pictures.marks import Mark, Shape, Text
from blockplan._write.pictures.overlays import Overlay
from blockplan._write.pictures.view import View
from blockplan._write.plot_words import share_text


def passing(layout: Layout, room: int) -> str:
    """`room` is a position in `Building.rooms`."""
    return share_text(layout.circulation.passing[room]) if layout.circulation else ""


def passage_subjects(site: Site, view: View, layout: Layout | None = None) -> list[Subject]:
    """With a layout, each has its passing footfall."""
    passages = site.building.passages if site.building else ()
    return [
        Subject(
            one_line(passage.name),
            view.place(passage.shape, passage.level),
            palette.FAINT_INK,
            detail=passing(layout, room) if layout else "",
        )
        for room, passage in enumerate(passages, len(site.plots))
    ]


def clear_of(labels: list[Mark], beneath: Sequence[Overlay]) -> list[Mark]:
    """Lettering that a route or an arrow runs under gets a halo."""
    marks = (mark for overlay in beneath if overlay.crosses_labels for mark in overlay.marks)
    lines = [mark.geometry for mark in marks if isinstance(mark, Shape)]
    if not lines:
        return labels
    tree = shapely.STRtree(shapely.get_parts(lines))
    return [
        replace(mark, colour=palette.INK, has_halo=True)
        if isinstance(mark, Text) and len(tree.query(text_box(mark), "intersects"))
        else mark
        for mark in labels
    ]
