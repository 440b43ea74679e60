"""A plan with a layout that is known to be valid, and how both are saved as a user's files."""

import json
from dataclasses import dataclass, field, replace

import numpy as np
import shapely


@dataclass(frozen=True)
class Case:
    maps: dict  # by setting, a list of (shape, properties). "planted" is the known layout
    tables: dict  # by setting, a data frame
    settings: dict
    crs: str | None = None  # None for a floor plan
    site_options: dict = field(default_factory=dict)

    def shapes(self, setting):
        return [shape for shape, _ in self.maps.get(setting, [])]

    def with_settings(self, **settings):
        return replace(self, settings=self.settings | settings)

    def redrawn(self, change, only=None):
        """With `change` applied to the coordinates of every map, or of those in `only`."""
        changed = {
            setting: [(shapely.transform(shape, change), about) for shape, about in features]
            for setting, features in self.maps.items()
            if only is None or setting in only
        }
        return replace(self, maps=self.maps | changed)

    def save(self, folder):
        """Writes plan.toml, the files that it names, and planted.geojson."""
        folder.mkdir(parents=True)
        for setting, features in self.maps.items():
            (folder / f"{setting}.geojson").write_text(json.dumps(self._geojson(features)))
        for setting, table in self.tables.items():
            table.to_csv(folder / f"{setting}.csv", index=False)
        files = {setting: f"{setting}.geojson" for setting in self.maps if "planted" not in setting}
        files |= {setting: f"{setting}.csv" for setting in self.tables}
        files["site"] += "".join(f"|{key}={value}" for key, value in self.site_options.items())
        write_plan(folder, files | ({} if self.crs else {"crs": "none"}) | self.settings)

    def _geojson(self, features):
        stated = {"crs": {"type": "name", "properties": {"name": self.crs}}}
        return {
            "type": "FeatureCollection",
            **({} if self.crs in (None, "EPSG:4326") else stated),
            "features": [
                {"type": "Feature", "properties": about, "geometry": shape.__geo_interface__}
                for shape, about in features
            ],
        }


def write_plan(folder, settings):
    lines = (f"{key} = {json.dumps(value)}\n" for key, value in settings.items())
    (folder / "plan.toml").write_text("".join(lines))


def turned_by(degrees):
    """A change of coordinates: anticlockwise about the origin."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return lambda xy: xy @ [[cos, sin], [-sin, cos]]
