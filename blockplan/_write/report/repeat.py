"""The settings of a study, as a plan file that repeats it."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from blockplan._model.layout import Study
from blockplan._model.plan import DEFAULTS, SETTINGS

_FILE_KINDS = ("layer", "layers", "table")


class _NotAFile(Exception):
    """The setting was a table or a geometry in memory."""


def plan_text(study: Study) -> str:
    """Paths start from the site's folder, which keeps the author's folders off the page."""
    plan, lines = study.brief.plan, []
    site = site_file(study)
    folder = site.parent if site else Path.cwd()
    for name, setting in SETTINGS.items():
        value = getattr(plan, name)
        if name == "cell_size" and value is None and not study.brief.site.plots:
            lines.append(f"# cell_size was left to blockplan, which chose {study.grid.cell_size:g}")
        elif setting.kind not in _FILE_KINDS:
            if value != DEFAULTS[name] or (name == "seed" and study.search):
                lines.append(f"{name} = {_toml(value)}")
        elif value is not None:
            try:
                lines.append(f"{name} = {_toml(_relative(value, folder))}")
            except _NotAFile:
                lines.append(f"# {name} was given from Python: save it, and name the file here")
    return "\n".join(lines)


def site_file(study: Study) -> Path | None:
    plan = study.brief.plan
    source = plan.plots if plan.site is None else plan.site
    if isinstance(source, list | tuple):
        source = source[0]
    path = source.get("path") if isinstance(source, Mapping) else source
    return _split(path)[0] if isinstance(path, str | os.PathLike) else None


def _split(source: str | os.PathLike[str]) -> tuple[Path, str]:
    """The file, and the options that follow it in 'park.gpkg|layer=water'."""
    path, bar, options = str(source).partition("|")
    return Path(os.path.expanduser(path)).absolute(), bar + options  # noqa: PTH111


def _relative(source: Any, folder: Path) -> Any:
    if isinstance(source, list | tuple):
        return [_relative(item, folder) for item in source]
    if isinstance(source, Mapping) and "path" in source:
        return {**source, "path": _relative(source["path"], folder)}
    if not isinstance(source, str | os.PathLike):
        raise _NotAFile
    path, options = _split(source)
    with suppress(ValueError):  # on another Windows drive
        path = Path(os.path.relpath(path, folder))
    return path.as_posix() + options


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_key(str(k))} = {_toml(v)}" for k, v in value.items() if v is not None)
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list | tuple | set):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False, default=str)  # TOML spells these as JSON does


def _key(key: str) -> str:
    return key if key.isascii() and key.isidentifier() else _toml(key)
