"""Adding to a park that stands: a ring of path, five rides on it, and warehouses behind."""

import json

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from shapely import LineString, Point, box
from support import run_blockplan
from toy_plans import layer, plan, programme, shapes_of

import blockplan

RING = LineString([(0, 100), (40, 100), (40, 40), (200, 40), (200, 160), (40, 160), (40, 100)])
RIDES = [
    box(x, y, x + 30, y + 25) for x, y in [(60, 10), (140, 10), (60, 165), (140, 165), (90, 45)]
]
WAREHOUSES = box(260, 20, 300, 200)


def park(**settings):
    usual = {"fixed": layer(*RIDES, name=list("ABCDE")), "paths": layer(RING), "cell_size": 5}
    usual |= {"obstacles": layer(WAREHOUSES), "entrances": layer(Point(0, 100)), "walkway_width": 4}
    return plan(450, 200, programme([750] * 5 + [500]), **usual | {"effort": 0.3} | settings)


@pytest.fixture(scope="module")
def extended():
    return blockplan.solve(park(locate="F"))


def test_the_new_entity_stands_by_a_path_and_little_is_paved(extended):
    assert shapes_of(extended)["F"].distance(RING) < 20
    facts = extended.to_dict()
    assert facts["walkways"]["new_paving"] < 0.2 * facts["walkways"]["area"]
    assert facts["before"]["mean_walk"] > 0


def test_nobody_walks_through_an_obstacle():
    zone = layer(box(320, 100, 450, 200), name=["Back"])
    table = programme([750] * 5 + [500], zone=[None] * 5 + ["Back"])
    result = blockplan.solve(park(zones=zone), entities=table)
    assert result.walkways.union_all().intersection(WAREHOUSES).area < 0.01
    assert result.centre_lines.union_all().intersects(box(260, 0, 300, 20))


def test_a_path_passes_through_an_obstacle():
    wall = layer(box(20, 0, 24, 200))
    assert blockplan.solve(park(obstacles=wall)).valid
    with pytest.raises(blockplan.BlockplanError, match="No walkway 4 m wide can lead"):
        blockplan.solve(park(obstacles=wall, paths=layer(RING.difference(box(0, 0, 30, 200)))))


def test_paving_reaches_a_gate_beyond_the_fence_along_its_path():
    gate, path = Point(-5, 100), LineString([(-20, 100), (0, 100)])
    result = blockplan.solve(park(entrances=layer(gate), paths=layer(RING, path)))
    assert result.walkways.union_all().distance(gate) < 0.5


def test_the_rating_map_prefers_the_park_to_the_back_yard(extended, tmp_path):
    extended.to_rating_map(tmp_path / "where.tif")
    with rasterio.open(tmp_path / "where.tif") as raster:
        lawn, yard, warehouse = (v[0] for v in raster.sample([(150, 135), (420, 150), (280, 100)]))
        assert warehouse == raster.nodata
        assert raster.read(1).max() == pytest.approx(1)
    assert 0 < yard < 0.9 * lawn


def test_the_best_sites_are_distinct_and_come_with_reasons(extended, tmp_path):
    extended.to_file(tmp_path / "park.gpkg")
    sites = gpd.read_file(tmp_path / "park.gpkg", layer="sites")
    assert len(sites) >= 3
    assert sites.union_all().area == pytest.approx(sites.area.sum())
    assert (np.diff(sites["rating"]) <= 0).all()
    assert sites["reasons"].str.contains("from a path").all()


def test_locating_an_unknown_entity_suggests_a_name():
    table = programme([750] * 5 + [500]).replace({"name": {"F": "Ferris wheel"}})
    with pytest.raises(blockplan.InputError, match="locate: 'Feris weel'.*mean 'Ferris wheel'"):
        blockplan.solve(park(locate="Feris weel"), entities=table)


def test_a_park_is_imported_as_it_stands(tmp_path):
    def feature(shape, **tags):
        degrees = shapely.transform(shape, lambda xy: xy / [73_000, 111_200] + [8, 49])
        return {"type": "Feature", "properties": tags, "geometry": degrees.__geo_interface__}

    features = [feature(r, attraction="carousel", name=f"Ride {n}") for n, r in enumerate(RIDES)]
    features += [
        feature(box(0, 0, 450, 200), tourism="theme_park", name="Park"),
        feature(WAREHOUSES, building="warehouse"),
        feature(RING, highway="footway"),
        feature(LineString([(200, 100), (255, 100)]), highway="footway", access="private"),
        feature(Point(0, 100), entrance="main"),
    ]
    export, folder = tmp_path / "export.geojson", tmp_path / "park"
    export.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    assert run_blockplan("import", export, "-o", folder, "--as-it-stands").returncode == 0
    with (folder / "entities.csv").open("a", encoding="utf-8") as table:
        table.write("New,500,50\n")
    result = blockplan.solve(blockplan.load_plan(folder / "plan.toml"), effort=0.2)
    assert result.entities.set_index("name")["fixed"].to_dict() == {
        **{f"Ride {n}": True for n in range(5)},
        "New": False,
    }
    metres = {
        n: gpd.read_file(folder / f"{n}.geojson").to_crs(32632) for n in ("obstacles", "paths")
    }
    assert metres["obstacles"].area.sum() == pytest.approx(WAREHOUSES.area, rel=0.02)
    assert metres["paths"].length.sum() == pytest.approx(RING.length, rel=0.02)
