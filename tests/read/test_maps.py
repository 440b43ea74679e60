import json
import zipfile

import ezdxf
import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from affine import Affine
from pyproj import Geod
from shapely import LineString, Point, box
from small_park import (
    EAST,
    LAKE,
    LAND_AREA,
    NORTH,
    SITE,
    UTM,
    is_same,
    layer,
    on_map,
    read,
    refusal,
    saved,
    written,
)

pytestmark = pytest.mark.filterwarnings("ignore:'crs' was not provided")
POND = box(10, 10, 20, 20)


def zipped(path, files, folder=""):
    with zipfile.ZipFile(path, "w") as archive:
        for file in files:
            archive.write(file, folder + file.name)
    return path


def without_crs(frame):
    return frame.set_crs(None, allow_override=True)


def swapped(frame):
    return frame.set_geometry(frame.transform(lambda xy: xy[:, ::-1]))


def drawing(path, units, scale=1.0, **layers):
    document = ezdxf.new(units=units)
    for name, shapes in layers.items():
        for shape in shapes:
            points = np.array(shape.exterior.coords[:-1]) * scale
            document.modelspace().add_lwpolyline(points, close=True, dxfattribs={"layer": name})
    document.saveas(path)
    return path


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "kml", "fgb"])
def test_each_format_gives_the_same_land(tmp_path, suffix):
    site = saved(layer(SITE), tmp_path / f"site.{suffix}")
    water = saved(layer(LAKE), tmp_path / f"water.{suffix}")
    assert read(site=site, water=water).site.land.area == pytest.approx(LAND_AREA, rel=1e-5)


@pytest.mark.parametrize("crs", [4326, 4979, 3857, 25832, 3035, "+proj=utm +zone=32 +units=us-ft"])
def test_each_crs_gives_ground_metres(crs):
    site = read(site=layer(SITE).to_crs(crs), water=layer(LAKE).to_crs(3857)).site
    assert site.land.area == pytest.approx(LAND_AREA, rel=0.002)


@pytest.mark.parametrize(
    ("longitude", "latitude"), [(32, 0.1), (-70, -50), (179.99, -17), (20, 88)]
)
def test_web_mercator_is_measured_on_the_ground_anywhere(longitude, latitude):
    outline = box(longitude, latitude, longitude + 0.005, latitude + 0.005)
    site = gpd.GeoSeries([outline], crs=4326).to_crs(3857)
    true_area, _ = Geod(ellps="WGS84").geometry_area_perimeter(outline)
    assert read(site=site, water=None).site.land.area == pytest.approx(true_area, rel=0.002)


def test_a_true_metric_crs_is_worked_in_as_it_is():
    assert read(site=layer(SITE).to_crs(25832)).site.crs.to_epsg() == 25832


def test_a_zipped_shapefile_is_chosen_by_name_and_a_kmz_is_unpacked(tmp_path):
    saved(layer(SITE), tmp_path / "Site.shp"), saved(layer(LAKE), tmp_path / "lakes.shp")
    archive = zipped(tmp_path / "park.zip", list(tmp_path.iterdir()), "maps/")
    kmz = zipped(tmp_path / "lake.kmz", [saved(layer(LAKE), tmp_path / "doc.kml")])
    for water in (f"{archive}|layer=lakes", kmz):
        assert read(site=archive, water=water).site.land.area == pytest.approx(LAND_AREA)


@pytest.mark.parametrize("folder", ["Zoo! 2; süd", "a#b %20 c"])
def test_signs_in_a_path_are_not_read_as_a_url(tmp_path, folder):
    (tmp_path / "plain").mkdir()
    saved(layer(LAKE), tmp_path / "plain" / "water.shp")
    (tmp_path / "plain").rename(tmp_path / folder)
    assert is_same(read(water=tmp_path / folder / "water.shp").site.water, LAKE)


@pytest.mark.parametrize(
    ("encoding", "name", "has_cpg"),
    [
        ("cp1251", "Белые медведи", True),
        ("cp1251", "Белые медведи", False),
        ("cp1252", "Café", False),
        ("utf-8", "象の家", False),
    ],
)
def test_a_shapefile_in_any_code_page_keeps_its_names(tmp_path, encoding, name, has_cpg):
    path = saved(layer(POND, LAKE, name=[name, "B"]), tmp_path / "rides.shp", encoding=encoding)
    if not has_cpg:
        path.with_suffix(".cpg").unlink()
    assert set(read(entities=path).names) == {name, "B"}


def test_every_file_read_is_recorded(tmp_path):
    inputs = read(water=saved(layer(LAKE), tmp_path / "water.shp")).inputs
    assert set(inputs) == set(tmp_path.iterdir())


def test_several_layers_need_a_choice_unless_one_has_the_settings_name(tmp_path):
    path = saved(layer(SITE), tmp_path / "park.gpkg", layer="site")
    saved(layer(LAKE), path, layer="lakes")
    assert "'site', 'lakes'" in refusal(site=path, water=path)
    assert "Did you mean 'lakes'" in refusal(water={"path": path, "layer": "lake"})
    assert read(site=path, water=f"{path}|layer=lakes").site.land.area == LAND_AREA


@pytest.mark.parametrize("where", ["natural = 'water'", '"Depth" > 9', "natural ILIKE 'WAT%'"])
@pytest.mark.parametrize("suffix", ["gpkg", "geojson"])
def test_a_filter_picks_features(tmp_path, suffix, where):
    both = layer(LAKE, POND, natural=["water", "wood"], depth=["10", "2"])
    path = saved(both, tmp_path / f"all.{suffix}")
    assert is_same(read(water=f"{path}|where={where}").site.water, LAKE)


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ("\"knd\" != 'x'", "Did you mean 'kind'"),
        ("kind = 'pond'", "holds 'lake'"),
        ("kind = ", "cannot be understood"),
        ("1); DROP TABLE kind; (", "no column"),
    ],
)
def test_a_faulty_filter_is_explained(where, words):
    assert words in refusal(water={"data": layer(LAKE, kind=["lake"]), "where": where})


def test_a_drawing_is_read_by_cad_layer_in_its_own_units(tmp_path):
    path = drawing(tmp_path / "hall.dxf", 4, 1000, SITE=[SITE], Pools=[LAKE])
    site = read(site=path, water=f"{path}|layer=pools").site
    assert (site.land.area, site.crs, site.source_unit) == (pytest.approx(LAND_AREA), None, 0.001)


def test_a_drawing_without_units_asks_for_them(tmp_path):
    path = drawing(tmp_path / "hall.dxf", 0, SITE=[SITE])
    assert "hall.dxf|units=m" in refusal(site=path, water=None)
    area = read(site=f"{path}|units=ft", water=None).site.land.area
    assert area == pytest.approx(20_000 * 0.3048**2)


@pytest.mark.parametrize(("units", "scale"), [(6, 1), (4, 1000), (1, 1), (0, 1)])
def test_a_surveyed_drawing_takes_the_plans_crs(tmp_path, units, scale):
    path = drawing(tmp_path / "survey.dxf", units, scale, SITE=[on_map(SITE)])
    assert read(site=path, crs=UTM).site.land.area == pytest.approx(LAND_AREA)


def test_arcs_blocks_and_hatches_in_a_drawing_have_their_true_area(tmp_path):
    document = ezdxf.new(units=6)
    space = document.modelspace()
    bulged = [(0, 0, 0), (200, 0, 1), (200, 100, 0), (0, 100, 0)]
    space.add_lwpolyline(bulged, "xyb", close=True, dxfattribs={"layer": "site"})
    document.blocks.new("pond").add_circle((0, 0), 5)
    space.add_blockref("pond", (30, 30), {"layer": "water", "xscale": 2, "yscale": 2})
    space.add_hatch(dxfattribs={"layer": "water"}).paths.add_polyline_path(LAKE.exterior.coords)
    document.saveas(path := tmp_path / "park.dxf")
    site = read(site=path, water=path).site
    assert site.boundary.area == pytest.approx(20_000 + np.pi * 50**2 / 2, rel=1e-3)
    assert site.water.area == pytest.approx(1200 + np.pi * 100, rel=1e-3)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_a_floor_plan_is_plain_metres(tmp_path, suffix):
    hall = saved(gpd.GeoSeries([box(0, 0, 80, 60)]), tmp_path / f"hall.{suffix}")
    stage = saved(gpd.GeoSeries([POND]), tmp_path / f"stage.{suffix}")
    site = read(site=hall, water=None, exclude=stage).site
    assert (site.crs, site.boundary.area, site.excluded.area) == (None, 4800, 100)


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326"])
def test_a_missing_prj_is_named_and_crs_settles_it(tmp_path, crs):
    path = saved(without_crs(layer(SITE).to_crs(crs)), tmp_path / "site.shp")
    assert ".prj" in refusal(site=path)
    assert read(site=path, crs=crs).site.land.area == pytest.approx(LAND_AREA)


def test_water_without_a_crs_is_tried_in_the_sites_and_that_is_said():
    brief = read(water=without_crs(layer(LAKE)))
    assert is_same(brief.site.water, LAKE)
    assert "has no CRS" in brief.warnings[0]
    assert "not on the site" in refusal(water=without_crs(layer(LAKE).to_crs(3857)))


@pytest.mark.parametrize(("setting", "shape"), [("site", SITE), ("water", LAKE)])
def test_metres_labelled_as_degrees_are_caught(setting, shape):
    wrong = layer(shape).set_crs(4326, allow_override=True)
    assert "labelled as degrees" in refusal(**{setting: wrong})
    assert read(**{setting: {"data": wrong, "crs": UTM}}).site.land.area == LAND_AREA


def test_degrees_labelled_as_metres_are_caught():
    wrong = layer(SITE).to_crs(4326).set_crs(UTM, allow_override=True)
    assert "look like degrees" in refusal(site=wrong)


@pytest.mark.parametrize("crs", [4326, UTM])
@pytest.mark.parametrize(("setting", "shape"), [("site", SITE), ("water", LAKE)])
def test_swapped_axes_are_caught(setting, shape, crs):
    wrong = swapped(layer(shape).to_crs(crs))
    others = {"site": layer(SITE).to_crs(crs), "water": layer(LAKE).to_crs(crs)}
    assert "swap_axes" in refusal(**others | {setting: wrong})
    mended = read(**others | {setting: {"data": wrong, "swap_axes": True}})
    assert mended.site.land.area == pytest.approx(LAND_AREA)


def test_water_far_away_is_refused_with_its_distance():
    assert "nowhere near the site (30.0 km" in refusal(water=layer(box(30_190, 0, 30_210, 10)))


def test_only_the_nearby_part_of_a_worldwide_layer_is_used():
    lake = layer(LAKE).to_crs(4326).geometry[0]
    world = gpd.GeoSeries([lake, box(95, -5, 105, 5), box(-170, -80, -20, 80)], crs=4326)
    assert is_same(read(water=world).site.water, LAKE)


def test_a_self_crossing_ring_is_repaired_and_that_is_said():
    brief = read(water=layer(shapely.Polygon([(0, 0), (20, 20), (20, 0), (0, 20)])))
    assert brief.site.water.area == pytest.approx(200)
    assert "feature 1: the outline crosses" in brief.warnings[0]


def test_heights_empty_features_and_stray_points_are_coped_with():
    mixed = shapely.GeometryCollection([shapely.force_3d(SITE, 115), Point(5, 5, 0)])
    brief = read(site=layer(None, mixed, shapely.Polygon()))
    assert brief.site.boundary.equals(on_map(SITE))
    assert not brief.site.boundary.has_z
    assert len(brief.warnings) == 2


@pytest.mark.parametrize(
    "lines",
    [
        [SITE.exterior.coords],
        [[(0, 0), (200, 0), (200, 100)], [(0, 0.001), (0, 100), (200, 100)]],
        [[(0, 0), (200, 0), (200, 100), (0, 100), (0, 0.5)]],
    ],
)
def test_a_boundary_may_be_drawn_as_lines(lines):
    site = read(site=layer(*map(LineString, lines))).site
    assert site.boundary.area == pytest.approx(20_000, rel=1e-4)


def test_an_open_line_is_no_site():
    assert "encloses no site" in refusal(site=layer(LineString([(0, 0), (200, 0), (200, 100)])))


def test_a_closed_line_inside_another_is_an_island():
    shores = layer(LineString(LAKE.exterior), LineString(box(90, 50, 100, 60).exterior))
    assert read(water=shores).site.water.area == 1200 - 100


@pytest.mark.parametrize("options", [{"width": 6}, {"width": "breite"}])
def test_a_river_is_a_line_with_a_width(options):
    river = layer(LineString([(50, -20), (50, 120)]), breite=["6 m"])
    assert read(water={"data": river, **options}).site.land.area == pytest.approx(19_400)
    assert "no width" in refusal(water=river)


def test_feature_order_never_changes_the_geometry():
    ponds = [Point(15 * i, 30 + 3 * i).buffer(11) for i in range(1, 9)]
    forwards, backwards = (read(water=layer(*order)).site for order in (ponds, ponds[::-1]))
    assert forwards.water.wkb == backwards.water.wkb


@pytest.fixture
def land_cover(tmp_path):
    values = np.full((10, 20), 42, dtype="uint8")
    values[3:6, 8:12], values[0, :2], values[9, 0] = 11, 255, 12
    shifted = "+proj=tmerc +lon_0=9 +k=0.9996 +x_0=0 +datum=WGS84"  # UTM 32 less its false easting
    transform = Affine(10, 0, EAST - 500_000, 0, -10, NORTH + 100)
    profile = {"count": 1, "dtype": "uint8", "nodata": 255, "crs": shifted, "transform": transform}
    with rasterio.open(tmp_path / "cover.tif", "w", "GTiff", 20, 10, **profile) as raster:
        raster.write(values, 1)
    return tmp_path / "cover.tif"


def test_a_rasters_classes_are_water_and_its_nodata_is_told(land_cover):
    brief = read(water=f"{land_cover}|classes=11,12")
    assert is_same(brief.site.water, LAKE | box(0, 0, 10, 10))
    assert "no data for 1.0%" in brief.warnings[0]


def test_a_raster_needs_classes_that_are_not_nodata(land_cover):
    assert "it has: 11, 12, 42" in refusal(water=land_cover)
    assert "missing data" in refusal(water={"path": land_cover, "classes": 255})


@pytest.mark.parametrize(
    "suffix", ["gpkg", "shp", "geojson", "kml", "kmz", "zip", "dxf", "tif", "dwg"]
)
def test_a_damaged_file_is_named(tmp_path, suffix):
    assert f"bad.{suffix}" in refusal(water=written(tmp_path / f"bad.{suffix}", "{<not a map"))


def test_an_impossible_coordinate_is_named(tmp_path):
    ring = [[0, 0], [1e300, 0], [1, 1], [0, 0]]
    path = written(tmp_path / "w.geojson", json.dumps({"type": "Polygon", "coordinates": [ring]}))
    assert "feature 1 has an impossible coordinate" in refusal(water=path)
