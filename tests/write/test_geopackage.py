import json
import shutil
import sqlite3
import subprocess
from contextlib import closing

import geopandas as gpd
import pandas as pd
import pyogrio
import pytest
from studies import SQUARES, UTM, box, full_study, make_result
from support import require

import blockplan
from blockplan import OutputError, Result
from blockplan._write.outputs import Outputs

NETWORK = ["walkways", "centre_lines", "doors"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "park.gpkg"


def layers_of(path):
    return [name for name, _ in pyogrio.list_layers(path)]


def add_layer(path, name):
    gpd.GeoDataFrame({"owner": ["me"]}, geometry=[box(1, 2, 3, 4)], crs=UTM).to_file(
        path, layer=name
    )


def test_a_whole_study_goes_in_one_file_with_entities_first(path):
    assert Result(full_study()).to_file(path) == []
    further = [
        f"{name}{end}"
        for name in ("option_2", "trade_off_1")
        for end in ("", *(f"_{part}" for part in NETWORK))
    ]
    expected = {"entities", *NETWORK, "added_land", "wishes", "frequency", "blockplan", *further}
    assert set(layers_of(path)) == expected
    assert layers_of(path)[0] == "entities"
    assert gpd.read_file(path, layer="option_2").geometry[0].equals(SQUARES[3])
    assert list(gpd.read_file(path, layer="centre_lines")["flow"]) == [0.75, 0.5]


def test_entities_have_their_facts_and_the_users_columns(path):
    make_result(columns=pd.DataFrame({"theme": ["sea", None, "007", "x"]})).to_file(path)
    entities = gpd.read_file(path, layer="entities")
    first = entities.drop(columns=["geometry", "cluster_p"]).iloc[0].to_dict()
    assert first == {
        "name": "A",
        "required_area": 400,
        "area": 400,
        "attraction": 4,
        "corners": 4,
        "fixed": False,
        "cluster": "not significant",
        "theme": "sea",
    }
    assert list(entities["theme"].fillna("none")) == ["sea", "none", "007", "x"]


def test_frequency_counts_the_layouts_that_put_the_top_attraction_on_a_spot(path):
    study = full_study()
    Result(type(study)(study.brief, study.grid, (*study.layouts, *study.trade_off))).to_file(path)
    frequency = gpd.read_file(path, layer="frequency")
    assert frequency[["count", "names"]].to_numpy().tolist() == [[2, "A"], [1, "A"]]
    assert frequency.geometry[0].equals(SQUARES[0])
    assert frequency.geometry[1].equals(SQUARES[3])


def test_the_record_says_what_made_the_file(path, tmp_path):
    settings = {"seed": 2**62 + 1, "site": tmp_path / "sité.shp", "entities": pd.DataFrame()}
    settings["water"] = [{"path": tmp_path.parent / "lakes.gpkg", "layer": "ponds"}]
    make_result(settings=settings).to_file(path)
    record = dict(pyogrio.read_dataframe(path, layer="blockplan").to_numpy())
    assert (record["seed"], record["format_version"]) == (str(2**62 + 1), "1")
    assert record["version"] == blockplan.__version__
    recorded = json.loads(record["settings"])
    assert (recorded["site"], recorded["max_corners"]) == ("sité.shp", 8)
    assert recorded["water"] == [{"path": "../lakes.gpkg", "layer": "ponds"}]


def test_the_systems_gdal_opens_it_without_a_warning(path):
    require(shutil.which("ogrinfo"), "GDAL's command-line tools are absent")
    Result(full_study()).to_file(path)
    add_layer(path, "trees")
    make_result().to_file(path, overwrite=True)
    done = subprocess.run(["ogrinfo", "-ro", path], capture_output=True, text=True, check=True)
    assert done.stderr == ""
    assert "1: entities" in done.stdout
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (10200,)


def test_overwriting_drops_stale_layers_and_keeps_the_users(path):
    add_layer(path, "trees")
    Result(full_study()).to_file(path, overwrite=True)
    add_layer(path, "option_2 edited")
    make_result().to_file(path, overwrite=True)
    assert layers_of(path) == ["entities", "trees", "option_2 edited", "blockplan"]
    assert gpd.read_file(path, layer="trees", bbox=box(0, 0, 5, 5))["owner"].tolist() == ["me"]
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA foreign_key_check").fetchall() == []
        assert "walkways" not in str(database.execute("SELECT * FROM sqlite_master").fetchall())


@pytest.mark.parametrize("name", ["doors", "Walkways", "option_2", "blockplan"])
def test_a_users_layer_with_a_needed_name_is_refused_before_the_search(path, name):
    add_layer(path, name)
    with pytest.raises(OutputError, match=f"layer '{name}' that blockplan did not write"):
        Outputs(files=(path,), overwrite=True).check(brief=full_study().brief)


def test_a_users_layer_with_a_name_that_is_not_needed_this_time_stays(path):
    add_layer(path, "walkways")
    make_result().to_file(path, overwrite=True)
    assert gpd.read_file(path, layer="walkways")["owner"].tolist() == ["me"]


@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
def test_a_file_that_is_on_someones_map_is_written_where_it_lies(path, mode, monkeypatch):
    def as_on_windows(*_):
        raise PermissionError(13, "Access is denied")

    add_layer(path, "trees")
    monkeypatch.setattr("pathlib.Path.replace", as_on_windows)
    with closing(sqlite3.connect(path)) as viewer:
        viewer.execute(f"PRAGMA journal_mode = {mode}")
        viewer.executescript("CREATE TABLE notes (text); INSERT INTO notes VALUES ('mine')")
        make_result().to_file(path, overwrite=True)
        tables = viewer.execute("SELECT table_name FROM gpkg_geometry_columns").fetchall()
        assert sorted(tables) == [("entities",), ("trees",)]
        assert viewer.execute("SELECT * FROM notes").fetchall() == [("mine",)]
        assert viewer.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_an_empty_placeholder_is_replaced(path):
    path.touch()
    make_result().to_file(path, overwrite=True)
    assert layers_of(path) == ["entities", "blockplan"]
