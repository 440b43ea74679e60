"""Where a map or table comes from: a file or a data frame, and the options for reading it."""

import codecs
import json
import math
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from blockplan._errors import InputError
from blockplan._model.plan import Plan
from blockplan._model.wording import listed
from blockplan._read.log import Log
from blockplan._read.names import MISSPELT, Names, as_text, folded, suggestion
from blockplan._read.units import LENGTHS, plain

_Read = TypeVar("_Read")
_REMOTE = re.compile(r"(?i)[a-z][a-z0-9+.-]+:[/\\]|[/\\]vsi\w+[/\\?]|(pg|wfs|wms|oapif|mysql):")
MOST_UNPACKED = 2 * 1024**3  # bytes, of a zipped map or a workbook
_USUAL_LAYERS = {
    "site": ("site", "boundary"),
    "entities": ("entities", "programme", "program"),
    "start": ("start", "entities"),
    "fixed": ("fixed", "entities"),
    "footprints": ("footprints", "entities"),
    "layout": ("entities",),
    "plots": ("plots", "booths", "pitches", "rooms"),
}


class PathInPlan(type(Path())):  # type: ignore[misc]
    """An absolute path that remembers how its plan file spells it."""

    spelling = ""


class TextInPlan(str):
    """The same for a path with options, which `load_plan` is released to give as text."""

    spelling = ""


@dataclass(frozen=True, eq=False)
class Source:
    setting: str  # the one that named it, or "layout"
    path: Path | None = None
    frame: Any = None
    options: Mapping[str, Any] = field(default_factory=dict)
    # The path and the options as the user gave them, for remedies that can be typed as they stand.
    spelling: str = ""
    given: Mapping[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """How messages name it."""
        if self.path is None:
            return f"The {self.setting} data frame"
        part = self.options.get("layer") or self.options.get("sheet")
        return f"{self.path.name} ({part})" if part else self.path.name

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower() if self.path else ""

    def how_to_set(self, option: str, value: str) -> str:
        """This source with one more option, spelt so that it can be pasted in a plan or a flag."""
        options = {key: _spelt(one) for key, one in {**self.given, option: value}.items()}
        if self.path is None:
            return f'{{"data": frame, {json.dumps(options, ensure_ascii=False)[1:]}'
        words = [self.spelling or self.path.name, *(f"{k}={one}" for k, one in options.items())]
        return json.dumps("|".join(words), ensure_ascii=False)

    def usual_layer(self, layers: Sequence[str]) -> str | None:
        usual = _USUAL_LAYERS.get(self.setting, (self.setting,))
        return next((layer for word in usual for layer in layers if folded(layer) == word), None)

    def choose_layer(self, layers: Sequence[str], option: str = "layer") -> str:
        """The layer or sheet that was asked for, the only one, or the one named as the setting."""
        name = self.path.name if self.path else self.label
        if not layers:
            raise InputError(f"{name} is empty. Export it again with the {self.setting} in it.")
        if wanted := self.options.get(option):
            position = Names(layers).find(wanted)
            if position is None:
                raise InputError(
                    f"{name} has no {option} '{wanted}'.{suggestion(wanted, layers)} "
                    f"It has {listed(layers, len(layers))}."
                )
            return layers[position]
        if (named := self.usual_layer(layers)) or len(layers) == 1:
            return named or layers[0]
        raise InputError(
            f"{name} has several {option}s: {listed(layers, len(layers))}. Choose the one for "
            f"{self.setting}, as in {self.how_to_set(option, layers[0])}."
        )


def _spelt(value: Any) -> str:
    return ",".join(
        as_text(item).lower() if isinstance(item, bool) else as_text(item)
        for item in several(value)
    )


def several(value: Any) -> list[Any]:
    """The value of a setting that takes one source or a list."""
    return [] if value is None else list(value) if isinstance(value, list | tuple) else [value]


def parse_source(setting: str, value: Any, folder: Path | None = None) -> Source:
    """Understands a path, 'path|option=value', a mapping with `path` or `data`, or a data frame."""
    options: dict[str, Any] = {}
    if isinstance(value, list | tuple) and len(value) == 1:
        value = value[0]
    if isinstance(value, Mapping) and "type" not in value:
        options = {str(key): item for key, item in value.items()}
        if "path" not in options and "data" not in options:
            raise InputError(f'{setting} names no file. Write {{path = "park.gpkg", ...}}.')
        value = options.pop("path") if "path" in options else options.pop("data")
    if isinstance(value, str | os.PathLike):
        text, *pairs = re.split(r"\|(?=\s*\w+\s*=)", str(value))
        options |= {key.strip(): item for key, _, item in (p.partition("=") for p in pairs)}
        path, checked = _local_path(setting, text, folder), _checked(setting, options)
        spelling = (getattr(value, "spelling", "") or text).replace(os.sep, "/")
        return Source(setting, path, None, checked, spelling, checked)
    if hasattr(value, "iloc"):
        return Source(setting, None, value, checked := _checked(setting, options), given=checked)
    shown = "a list" if isinstance(value, list | tuple) else f"of the type {type(value).__name__}"
    raise InputError(f"{setting} is {shown}. Give one file's path in quotes, or a data frame.")


def read_if_set(
    plan: Plan, setting: str, log: Log, read: Callable[..., _Read], *others: Any
) -> _Read | None:
    """`read(source, *others)`. None if the setting is unset, or has a problem, which is noted."""
    if (value := getattr(plan, setting)) is not None:
        with log.carrying_on():
            return read(parse_source(setting, value), *others)
    return None


def existing_file(source: Source) -> Path:
    path = source.path
    assert path is not None  # nosec B101 # only tells mypy
    try:
        if path.is_file():
            if path.stat().st_size:
                return path
            raise InputError(f"{path} ({source.setting}) is empty. Save or export it again.")
        if path.is_dir() and source.suffix == ".gdb":
            return path
        if path.is_dir():
            raise InputError(f"{path} ({source.setting}) is a folder. Name a file in it.")
        siblings = [item.name for item in path.parent.iterdir()] if path.parent.is_dir() else []
    except OSError as error:
        raise InputError(f"{path} ({source.setting}) cannot be read: {error.strerror}.") from error
    hint = suggestion(path.name, siblings, MISSPELT) or " Check the path."
    raise InputError(f"{path} ({source.setting}) does not exist.{hint}")


def _local_path(setting: str, text: str, folder: Path | None) -> Path:
    if not text.strip() or "\0" in text:
        raise InputError(f"{setting} is {text!r}, which names no file. Give a path or remove it.")
    if _REMOTE.match(text.strip()):
        raise InputError(
            f"{setting} is '{text}', which is not a file on this computer. blockplan never uses "
            "the network: download the data and give the file's path."
        )
    # A plan written on Windows should work elsewhere too.
    spellings = [os.path.expanduser(form) for form in (text, text.replace("\\", "/"))]  # noqa: PTH111
    paths = [((folder or Path()) / form).absolute() for form in spellings]
    return next((path for path in paths if os.path.exists(path)), paths[0])  # noqa: PTH110


def _checked(setting: str, options: dict[str, Any]) -> dict[str, Any]:
    checked = {}
    for key, value in options.items():
        key = "layer" if key == "layername" else key  # as QGIS spells it
        if key not in OPTIONS:
            raise InputError(f"{setting} has no option '{key}'.{suggestion(key, OPTIONS, 0)}")
        convert, expected, settings = OPTIONS[key]
        if settings and setting not in settings:
            raise InputError(f"The option {key} is for {', '.join(settings)}, not for {setting}.")
        try:
            checked[key] = convert(value)
        except (ValueError, TypeError, LookupError):
            raise InputError(f"The {key} of {setting} is {value!r}. Give {expected}.") from None
    return checked


def _text(value: Any) -> str:
    if not isinstance(value, str | int) or not str(value).strip():
        raise ValueError
    return str(value).strip()


def _length_unit(value: Any) -> str:
    if plain(value) not in LENGTHS:
        raise ValueError
    return plain(value)


def _classes(value: Any) -> list[float]:
    items = value.strip("[] ").split(",") if isinstance(value, str) else several(value)
    if not items:
        raise ValueError
    return [float(item) for item in items]


def _width(value: Any) -> float | str:
    if isinstance(value, str) and not re.match(r"\s*[-+.\d]", value):
        return _text(value)
    if isinstance(value, bool) or not 0 < float(value) < math.inf:
        raise ValueError
    return float(value)


def _encoding(value: Any) -> str:
    "".encode(value)  # refuses codecs that are not for text
    return codecs.lookup(value).name


def _one_of(**meanings: Any) -> Callable[[Any], Any]:
    spellings = meanings | {folded(meaning): meaning for meaning in meanings.values()}
    return lambda value: spellings[folded(value)]


_TABLES = ("entities", "adjacency", "distances")
# Each option's converter, what it expects, and the only settings that take it.
OPTIONS: dict[str, tuple[Callable[[Any], Any], str, tuple[str, ...]]] = {
    "layer": (_text, "a layer's name", ()),
    "where": (_text, "a filter such as kind = 'lake'", ()),
    "crs": (lambda value: _text(as_text(value)), "a code such as EPSG:25832, or none", ()),
    "units": (_length_unit, "m, cm, mm, km, ft, us-ft, in or yd", ()),
    "swap_axes": (_one_of(yes=True, no=False), "true or false", ()),
    "encoding": (_encoding, "a name such as utf-8, cp1252 or shift_jis", ()),
    "name_column": (
        _text,
        "a column",
        ("fixed", "footprints", "start", "zones", "entrances", "layout", "plots", "passages"),
    ),
    "classes": (_classes, "numbers such as 11 or 11,12", ("water", "exclude", "obstacles")),
    "band": (lambda value: int(_text(value)), "a band's number", ("water", "exclude", "obstacles")),
    "width": (
        _width,
        "metres or a column's name",
        ("water", "exclude", "obstacles", "crossings", "paths", "entrances", "doorways", "stairs"),
    ),
    "sheet": (_text, "a sheet's name", (*_TABLES, "start", "fixed", "layout")),
    "decimal": (_one_of(point=".", comma=","), "point or comma", _TABLES),
}
