"""The Karlsruhe zoo, saved in each way that planners have."""

import ezdxf
import geopandas as gpd
import pandas as pd
import pytest
import rasterio
import shapely
from independent import assert_sound
from small_park import saved, written
from support import case

import blockplan
from blockplan._read.brief import read_brief

FEET = "+proj=tmerc +lat_0=49 +lon_0=8 +datum=WGS84 +units=us-ft"


@pytest.fixture(scope="module")
def zoo():
    return blockplan.load_plan(case("karlsruhe-zoo/plan.toml"))


def outlines(plan, **settings):
    result = blockplan.solve(plan, effort=0.02, seed=3, **settings)
    assert_sound(result, read_brief(plan).site.land)
    return result.entities.geometry.to_wkb().tolist()


def programmes(table, folder):
    german = table.to_csv(index=False, sep=";", decimal=",")
    grouped = table.assign(area=table["area"].map("{:,}".format)).to_csv(index=False)
    hectares = table.assign(area=table["area"] / 1e4).rename(columns={"area": "Area (ha)"})
    queues = table.assign(attraction=table["attraction"] * 90).rename(columns=str.upper)
    yield written(folder / "german.csv", "Zoo, Stand Mai\n\n" + german, "cp1252")
    yield written(folder / "grouped.csv", grouped, "utf-8-sig")
    yield written(folder / "hectares.tsv", hectares.to_csv(index=False, sep="\t"), "utf-16")
    queues.to_excel(folder / "queues.xlsx", index=False, startrow=2)
    yield folder / "queues.xlsx"


def test_each_way_of_saving_the_programme_gives_the_identical_layout(zoo, tmp_path):
    clean = outlines(zoo)
    for path in programmes(pd.read_csv(zoo.entities), tmp_path):
        assert outlines(zoo, entities=path) == clean, path.name


def as_drawing(frame, path):
    drawing = ezdxf.new(units=6)
    for ring in shapely.get_rings(shapely.get_parts(frame.geometry)):
        drawing.modelspace().add_lwpolyline(ring.coords[:-1], "xy", close=True)
    drawing.saveas(path)
    return f"{path}|crs={frame.crs}"


@pytest.mark.parametrize(
    ("suffix", "crs"),
    [("gpkg", FEET), ("shp", 3857), ("geojson", 25832), ("kml", 4326), ("dxf", 25832)],
)
def test_each_way_of_saving_the_map_gives_the_same_land_and_a_valid_layout(
    zoo, tmp_path, suffix, crs
):
    site, water = (gpd.read_file(path)[["geometry"]] for path in (zoo.site, zoo.water))
    land = site.to_crs(32632).union_all() - water.to_crs(32632).union_all()
    save = as_drawing if suffix == "dxf" else saved
    maps = {
        name: save(frame.to_crs(crs), tmp_path / f"{name}.{suffix}")
        for name, frame in (("site", site), ("water", water))
    }
    measured = blockplan.check(zoo, **maps).to_dict()["site"]["land"]
    assert measured == pytest.approx(land.area, rel=0.005)
    assert len(outlines(zoo, **maps)) == 32


def test_a_land_cover_raster_gives_its_reservoir():
    path = case("raw/landcover-reservoir.tif")
    with rasterio.open(path) as raster:
        site = gpd.GeoSeries([shapely.box(*raster.bounds)], crs=raster.crs).to_crs(4326)
        expected = (raster.read(1) == 11).sum() * raster.res[0] * raster.res[1]
    found = blockplan.check(blockplan.Plan(site=site, water=f"{path}|classes=11"))
    assert found.to_dict()["site"]["water"] == pytest.approx(expected, rel=0.002)
