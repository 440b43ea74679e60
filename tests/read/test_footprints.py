"""A footprint may be drawn anywhere, and its unit follows the same rules as any other layer's."""

import ezdxf
import geopandas as gpd
import pytest
from shapely import box
from shapely.affinity import translate
from small_park import programme, read, refusal

FOOT = 0.3048
RIDE, SITE = box(0, 0, 100, 50), box(0, 0, 900, 600)
NEW_YORK = (990_000, 215_000)  # in the feet of EPSG:2263
MERCATOR = (1_000_000, 8_399_738)  # at 60° north, where a unit is half a metre


def drawn(shape, at=(0, 0), crs=None):
    return gpd.GeoDataFrame({"name": ["Lions"]}, geometry=[translate(shape, *at)], crs=crs)


def read_ride(site, footprints, **settings):
    table = programme(area=[None, 1250, 400])
    return read(site=site, water=None, entities=table, footprints=footprints, **settings)


def ride_file(folder, suffix, at=(0, 0), dxf_units=0):
    """With no CRS, or with the label of degrees that QGIS gives to any GeoJSON."""
    path = folder / f"rides.{suffix}"
    if suffix == "dxf":
        drawing = ezdxf.new(units=dxf_units)
        points = translate(RIDE, *at).exterior.coords
        drawing.modelspace().add_lwpolyline(points, close=True, dxfattribs={"layer": "Lions"})
        drawing.saveas(path)
    elif suffix == "geojson":
        path.write_text(drawn(RIDE, at).to_json())
    else:
        drawn(RIDE, at, 4326 if suffix == "labelled.geojson" else None).to_file(path)
    return path


pytestmark = pytest.mark.filterwarnings("ignore:'crs' was not provided")
SUFFIXES = ["geojson", "labelled.geojson", "shp", "gpkg", "dxf"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_on_a_floor_plan_a_footprint_is_in_the_unit_of_the_site(tmp_path, suffix):
    site = {"data": drawn(SITE), "units": "ft"}
    brief = read_ride(site, ride_file(tmp_path, suffix, (50_000, 0)), crs="none")
    assert brief.entities[0].area == pytest.approx(5000 * FOOT**2)


def test_a_footprints_own_unit_wins(tmp_path):
    site, in_yards = {"data": drawn(SITE), "units": "ft"}, 5000 * (3 * FOOT) ** 2
    for source in ({"data": drawn(RIDE), "units": "yd"}, ride_file(tmp_path, "dxf", dxf_units=10)):
        assert read_ride(site, source).entities[0].area == pytest.approx(in_yards)
        on_a_map = read_ride(drawn(SITE, NEW_YORK), source, crs="EPSG:2263")
        assert on_a_map.entities[0].area == pytest.approx(in_yards)


@pytest.mark.parametrize("at", [(0, 0), NEW_YORK])
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_setting_crs_applies_to_a_footprint(tmp_path, suffix, at):
    brief = read_ride(drawn(SITE, NEW_YORK), ride_file(tmp_path, suffix, at), crs="EPSG:2263")
    assert brief.entities[0].area == pytest.approx(5000 * FOOT**2, rel=0.002)


def test_a_footprint_from_another_park_is_measured_at_the_scale_of_the_map_there():
    brief = read_ride(drawn(SITE, (1_000_000, 0)), drawn(RIDE, MERCATOR), crs="EPSG:3857")
    assert brief.entities[0].area == pytest.approx(5000 / 4, rel=0.01)


def test_a_footprint_without_a_crs_takes_the_sites_if_that_puts_it_on_the_site(tmp_path):
    site = drawn(SITE, NEW_YORK, 2263)
    for source in (drawn(RIDE, NEW_YORK), ride_file(tmp_path, "dxf", NEW_YORK, dxf_units=1)):
        brief = read_ride(site, source)
        assert brief.entities[0].area == pytest.approx(5000 * FOOT**2, rel=0.002)
        assert "read as EPSG:2263" in " ".join(brief.warnings)


def test_a_footprint_in_no_known_unit_is_in_metres_and_a_site_in_feet_is_warned_of_that():
    in_feet = read_ride(drawn(SITE, NEW_YORK, 2263), drawn(RIDE))
    in_metres = read_ride(drawn(SITE, (500_000, 5_430_000), 25832), drawn(RIDE))
    assert in_feet.entities[0].area == in_metres.entities[0].area == 5000
    assert "read in metres" in " ".join(in_feet.warnings)
    assert in_metres.warnings == ()


def test_a_drawing_in_no_known_unit_is_refused(tmp_path):
    assert "does not state its units" in refusal(footprints=ride_file(tmp_path, "dxf"))


def test_a_layer_in_metres_is_not_taken_for_degrees_because_it_spans_the_sites_longitude():
    assert "it is not on the site" in refusal(exclude=drawn(box(0, 0, 400, 300)))


def test_a_small_layer_that_qgis_labelled_as_degrees_goes_on_a_floor_plan(tmp_path):
    drawn(box(10, 10, 40, 30), crs=4326).to_file(tmp_path / "stage.geojson")
    site = {"data": drawn(SITE), "units": "ft"}
    brief = read(site=site, water=None, exclude=tmp_path / "stage.geojson", crs="none")
    assert brief.site.excluded.area == pytest.approx(600 * FOOT**2)
