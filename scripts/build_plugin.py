"""Builds the QGIS plugin's zip, with the engine's source inside. Needs only the standard library.

Usage: python scripts/build_plugin.py dist/blockplan_qgis.zip
"""

import json
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TOP = "blockplan_qgis"
# All that pyproject.toml reads when pip installs the engine.
ENGINE = ("pyproject.toml", "metadata.txt", "README.md", "LICENSE", "blockplan", "sample_maps")
MANUAL = "docs"
# Whatever else is in those folders is a cache, or the result of a run.
SOURCE_SUFFIXES = {".py", ".typed", ".html", ".css", ".js", ".toml", ".csv", ".geojson", ".md"}


def files_in(path: Path, suffixes: set[str]) -> list[Path]:
    if path.is_file():
        return [path]
    found = (file for file in path.rglob("*") if file.suffix in suffixes)
    return sorted(f for f in found if not any(p[0] == "." for p in f.relative_to(path).parts))


def contents() -> Iterator[tuple[str, Path]]:
    """Each name under the top folder, and its file."""
    plugin = ROOT / "qgis_plugin"
    for file in files_in(plugin, {".py", ".svg"}):
        yield file.relative_to(plugin).as_posix(), file
    for name in ("metadata.txt", "LICENSE"):
        yield name, ROOT / name
    # QGIS takes the first metadata.txt by name for the plugin's, so this folder must sort later.
    for name in (*ENGINE, MANUAL):
        for file in files_in(ROOT / name, {".md", ".png"} if name == MANUAL else SOURCE_SUFFIXES):
            yield f"source/{file.relative_to(ROOT).as_posix()}", file


def engine_settings() -> bytes:
    """For the plugin, which cannot import the engine."""
    sys.path.insert(0, str(ROOT))
    from blockplan._model.plan import DEFAULTS, SETTINGS

    settings = {name: vars(one) | {"default": DEFAULTS[name]} for name, one in SETTINGS.items()}
    return json.dumps(settings, indent=1).encode()


def build(target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_suffix(".part")
    with zipfile.ZipFile(draft, "w") as archive:
        files = {name: file.read_bytes() for name, file in contents()}
        for name, data in (files | {"inputs/settings.json": engine_settings()}).items():
            entry = zipfile.ZipInfo(f"{TOP}/{name}")  # undated, so that a build can be repeated
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    draft.replace(target)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    build(Path(sys.argv[1]))
    print(f"Wrote {sys.argv[1]}.")
