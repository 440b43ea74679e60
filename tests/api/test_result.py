import json
import pickle
from dataclasses import replace

import geopandas as gpd
import pytest
from studies import SQUARES, box, full_study, make_brief, make_layout, make_result, make_study

from blockplan import InputError, Result
from blockplan._model.layout import SearchRecord

SEARCH = SearchRecord(7, "refine", 1.5, 12_000, run_fitness=(2, 4, 9), was_stopped=True)


def test_the_json_is_strict_and_places_the_grid():
    facts = Result(replace(full_study(), search=SEARCH)).to_dict()
    assert json.loads(json.dumps(facts, allow_nan=False)) == facts
    assert facts["grid"]["crs"] == "EPSG:32632"
    assert facts["grid"]["transform"] == [10, 0, 500_000, 0, -10, 5_400_080]
    assert facts["runs"] == {"fitness": [2, 4, 9], "best": 9, "mean": 5, "spread": 13**0.5}
    assert [option["label"] for option in facts["alternatives"]] == ["Option 1", "Option 2"]
    assert (facts["added_land"], facts["walkways"]["length"]) == (800, 126)


@pytest.mark.parametrize(
    "words",
    [
        "4 entities, and every hard rule is kept",
        "mean walk between attractions is 70 m",
        "75% by B",
        "lengthened by 800 m²",
        "3 runs: best 9.00, mean 5.00, standard deviation 3.61",
        "stopped early",
        "Option 1   Option 2",
        "Trade-off: 1 layout",
    ],
)
def test_the_summary_tells_what_happened(words):
    assert words in Result(replace(full_study(), search=SEARCH)).summary()


def test_a_chosen_block_size_is_told_with_the_land_that_it_loses():
    study = make_study()
    usable = study.grid.usable.copy()
    usable[3] = False
    grid = replace(study.grid, usable=usable, is_size_chosen=True)
    assert "10 m were chosen, which lose 12.5%" in Result(replace(study, grid=grid)).summary()
    assert "chosen" not in Result(study).summary()


def test_a_broken_rule_is_never_presented_as_a_success():
    result = Result(make_study(shapes=[box(0, 0, 10, 20), *SQUARES[1:]]))
    assert (result.valid, result.to_dict()["valid"]) == (False, False)
    assert "A has 200 m², but needs 400 m²." in result.summary()
    assert "is kept" not in result.summary()


def test_todays_layout_is_set_against_the_options_like_for_like():
    today = make_layout(make_brief(), [box(1, 1, 18, 18), *SQUARES[1:]], "Today")
    result = Result(make_study(existing=today, search=SEARCH))
    assert "Today   Option 1" in result.summary()
    assert "Not made of this grid's blocks: Today." in result.summary()
    assert result.to_dict()["existing"]["fitness_without_shape"] == pytest.approx(4.4)


def test_a_point_of_the_trade_off_is_a_layout_of_its_own(tmp_path):
    (point,) = Result(full_study()).trade_off
    assert point.to_file(path := tmp_path / "a.gpkg") == []
    assert gpd.read_file(path, layer="entities").geometry[1].equals(SQUARES[2])


def test_without_walkways_or_a_trade_off_there_are_none():
    result = make_result()
    assert (result.walkways, result.doors, result.trade_off) == (None, None, ())
    assert result.wishes.empty
    with pytest.raises(InputError, match="trade_off=True"):
        result.plot_trade_off()


def test_a_result_can_be_sent_to_another_process():
    result = make_result()
    summary = result.summary()
    assert pickle.loads(pickle.dumps(result)).summary() == summary
