import json

import geopandas as gpd
import pandas as pd
import pytest
from click.testing import CliRunner
from studies import SQUARES, UTM, box, full_study, make_result
from support import case, checker_report

import blockplan
from blockplan import InputError, OutputError, Plan, Result
from blockplan._cli import main

PROGRAMME = pd.DataFrame({"name": list("ABCD"), "area": 400, "attraction": [4, 1, 3, 2]})


def layer(shapes=SQUARES, names="ABCD"):
    return gpd.GeoDataFrame({"name": list(names)}, geometry=list(shapes), crs=UTM)


SITE = layer([box(0, 0, 100, 80)], ["Site"])


def plan(**settings):
    return Plan(**{"site": SITE, "entities": PROGRAMME, "cell_size": 10} | settings)


def score_case(folder, layout):
    return blockplan.score(blockplan.load_plan(case(f"{folder}/plan.toml")), case(folder) / layout)


def test_the_papers_seaworld_layout_has_the_papers_fitness():
    result = score_case("seaworld", "figure-16.geojson")
    assert (round(result.scores.fitness, 2), result.faults) == (985.48, ())


def test_the_papers_exhibition_has_the_papers_factors():
    scores = score_case("exhibition-40", "figure-7.geojson").scores
    assert (round(1 - scores.morans_i, 4), round(scores.shape, 4)) == (1.3408, 0.9154)


def test_real_footprints_score_as_the_independent_checker_scores_them(tmp_path):
    result = score_case("disneyland", "existing.geojson")
    result.to_file(path := tmp_path / "today.gpkg")
    report = checker_report(case("disneyland/plan.toml"), path, result.to_dict())
    del report["faults"]
    assert vars(result.scores) == pytest.approx(report, rel=1e-6)


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson", "kml", "kmz"])
def test_what_was_written_scores_the_same_when_read_back(tmp_path, extension):
    written = blockplan.score(plan(), layer())
    written.to_file(path := tmp_path / f"a.{extension}")
    again = blockplan.score(plan(), path)
    assert (again.scores, again.faults) == (written.scores, ())


def test_a_missing_entity_is_a_fault_and_the_others_are_scored():
    wishes = pd.DataFrame({"a": ["A", "C"], "b": ["B", "D"], "value": [4, 5]})
    result = blockplan.score(plan(adjacency=wishes), layer(SQUARES[1:], "BCD"))
    assert result.faults == ("A is missing from the layout.",)
    assert result.scores.adjacency == pytest.approx(5 + 0.2)
    assert result.wishes[["a", "b"]].to_numpy().tolist() == [["C", "D"]]


def test_a_fixed_entity_need_not_be_drawn_again():
    result = blockplan.score(plan(fixed=layer(SQUARES[:1], "A")), layer(SQUARES[1:], "BCD"))
    assert result.valid
    assert result.scores.fitness == pytest.approx(4.4)


def test_a_layout_on_added_land_is_valid_only_where_the_site_may_be_lengthened():
    longer = layer([*SQUARES[:3], box(90, 0, 110, 20)])
    assert blockplan.score(plan(), longer).faults == ("D reaches outside the site.",)
    result = blockplan.score(plan(extend_site=True), longer)
    assert (result.faults, result.to_dict()["added_land"]) == ((), pytest.approx(800))


def test_a_layout_of_other_entities_is_an_error():
    with pytest.raises(InputError, match="no outline with a name from the programme.*'W'"):
        blockplan.score(plan(), layer(names="WXYZ"))


def test_the_scored_file_cannot_be_overwritten_by_its_result(tmp_path):
    layer().to_file(path := tmp_path / "sketch.geojson")
    with pytest.raises(OutputError, match="also an input"):
        blockplan.score(plan(), path).to_file(path, overwrite=True)


def test_a_file_made_with_other_settings_is_pointed_out(tmp_path):
    make_result(settings={"method": "tabu", "cell_size": 10}).to_file(path := tmp_path / "a.gpkg")
    assert "(method = tabu)" in " ".join(blockplan.score(plan(), path).warnings)
    assert blockplan.score(plan(), path, method="tabu").warnings == ()


def test_a_geopackage_with_alternatives_stands_for_all_of_them(tmp_path):
    Result(full_study()).to_file(path := tmp_path / "park.gpkg")
    options = blockplan.compare(plan(), path).alternatives
    assert [option.label for option in options] == ["park option 1", "park option 2"]
    assert options[1].entities.geometry[0].equals(SQUARES[3])


def test_compared_layouts_keep_their_order_and_get_labels_of_their_own():
    a, b, c, d = SQUARES
    result = blockplan.compare(plan(), layer([a, c, b, d]), layer(), Result(full_study()))
    assert len({option.label for option in result.alternatives}) == 4
    morans = [option.scores.morans_i for option in result.alternatives]
    assert morans == pytest.approx([0.6, -1, -1, -1])


def test_layouts_of_different_entities_are_not_compared():
    with pytest.raises(InputError, match="no outline for A"):
        blockplan.compare(plan(), layer(), layer(SQUARES[1:], "BCD"))


def test_one_layout_is_no_comparison():
    with pytest.raises(InputError, match="two layouts or more"):
        blockplan.compare(plan(), layer())


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SITE.to_file("site.gpkg")
    PROGRAMME.to_csv("programme.csv", index=False)
    text = 'site = "site.gpkg"\nentities = "programme.csv"\ncell_size = 10\n'
    (tmp_path / "plan.toml").write_text(text)
    layer().to_file("good.gpkg")
    layer([box(1, 1, 11, 21), *SQUARES[1:]]).to_file("bad.gpkg")
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


def test_the_command_takes_flags_in_place_of_a_plan(run):
    done = run("score good.gpkg --site site.gpkg --entities programme.csv --cell-size 10 --json")
    assert done.exit_code == 0
    assert json.loads(done.stdout)["fitness"] == pytest.approx(4.4)


def test_a_broken_rule_exits_with_one_after_the_scores_and_outputs(run, tmp_path):
    done = run("score plan.toml bad.gpkg -o areas.csv -o a.dxf --heat-map heat.tif")
    assert done.exit_code == 1
    assert "A has 200 m², but needs 400 m²." in done.stdout
    assert "Fitness" in done.stdout
    assert all((tmp_path / name).exists() for name in ("areas.csv", "a.dxf", "heat.tif"))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("score plan.toml", "layout"),
        ("score plan.toml absent.gpkg", "absent.gpkg (layout) does not exist"),
        ("score good.gpkg", "No site is given"),
        ("score plan.toml good.gpkg -o programme.csv --overwrite", "is also an input"),
        ("compare plan.toml good.gpkg programme.csv", "programme.csv is a table"),
    ],
)
def test_bad_input_exits_with_two_and_names_the_cause(run, line, words):
    done = run(line)
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr


def test_the_comparison_is_a_table_and_a_report(run, tmp_path):
    done = run("compare plan.toml bad.gpkg good.gpkg --report both.html")
    rows = [line.split() for line in done.stdout.splitlines()]
    assert (done.exit_code, rows[0]) == (0, ["bad", "good"])
    assert ["Broken", "rules", "1", "0"] in rows
    assert "Not made of this grid's blocks: bad." in done.stdout
    assert "Only good keeps every hard rule" in (tmp_path / "both.html").read_text("utf-8")
