"""The algorithms as outside scripts call them, with plain paths."""

import json
import signal
from pathlib import Path

import geopandas as gpd
import pytest
from shapely import box
from small_park import LAKE, SITE, layer, saved
from support import case, checker_report, run_blockplan

pytestmark = pytest.mark.xdist_group("qgis")


@pytest.fixture(scope="module")
def zoo():
    folder = case("karlsruhe-zoo")
    maps = {name.upper(): folder / f"{name}.geojson" for name in ("site", "water", "fixed")}
    return {**maps, "ENTITIES": folder / "entities.csv", "CELL_SIZE": 8, "DEFAULT_ADJACENCY": 3}


@pytest.fixture(scope="module")
def solved(ready, zoo):
    # A relative path is relative to where the script runs.
    return ready.run(
        "solve",
        **zoo,
        SEED=7,
        EFFORT=0.05,
        OUTPUT="zoo.gpkg",
        EXPORT="zoo.geojson",
        JSON="zoo.json",
    )


def figures(outputs):
    return json.loads(Path(outputs["JSON"]).read_text("utf-8"))


def faults(layout, outputs):
    summary = figures(outputs)
    return checker_report(case("karlsruhe-zoo/plan.toml"), layout, summary)["faults"]


def test_karlsruhe_is_laid_out_without_a_fault(ready, solved):
    assert Path(solved["OUTPUT"]) == ready.home / "zoo.gpkg"
    assert solved["VALID"] is True
    assert faults(solved["OUTPUT"], solved) == []
    assert faults(solved["EXPORT"], solved) == []


def test_the_same_seed_gives_the_command_lines_layout(solved, tmp_path):
    plan, output = case("karlsruhe-zoo/plan.toml"), tmp_path / "zoo.gpkg"
    done = run_blockplan("solve", plan, "--seed=7", "--effort=0.05", "-o", output, "--json")
    own, plugins = (gpd.read_file(path, layer="entities") for path in (output, solved["OUTPUT"]))
    assert plugins.to_wkb().equals(own.to_wkb())
    assert solved["FITNESS"] == pytest.approx(json.loads(done.stdout)["fitness"])


def test_a_shapefile_is_written_within_a_time_limit_by_a_method_given_by_name(ready, zoo):
    outputs = ready.run(
        "solve", **zoo, TIME_LIMIT=1, METHOD="tabu", RUNS=2, OUTPUT="zoo.shp", JSON="tabu.json"
    )
    assert figures(outputs)["search"]["method"] == "tabu"
    assert faults(outputs["OUTPUT"], outputs) == []


def test_score_repeats_the_scores_and_exports(ready, zoo, solved):
    outputs = ready.run("score", **zoo, LAYOUT=solved["OUTPUT"], EXPORT="zoo.dxf")
    for name in ("FITNESS", "MORANS_I", "SHAPE_SCORE", "ADJACENCY_SCORE", "PEAK_CROWDING"):
        assert outputs[name] == pytest.approx(solved[name])
    assert "LWPOLYLINE" in Path(outputs["EXPORT"]).read_text("utf-8")


def test_a_repeated_parameter_gives_several_files(ready, tmp_path):
    shapes = {"site.gpkg": SITE, "lake.shp": LAKE, "pond.geojson": box(0, 0, 10, 10)}
    site, *water = (saved(layer(shape), tmp_path / name) for name, shape in shapes.items())
    outputs = ready.run("check", SITE=site, WATER=water, JSON=tmp_path / "check.json")
    assert figures(outputs)["site"]["water"] == pytest.approx(40 * 30 + 10 * 10)


def test_a_bad_input_gives_the_engines_message_and_no_file(ready, zoo, tmp_path):
    programme = tmp_path / "bad.csv"
    programme.write_text("name,area,attraction\nLions,lots,1\nOtters,900,2\n")
    said = ready.refusal("solve", SITE=zoo["SITE"], ENTITIES=programme, OUTPUT=tmp_path / "x.gpkg")
    assert "bad.csv, row 2: area is 'lots'. Give a number." in said
    assert list(tmp_path.iterdir()) == [programme]


def test_cancel_ends_the_engine_and_leaves_nothing(ready, zoo, tmp_path):
    before = set(ready.temporary.glob("blockplan-*"))
    child = ready.start("solve", **zoo, TIME_LIMIT=120, OUTPUT=tmp_path / "zoo.gpkg")
    begun = ready.interrupt(child, "Best score so far", signal.SIGINT)
    assert begun and child.returncode > 0
    assert [pid for pid in begun if Path(f"/proc/{pid}").exists()] == []
    assert list(tmp_path.iterdir()) == []
    assert set(ready.temporary.glob("blockplan-*")) == before
