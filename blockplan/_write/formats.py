"""Which writer serves which extension, and which files it touches."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from blockplan._model.brief import Brief
from blockplan._write import dxf, figures, geopackage, kml, layer_files, layers, rasters, schedule
from blockplan._write.export import Export


@dataclass(frozen=True)
class Format:
    # Fills a draft (the first path) for a target, and returns what the user should be told.
    write: Callable[[Export, Path, Path], list[str]]
    check: Callable[[Path, Brief | None], None] | None = None  # what else it asks of the target
    is_lon_lat: bool = False
    has_fields: bool = True
    has_siblings: bool = False
    holds_one_layout: bool = True  # and so the user must be told of the others
    parts: tuple[str, ...] = ()  # extensions of files that are written with it
    indexes: tuple[str, ...] = ()  # extensions of files that a GIS derives from it
    sidecars: tuple[str, ...] = ()  # the same, added to its whole name

    def files(self, path: Path, brief: Brief | None) -> list[Path]:
        """Every file that may be written."""
        mains = self._mains(path, brief)
        return [*mains, *(main.with_suffix(part) for main in mains for part in self.parts)]

    def leftovers(self, path: Path, written: list[Path]) -> list[Path]:
        """Files that describe an older output of this name, and would misdescribe the new one."""
        mains = [file for file in written if file.suffix == path.suffix]
        beside = [main.with_suffix(end) for main in mains for end in self.parts + self.indexes]
        return [*beside, *(Path(f"{path}{end}") for end in self.sidecars)]

    def stale_siblings(self, path: Path, written: list[Path]) -> list[Path]:
        """Layers of an older output, or else the user's own files: so they are not removed."""
        names = layers.COMPANIONS if self.has_siblings else ()
        siblings = (layer_files.sibling(path, name) for name in names)
        return [file for file in siblings if file not in written and file.exists()]

    def _mains(self, path: Path, brief: Brief | None) -> list[Path]:
        names = layers.possible_companions(brief) if brief and self.has_siblings else []
        return [path, *(layer_files.sibling(path, name) for name in names)]


def _view(write: Callable[[Export, Path, Path], list[str]], *sidecars: str) -> Format:
    return Format(write, has_fields=False, holds_one_layout=False, sidecars=sidecars)


_PICTURES = (".png", ".svg", ".pdf")
_TIFFS = (".tif", ".tiff")
_GEOJSON = Format(layer_files.write_geojson, is_lon_lat=True, has_siblings=True)

PLOTS = dict.fromkeys(_PICTURES, _view(figures.write_map))
TRADE_OFF_PLOTS = dict.fromkeys(_PICTURES, _view(figures.write_trade_off))
REPORTS = dict.fromkeys((".html", ".htm"), _view(figures.write_report))
SHEETS = {".pdf": _view(figures.write_sheet)}
PRINT_LAYERS = {".gpkg": _view(figures.write_print_layers)}
HEAT_MAPS = dict.fromkeys(_TIFFS, _view(rasters.write_crowding, *rasters.SIDECARS))
RATING_MAPS = dict.fromkeys(_TIFFS, _view(rasters.write_ratings, *rasters.SIDECARS))
LAYOUTS = {
    ".gpkg": Format(geopackage.write, geopackage.check, holds_one_layout=False),
    ".shp": Format(
        layer_files.write_shapefile,
        has_siblings=True,
        parts=layer_files.SHAPEFILE_PARTS,
        indexes=layer_files.SHAPEFILE_INDEXES,
    ),
    ".geojson": _GEOJSON,
    ".json": _GEOJSON,
    ".kml": Format(kml.write_kml, is_lon_lat=True),
    ".kmz": Format(kml.write_kmz, is_lon_lat=True),
    ".dxf": Format(dxf.write, has_fields=False),
    **dict.fromkeys(
        _TIFFS, Format(rasters.write_labels, has_fields=False, sidecars=rasters.SIDECARS)
    ),
    ".csv": Format(schedule.write_csv),
    ".xlsx": Format(schedule.write_xlsx),
    **PLOTS,
    **REPORTS,
}
