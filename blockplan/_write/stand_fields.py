"""The fields of `entities` that describe a stand."""

from typing import Any

import numpy as np
import pandas as pd

from blockplan._model.brief import Brief
from blockplan._model.layout import Layout
from blockplan._model.outlines import sides_of
from blockplan._model.pillars import pillars_of
from blockplan._model.stand_types import TYPE_NAMES
from blockplan._model.stands import HALL_FIELDS, NUMBER_FIELDS
from blockplan._rules.outline import DEPTH, WIDTH
from blockplan._rules.sides import SIDES

_SIZE_FIELDS = ("width", "depth", "open_sides", "passing", "passers")
_TYPE_FIELDS = ("ordered", "given")
_PILLAR_FIELDS = ("pillars", "pillars_in")


def address(brief: Brief, layout: Layout) -> dict[str, Any]:
    if not (stands := layout.stands):
        return {}
    fields = {_name(brief, NUMBER_FIELDS): [str(stand.number) for stand in stands]}
    halls = [stand.hall for stand in stands]
    return fields | ({_name(brief, HALL_FIELDS): halls} if any(halls) else {})


def for_sale(brief: Brief, layout: Layout) -> dict[str, Any]:
    """What a stand is priced by."""
    if not _has_sizes(brief):
        return {}
    sizes: list[Any] = [
        (WIDTH.of(entity), DEPTH.of(entity)) if WIDTH.of(entity) else np.round(sides_of(shape), 2)
        for entity, shape in zip(brief.entities, layout.shapes, strict=True)
    ]
    values: list[Any] = list(np.transpose(sizes))
    if stands := layout.stands:
        values.append([stand.open_sides for stand in stands])
    if layout.network and (passing := layout.network.passing):
        values.append([round(share, 4) for share in passing])
        if day := layout.network.day:
            values.append([round(60 * day.walks_a_minute * share) for share in passing])
    fields = dict(zip(_SIZE_FIELDS, values, strict=False))
    if brief.plan.sides_column:
        columns = (pd.Series(column, dtype=object) for column in types_of(brief, layout))
        fields |= dict(zip(_TYPE_FIELDS, columns, strict=True))
    if stands and len(pillars_of(brief)):
        fields[_name(brief, _PILLAR_FIELDS)] = [stand.pillars for stand in stands]
    return fields


def types_of(brief: Brief, layout: Layout) -> tuple[list[str | None], list[str]]:
    """The type that each stand ordered, if any, and the type that it has."""
    ordered = [TYPE_NAMES[sides] if (sides := SIDES.of(e)) else None for e in brief.entities]
    return ordered, [TYPE_NAMES[stand.open_sides] for stand in layout.stands]


def taken(brief: Brief) -> tuple[str, ...]:
    """The names that a column of the user's cannot keep."""
    names = _SIZE_FIELDS if _has_sizes(brief) else ()
    types = _TYPE_FIELDS if brief.plan.sides_column else ()
    has_stands = (brief.kind.is_floor or brief.kind.has_plots) and not brief.kind.has_rooms
    yielding = (NUMBER_FIELDS, HALL_FIELDS, _PILLAR_FIELDS) if has_stands else ()
    return (*names, *types, *(_name(brief, choices) for choices in yielding))


def _has_sizes(brief: Brief) -> bool:
    return not (brief.kind.is_on_blocks or brief.kind.has_rooms) or any(
        map(WIDTH.of, brief.entities)
    )


def _name(brief: Brief, choices: tuple[str, str]) -> str:
    """No setting asks for these fields, so a column of the user's keeps its name."""
    own = () if brief.columns is None else brief.columns.columns
    return choices[choices[0] in (str(name).strip().casefold() for name in own)]
