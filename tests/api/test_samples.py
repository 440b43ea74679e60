import geopandas as gpd
import pandas as pd
import pytest
from click.testing import CliRunner
from support import case

from blockplan import InputError, OutputError, load_plan, score
from blockplan._cli import main
from blockplan._read.brief import read_brief
from blockplan._workflow.samples import copy_sample

NAMES = [
    "craft-market",
    "exhibition-40",
    "garden-fair",
    "harbour-museum",
    "lakeside-park",
    "lost-formats",
    "seaworld",
    "town-museum",
]


def test_the_command_lists_every_sample():
    listing = CliRunner().invoke(main, ["sample"]).output
    assert [line.split()[0] for line in listing.splitlines()[: len(NAMES)]] == NAMES


def test_the_copy_takes_the_samples_name_by_default(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert CliRunner().invoke(main, ["sample", "seaworld"]).exit_code == 0
    assert sorted(path.name for path in (tmp_path / "seaworld").iterdir()) == [
        "entities.csv",
        "fixed.geojson",
        "plan.toml",
        "site.geojson",
        "water.geojson",
    ]


def test_one_existing_file_stops_the_whole_copy(tmp_path):
    (tmp_path / "site.geojson").write_text("mine")
    with pytest.raises(OutputError, match="site.geojson exists.*--overwrite"):
        copy_sample("seaworld", tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_overwrite_replaces_the_samples_files_and_no_others(tmp_path):
    (tmp_path / "plan.toml").write_text("mine")
    (tmp_path / "notes.txt").write_text("mine")
    plan = copy_sample("seaworld", tmp_path, overwrite=True)
    assert "site.geojson" in plan.read_text("utf-8")
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("folder", ["file", "file/below"])
def test_a_file_in_the_way_is_an_error_that_names_it(tmp_path, folder):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(OutputError, match="file.*another folder"):
        copy_sample("seaworld", tmp_path / folder, overwrite=True)


def test_an_unknown_name_gets_the_known_ones(tmp_path):
    with pytest.raises(InputError, match=", ".join(NAMES)):
        copy_sample("lakeside", tmp_path)


def test_the_lakeside_park_has_12_ha_of_land_in_two_pieces_over_a_third_full(tmp_path):
    copy_sample("lakeside-park", tmp_path)
    site, water = (gpd.read_file(tmp_path / f"{n}.geojson").union_all() for n in ("site", "water"))
    land = site.difference(water)
    assert (round(land.area / 1e4), len(land.geoms)) == (12, 2)
    assert 0.35 < pd.read_csv(tmp_path / "entities.csv")["area"].sum() / land.area < 0.4


@pytest.mark.parametrize("name", NAMES)
def test_every_plan_of_a_sample_is_read_without_a_warning(tmp_path, name):
    copy_sample(name, tmp_path)
    warnings = [read_brief(load_plan(plan)).warnings for plan in tmp_path.glob("*.toml")]
    assert set(warnings) == {()}


def test_the_papers_seaworld_layout_gets_the_papers_fitness_on_the_sample(tmp_path):
    result = score(load_plan(copy_sample("seaworld", tmp_path)), case("seaworld/figure-16.geojson"))
    assert result.scores.fitness == pytest.approx(985.48, abs=0.01)
