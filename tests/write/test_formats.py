import csv
import datetime
import json
import zipfile
from functools import partial
from xml.etree import ElementTree

import ezdxf
import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import rasterio
import shapely
from pyproj import CRS
from studies import EAST, NORTH, SQUARES, UTM, box, four, full_study, make_result

from blockplan import OutputError, Result

FEET = CRS("+proj=tmerc +lon_0=9 +lat_0=48 +ellps=WGS84 +units=ft")
NO_CRS = {"crs": None, "source_crs": None, "source_unit": 0.001}
NAMES = ["=1+1", "熊猫馆 Ёж", "<b>&\"'", "[1]"]
EXTENSIONS = ["gpkg", "shp", "geojson", "kml", "kmz", "dxf", "tif", "csv", "xlsx"]


def read(path):
    return gpd.read_file(path, layer=0)


def assert_in_place(layer):
    assert shapely.hausdorff_distance(layer.to_crs(UTM).geometry.to_numpy(), SQUARES).max() < 1e-3


@pytest.mark.parametrize("extension", ["gpkg", "shp", "SHP"])
@pytest.mark.parametrize("crs", [CRS(4326), CRS(3857), FEET], ids=["degrees", "mercator", "feet"])
def test_geometry_is_in_the_sites_crs_and_areas_in_ground_metres(tmp_path, extension, crs):
    make_result(site={"source_crs": crs}).to_file(path := tmp_path / f"a.{extension}")
    layer = read(path)
    assert layer.crs.axis_info[0].unit_name.lower() == crs.axis_info[0].unit_name
    assert list(layer["area"]) == [400] * 4
    assert_in_place(layer)


@pytest.mark.parametrize("extension", ["gpkg", "shp", "dxf"])
def test_a_floor_plan_comes_back_in_its_own_units_with_no_crs(tmp_path, extension):
    make_result(site=NO_CRS).to_file(path := tmp_path / f"a.{extension}")
    layer = read(path)
    assert layer.crs is None
    assert layer.geometry[0].bounds[:2] == (EAST * 1000, NORTH * 1000)


def test_geojson_from_a_custom_crs_is_rfc_7946(tmp_path):
    make_result(site={"source_crs": FEET}).to_file(path := tmp_path / "a.geojson")
    collection = json.loads(path.read_text("utf-8"))
    ring = collection["features"][0]["geometry"]["coordinates"][0]
    assert "crs" not in collection
    assert ring[0] == pytest.approx([9, 48.753], abs=1e-3)
    assert shapely.LinearRing(ring).is_ccw
    assert_in_place(read(path))


@pytest.mark.parametrize("extension", ["geojson", "kml", "kmz"])
def test_plain_metres_never_pass_for_longitude_and_latitude(tmp_path, extension):
    with pytest.raises(OutputError, match="site has no CRS"):
        make_result(site=NO_CRS).to_file(tmp_path / f"a.{extension}")
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("extension", ["gpkg", "shp", "kml"])
def test_names_survive_as_they_are(tmp_path, extension):
    make_result(four(NAMES)).to_file(path := tmp_path / f"é 公园.v2.{extension}")
    layer = read(path).rename(columns=str.lower)
    assert list(layer["name"]) == NAMES
    assert_in_place(layer)


def test_names_in_geojson_are_strings(tmp_path):
    make_result(four(NAMES)).to_file(path := tmp_path / "a.geojson")
    features = json.loads(path.read_text("utf-8"))["features"]
    assert [feature["properties"]["name"] for feature in features] == NAMES


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson"])
def test_columns_that_clash_are_all_kept_and_the_user_is_told(tmp_path, extension):
    names = ["fid", "Theme", "theme", "theme_2", "Corners", "geom", "geometry"]
    columns = pd.DataFrame({name: [f"of {name}"] * 4 for name in names})
    notes = make_result(columns=columns).to_file(path := tmp_path / f"a.{extension}")
    kept = ["fid_2", "Theme", "theme_3", "theme_2", "Corners_2", "geom_2", "geometry_2"]
    assert read(path)[kept].iloc[3].tolist() == [f"of {name}" for name in names]
    assert "fid is fid_2, theme is theme_3" in notes[0]


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.filterwarnings("error")
def test_columns_of_any_type_can_be_written(tmp_path, extension):
    columns = {
        "opens": pd.to_datetime(["2027-04-01", None, "2027-05-01", "2027-06-01"]),
        "mixed": [1, "two", [3], datetime.time(9)],
        "gaps": pd.array([1, None, 3, 4], "Int64"),
        "flags": pd.array([True, None, False, True], "boolean"),
        "empty": [None] * 4,
        "far": [np.inf, 1, 2, np.nan],
        "kind": pd.Categorical(["a", "b", "a", None]),
        2027: ["bell\a", "two\nlines", "", " "],
    }
    make_result(columns=pd.DataFrame(columns)).to_file(path := tmp_path / f"a.{extension}")
    if extension in ("dxf", "tif"):  # these hold no columns
        assert path.stat().st_size > 0
        return
    table = {"csv": pd.read_csv, "xlsx": partial(pd.read_excel, engine="openpyxl")}.get(
        extension, read
    )(path)
    assert str(table["opens"][0]).startswith("2027-04-01")
    assert table["mixed"][:3].astype(str).tolist() == ["1", "two", "[3]"]
    assert pd.to_numeric(table["gaps"]).fillna(0).tolist() == [1, 0, 3, 4]


def test_shapefile_field_names_are_shortened_without_losing_a_column(tmp_path):
    columns = pd.DataFrame({"opening_hours": 1, "opening_hour_2": 2, "тематика": 3}, range(4))
    notes = make_result(columns=columns).to_file(path := tmp_path / "a.shp")
    fields = ["req_area", "opening_ho", "opening__2", "темат"]
    assert read(path).loc[0, fields].tolist() == [400, 1, 2, 3]
    assert "opening_hour_2 is opening__2" in notes[0]


def test_long_shapefile_values_are_cut_between_characters(tmp_path):
    columns = pd.DataFrame({"story": ["熊" * 100, "x" * 254, "", None]})
    notes = make_result(columns=columns).to_file(path := tmp_path / "a.shp")
    assert read(path)["story"][:2].tolist() == ["熊" * 84, "x" * 254]
    assert "1 of the values in story were cut" in notes[0]


def test_a_new_shapefile_does_not_inherit_the_old_projection_or_index(tmp_path):
    make_result().to_file(path := tmp_path / "a.shp")
    path.with_suffix(".qix").touch()
    make_result(site=NO_CRS).to_file(path, overwrite=True)
    assert {file.suffix for file in tmp_path.iterdir()} == {".shp", ".shx", ".dbf", ".cpg"}


@pytest.mark.parametrize("extension", ["shp", "geojson"])
def test_a_single_layer_format_has_siblings_and_says_what_it_left_out(tmp_path, extension):
    notes = Result(full_study()).to_file(tmp_path / f"a.{extension}")
    assert list(read(tmp_path / f"a_centre_lines.{extension}")["flow"]) == [0.75, 0.5]
    assert f"a_walkways.{extension}" in notes[0]
    assert "Only the first of 3 layouts" in notes[1]


def test_kmz_holds_a_folder_a_layer(tmp_path):
    Result(full_study()).to_file(path := tmp_path / "a.kmz")
    with zipfile.ZipFile(path) as archive:
        root = ElementTree.fromstring(archive.read("doc.kml"))
    folders = [name.text for name in root.findall(".//{*}Folder/{*}name")]
    assert folders == ["entities", "walkways", "centre_lines", "doors", "added_land", "labels"]


@pytest.mark.parametrize(
    ("crs", "units", "area"), [(UTM, 6, 400), (FEET, 2, 4305.6), (4326, 6, 400), (3857, 6, 400)]
)
def test_dxf_has_closed_labelled_outlines_that_are_true_to_scale(tmp_path, crs, units, area):
    names = ["熊猫馆", "50%%d", "a^b", "two\nlines"]
    make_result(four(names), site={"source_crs": CRS(crs)}).to_file(path := tmp_path / "a.dxf")
    drawing = ezdxf.readfile(path)
    outlines = drawing.modelspace().query('LWPOLYLINE[layer=="ENTITIES"]')
    assert drawing.units == units
    assert not drawing.audit().has_errors
    assert [outline.closed for outline in outlines] == [True] * 4
    assert shapely.Polygon(outlines[0].get_points("xy")).area == pytest.approx(area, rel=2e-3)
    texts = [text.dxf.text for text in drawing.modelspace().query("TEXT")]
    assert texts == ["50%%%%%%d", "a^ b", "two lines"]
    assert ezdxf.decode_dxf_unicode(drawing.modelspace().query("MTEXT")[0].text) == "熊猫馆"


def test_the_label_grid_tells_entities_open_land_and_water_apart(tmp_path):
    make_result(site={"water": box(50, 0, 70, 20)}).to_file(path := tmp_path / "a.tif")
    spots = [(EAST + x, NORTH + y) for x, y in [(5, 5), (95, 75), (45, 45), (55, 5)]]
    with rasterio.open(path) as raster:
        assert [value for (value,) in raster.sample(spots)] == [1, 4, 0, raster.nodata]
        assert (raster.crs.to_epsg(), raster.tags()["entity_4"]) == (32632, "D")


def test_the_heat_map_peaks_at_peak_crowding_by_the_top_attraction(tmp_path):
    result = make_result(site={"water": box(50, 0, 70, 20)})
    result.to_heat_map(path := tmp_path / "a.tif")
    with rasterio.open(path) as raster:
        crowding = raster.read(1, masked=True)
        peak = raster.xy(*np.unravel_index(crowding.argmax(), crowding.shape))
    assert crowding.max() == pytest.approx(result.scores.peak_crowding)
    assert crowding.mask.sum() == 4
    assert shapely.contains_xy(SQUARES[0], *peak)


def test_a_formula_stays_text_in_csv(tmp_path):
    columns = pd.DataFrame({"@note": ["-5", "+cmd", " =A1", "plain"]})
    make_result(four(NAMES), columns=columns).to_file(path := tmp_path / "a.csv")
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    assert [row["name"] for row in rows] == ["'=1+1", *NAMES[1:]]
    assert [row["'@note"] for row in rows] == ["-5", "'+cmd", "' =A1", "plain"]


def test_a_formula_stays_text_in_xlsx_and_numbers_stay_numbers(tmp_path):
    make_result(four(["=1+1", "007", "#N/A", "D"])).to_file(path := tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(path).active
    cells = [(sheet[at].value, sheet[at].data_type) for at in ("A2", "A3", "A4", "B2")]
    assert cells == [("=1+1", "s"), ("007", "s"), ("#N/A", "s"), (400, "n")]


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("name", ["plain/wow!a;b", "wow!/a#1 100%"])
def test_signs_in_a_path_are_not_read_as_those_of_a_url(tmp_path, monkeypatch, name, extension):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / f"{name}.{extension}"
    path.parent.mkdir()
    make_result().to_file(path)
    assert path.stat().st_size > 0
    assert {file.with_suffix("") for file in tmp_path.rglob("*")} == {path.parent, tmp_path / name}
