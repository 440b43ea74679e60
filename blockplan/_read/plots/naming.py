"""The plots' names, which are often numbers, and finding the plot that a cell means."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from blockplan._model.plots import Plot
from blockplan._model.stands import Number
from blockplan._model.wording import counted, listed
from blockplan._read.log import Log
from blockplan._read.maps.layer import Layer
from blockplan._read.maps.reader import names_in
from blockplan._read.names import Names, as_text, folded, suggestion
from blockplan._read.plots.features import column_of, columns_of

_THINGS = ("plot", "booth", "stand", "pitch", "stall", "room", "gallery", "raum")
_ENDS = ("", "number", "no", "nr", "num", "nummer", "id", "name", "ref")
PLOT_HEADINGS = (
    "plot",
    *("number", "ref", "no", "nr", "num", "nummer"),
    *(thing + end for thing in _THINGS for end in _ENDS),
)
_WHOLE = re.compile(r"(\d+)[.,]0+")


def names_of(layer: Layer) -> list[str]:
    """From `name`, or from a field for numbers if that tells more of the features apart."""
    if "name_column" in layer.source.options:
        names = names_in(layer, required=True)
    else:
        columns = (list(map(as_text, c)) for c in columns_of(layer, ("name", *PLOT_HEADINGS)))
        spare = map(as_text, column_of(layer, ("label", "code", "text", "id")))
        names = max(columns, key=lambda own: len(set(own) - {""}), default=list(spare))
    if layer.source.suffix == ".dxf":  # an outline without a label is named for its CAD layer
        cad_layers = column_of(layer, ("layer",))
        names = ["" if name == own else name for name, own in zip(names, cad_layers, strict=True)]
    if all(_WHOLE.fullmatch(name) for name in names if name):
        return [_WHOLE.sub(r"\1", name) for name in names]
    return names


def with_own_names(
    plots: Sequence[Plot], levels: Sequence[str], word: str, label: str, log: Log
) -> list[Plot]:
    """No two alike, in an order and with names that do not depend on the order in the file."""
    plots = sorted(plots, key=lambda plot: (plot.level, [round(x, 1) for x in plot.shape.bounds]))
    uses = Counter(plot.name for plot in plots)
    floors = Counter(name for name, _ in {(plot.name, plot.level) for plot in plots})
    taken, numbers, named = set(uses), count(1), list[Plot]()
    for plot in plots:
        name = plot.name
        if not name:
            name = next(new for n in numbers if (new := f"{word} {n}") not in taken)
        elif uses[name] > 1:
            stem = f"{name} (level {levels[plot.level]})" if floors[name] > 1 else name
            is_free = stem not in taken or (stem == name and all(p.name != name for p in named))
            further = (new for n in count(2) if (new := f"{stem} ({n})") not in taken)
            name = stem if is_free else next(further)
        taken.add(name)
        named.append(replace(plot, name=name))
    pairs = list(zip(plots, named, strict=True))
    if unnamed := [new.name for old, new in pairs if not old.name]:
        log.warn(
            f"{label}: {counted(len(unnamed), 'outline')} without a name or number, now "
            f"{listed(unnamed, 3)}. Name them, or choose the field with the option name_column."
        )
    if renamed := [new.name for old, new in pairs if old.name not in ("", new.name)]:
        log.warn(f"{label}: some names are used more than once, so there are {listed(renamed)}.")
    return sorted(named, key=lambda plot: (plot.level, Number.of(plot.name)))


class PlotNames:
    """Also finds 007 as 7 or as 7.0, which is what a spreadsheet makes of it."""

    def __init__(self, plots: Sequence[Plot]) -> None:
        self._names = Names(plot.name for plot in plots)
        keys = [_as_number(plot.name) for plot in plots]
        uses = Counter(keys)
        self._numbers = {key: position for position, key in enumerate(keys) if uses[key] == 1}

    def find(self, cell: object) -> int | None:
        position = self._names.find(cell)
        return self._numbers.get(_as_number(cell)) if position is None else position

    def unknown(self, cell: object) -> str:
        name, names = as_text(cell), self._names.names
        hint = suggestion(name, names) or f" The plots are {listed(names, 4)}."
        return f"there is no plot '{name}'.{hint}"


def _as_number(cell: object) -> str:
    """Without the apostrophe that keeps a spreadsheet from reading it as a formula."""
    text = folded(cell).removeprefix("'")
    found = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", text)
    return found[1] if found else text
