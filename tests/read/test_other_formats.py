"""ArcGIS's formats, CSV with shapes, and names in several languages."""

import json
import shutil

import pytest
import shapely
from small_park import LAKE, SITE, UTM, layer, on_map, read, refusal, written


def test_arcgis_json_is_read_with_its_holes_and_its_names(tmp_path):
    rings = [list(on_map(SITE).exterior.coords)[::-1], list(on_map(LAKE).exterior.coords)]
    features = [{"attributes": {"NAME": "Lions"}, "geometry": {"rings": rings}}]
    document = {"spatialReference": {"wkid": 32632}, "features": features}
    path = written(tmp_path / "site.json", json.dumps(document | {"exceededTransferLimit": True}))
    brief = read(site=path, fixed=path)
    assert brief.site.boundary.area == brief.entities[0].fixed.area == 20_000 - 1200
    assert "first page" in brief.warnings[0]


@pytest.mark.parametrize("is_zipped", [False, True])
def test_a_file_geodatabase_is_read_as_a_folder_or_a_zip(tmp_path, is_zipped):
    path = tmp_path / "survey.gdb"
    for name, shape in (("Site", SITE), ("Water", LAKE)):
        layer(shape).to_file(path, layer=name, driver="OpenFileGDB")
    path = shutil.make_archive(path, "zip", tmp_path, path.name) if is_zipped else path
    assert read(site=path, water=path).site.land.area == pytest.approx(20_000 - 1200)


@pytest.mark.parametrize(
    ("crs", "prefix", "delimiter"), [(4326, "", ","), (UTM, "SRID=32632;", "\t")]
)
def test_a_table_with_well_known_text_is_a_map_or_a_programme(tmp_path, crs, prefix, delimiter):
    shapes = layer(LAKE.segmentize(0.02), shapely.box(0, 0, 20, 10)).to_crs(crs).geometry
    rows = [
        ("name", "WKT"),
        *((n, f'"{prefix}{s.wkt}"') for n, s in zip("AB", shapes, strict=True)),
    ]
    path = written(tmp_path / "my map.csv", "\n".join(map(delimiter.join, rows)))
    brief = read(water=path, entities=path)
    assert brief.site.water.area == pytest.approx(1400)
    assert [entity.area for entity in brief.entities] == [1200, 200]


def test_a_shape_that_a_spreadsheet_has_cut_is_refused(tmp_path):
    path = written(tmp_path / "lake.csv", f'WKT\n"{on_map(LAKE).wkt[:-20]}"\n')
    assert "feature 1 has a shape that is cut off" in refusal(water=path)


def test_a_name_may_come_in_several_languages(tmp_path):
    names = [{"de": "Löwen", "en-GB": "Lions"}, {"en": "Coffee shop", "fr": "Café"}]
    units = layer(shapely.box(0, 0, 30, 30), shapely.box(40, 0, 60, 20)).to_crs(4326)
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": shape.__geo_interface__}
        for name, shape in zip(names, units.geometry, strict=True)
    ]
    path = written(
        tmp_path / "unit.geojson", json.dumps({"type": "FeatureCollection", "features": features})
    )
    assert [entity.fixed is not None for entity in read(fixed=path).entities] == [True, False, True]
    assert read(entities=path).names == ["Coffee shop", "Lions"]


def test_loose_lines_that_meet_in_a_t_enclose_a_site_in_any_format():
    lines = [[(-5, 0), (205, 0)], [(0, 0), (0, 100), (200, 100), (200, 0)], [(90, 0), (90, 100)]]
    assert read(site=layer(*map(shapely.LineString, lines))).site.boundary.area == 20_000
