"""An entity with a set size or footprint keeps it: it is moved and turned, and never mirrored."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.affinity import rotate, translate
from shapely.geometry.base import BaseGeometry

from blockplan._model.brief import Brief
from blockplan._model.kind import kind_of
from blockplan._model.outlines import sides_of
from blockplan._model.plan import Plan
from blockplan._model.tolerances import NOISE, WOBBLE
from blockplan._model.wording import figure
from blockplan._rules.drawing import Drawing, Outline
from blockplan._rules.rule import Cell, Column, Rule


def _read(cell: Cell) -> float | None:
    metres = cell.metres()
    cell.require(0.1 <= metres < 1e5, "Give a length in metres, or leave it empty.")
    return metres


def _is_usual(plan: Plan) -> bool:
    """Where nothing is rounded to blocks, sizes are the usual way to give an entity."""
    return not kind_of(plan).is_on_blocks


WIDTH = Column("width", _read, is_asked=_is_usual, named_by="width_column")
DEPTH = Column("depth", _read, is_asked=_is_usual, named_by="depth_column")


class SetOutline(Rule):
    name, rank, columns = "exact sizes or footprints", 15, (WIDTH, DEPTH)

    def wording(self, brief: Brief, index: int) -> Iterator[str]:
        if outline := brief.entities[index].outline:
            yield _size(outline)

    def warnings(self, brief: Brief) -> Iterator[str]:
        """An exhibitor may have changed the order since the result that is given as fixed."""
        for entity in brief.entities if brief.kind.is_floor else ():
            given, drawn = entity.outline, entity.fixed
            if given and drawn and not np.allclose(sides_of(given), sides_of(drawn), 0, WOBBLE):
                yield (
                    f"'{entity.name}' is {_size(given)} in the programme, but stays as drawn, "
                    f"{_size(drawn)}. To have it placed anew, take it out of fixed or keep."
                )

    def is_misfit(self, drawing: Drawing, outline: Outline) -> bool:
        given = outline.entity.outline
        return bool(given) and not _is_copy(outline.solid, given)

    def entity_faults(self, drawing: Drawing, outline: Outline) -> Iterator[str]:
        if self.is_misfit(drawing, outline):
            given, size = outline.entity.outline, _size(outline.solid)
            yield f"is not its set outline of {_size(given)}, moved and turned: it is {size}"


def _size(shape: BaseGeometry) -> str:
    return " by ".join(map(figure, sides_of(shape))) + " m"


def _is_copy(shape: BaseGeometry, given: BaseGeometry) -> bool:
    """Centres both, and tries each turn that lines up corners furthest from the centre."""
    if not shape.area:
        return False
    one, other = (translate(s, -s.centroid.x, -s.centroid.y) for s in (shape, given))
    own, others = (shapely.get_coordinates(s) @ [1, 1j] for s in (one, other))
    furthest = own[np.abs(own).argmax()]
    as_far = others[np.abs(np.abs(others) - abs(furthest)) < 3 * NOISE]
    turned = (rotate(other, turn, (0, 0)) for turn in np.angle(furthest / as_far, deg=True))
    return any(each.symmetric_difference(one).buffer(-NOISE).is_empty for each in turned)
