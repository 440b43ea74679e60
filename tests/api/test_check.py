import json

import geopandas as gpd
import pandas as pd
import pytest
from click.testing import CliRunner
from shapely import LineString, Point, box
from small_park import LAKE, SITE, layer, plan, programme, saved, written

from blockplan import InputError, NoLayoutError, OutputError, check, solve
from blockplan._cli import main

RIVER = layer(box(90, -10, 110, 110))
ENDS = layer(box(0, 0, 50, 100), box(150, 0, 200, 100), name=["West", "East"])


def distances(*rules):
    return pd.DataFrame(rules, columns=["a", "b", "min_distance", "max_distance"])


def screen(**settings):
    assert not check(plan(**settings)).ok
    solve(plan(**settings), progress=lambda _: pytest.fail("the search was begun"))


def zoned(*zones, **columns):
    return {"zones": ENDS, "entities": programme(zone=zones, **columns)}


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"entities": programme(area=[9000, 9000, 900])}, "189 blocks of 10 m.*188 usable"),
        ({"setback": 35}, "setback of 35 m takes"),
        (zoned("West", "West", "", area=[3000, 2100, 9]), "'West' has 5,000 m².*need 5,100 m²"),
        ({"entities": programme(waterfront=[1, 0, 0]), "water": None}, "'Lions' must.*no water"),
        (zoned("West", "", "", waterfront=[1, 0, 0]), "zone 'West' has no shore"),
        ({"corner_rule": "exactly", "max_corners": 12}, "'Café' must have exactly 12 corners"),
        ({"corner_rule": "exactly", "max_corners": 34, "cell_size": 1}, "more than 32 corners"),
        ({"setback": 46, "extend_site": True}, "(?s)0 usable blocks.*longer, but no wider"),
        ({"cell_size": 500}, "No block of 500 m"),
        ({"distances": distances(("Lions", "Café", 50, 40))}, "at least 50 m apart and at most 40"),
        ({"distances": distances(("Lions", "Café", 230, None))}, "at most 223.6 m apart"),
        (
            zoned("West", "East", "") | {"distances": distances(("Lions", "Otters", None, 90))},
            "at least 100.0 m apart",
        ),
        (
            zoned("West", "West", "") | {"distances": distances(("Lions", "Otters", 120, None))},
            "zone 'West' they are at most 111.8 m",
        ),
        (
            {
                "fixed": layer(box(0, 0, 10, 10), box(30, 0, 40, 10), name=["Lions", "Café"]),
                "distances": distances(("Lions", "Café", 25, None)),
            },
            "'Café' fixed they are at most 20.0 m",
        ),
        (
            {
                "distances": distances(
                    ("Lions", "Café", None, 5),
                    ("Café", "Otters", None, 0),
                    ("Lions", "Otters", 90, None),
                )
            },
            "chain.*'Lions' to 'Café' 5 m, 'Café' to 'Otters' 0 m",
        ),
        (
            {
                "fixed": layer(box(0, 0, 10, 10), box(190, 0, 200, 10), name=["Lions", "Otters"]),
                "distances": distances(("Lions", "Café", None, 5), ("Café", "Otters", None, 5)),
            },
            "are fixed 180 m apart, but a chain",
        ),
    ],
)
def test_what_cannot_be_solved_is_refused_with_numbers(settings, words):
    with pytest.raises(InputError, match=words):
        screen(**settings)


@pytest.mark.parametrize(
    "settings",
    [
        {"entities": programme(area=[9000, 9000, 900]), "extend_site": True},
        zoned("West", "West", "", area=[3000, 2000, 9]),
        zoned("West", "East", "") | {"distances": distances(("Lions", "Otters", None, 100))},
        {
            "distances": distances(
                ("Lions", "Café", None, 5),
                ("Café", "Otters", None, 0),
                ("Lions", "Otters", 40, None),
            )
        },
        {"entities": programme(waterfront=[1, 1, 1]), "setback": 5},
    ],
)
def test_what_can_just_be_solved_passes_and_is_solved(settings):
    assert check(plan(**settings)).problems == ()
    assert len(solve(plan(**settings), effort=0.05).entities) == 3


@pytest.mark.parametrize(
    ("water", "areas", "words"),
    [
        (RIVER, [9500, 100, 100], "'Lions' fits nowhere.*9,000 m²"),
        (layer(box(150, -10, 160, 110)), [8000, 8000, 100], "'Lions', 'Otters' do not all fit"),
    ],
)
def test_entities_that_no_piece_of_land_holds_mean_no_layout(water, areas, words):
    with pytest.raises(NoLayoutError, match=words):
        screen(water=water, entities=programme(area=areas))


def test_check_measures_the_land():
    facts = check(plan(water=RIVER)).to_dict()
    assert facts["site"] == {"area": 20_000, "water": 2000, "land": 18_000, "free": 18_000}
    assert facts["grid"]["pieces"] == pytest.approx([9000, 9000])
    assert facts["programme"]["share"] == (22 + 13 + 4) / 180


def test_check_offers_a_size_that_loses_less_land():
    assert check(plan(cell_size=30)).to_dict()["better_cell_size"] in (5, 10)
    assert check(plan()).to_dict()["better_cell_size"] is None


def test_check_lists_reading_problems_and_contradictions_together():
    wishes = pd.DataFrame({"a": ["Lion"], "b": ["Café"], "value": [5]})
    result = check(plan(adjacency=wishes, distances=distances(("Lions", "Café", 9, 8)), setback=35))
    assert not result.ok
    for words in ("Did you mean 'Lions'", "does not fit", "at least 9 m apart", "18,800 m²"):
        assert words in result.summary()


def test_check_tells_of_land_that_no_walkway_reaches():
    split = plan(water=RIVER, entrances=layer(Point(0, 50)), walkway_width=3)
    assert "9,000 m² of usable land cannot be reached" in check(split).warnings[0]
    assert check(split, crossings=layer(LineString([(85, 50), (115, 50)]))).warnings == ()


def test_the_grid_layer_tells_each_blocks_kind(tmp_path):
    settings = {
        "fixed": layer(box(0, 0, 22, 10), name=["Café"]),
        "exclude": layer(box(0, 90, 40, 100)),
    }
    check(plan(**settings)).to_file(tmp_path / "grid.gpkg")
    counts = gpd.read_file(tmp_path / "grid.gpkg")["kind"].value_counts().to_dict()
    assert counts == {"usable": 181, "water": 12, "excluded": 4, "fixed": 2, "unusable": 1}


def test_the_grid_never_replaces_other_layers(tmp_path):
    path = saved(layer(LAKE), tmp_path / "mine.gpkg", layer="lakes")
    with pytest.raises(OutputError, match="other layers"):
        check(plan()).to_file(path, overwrite=True)


def test_the_command_checks_a_map_alone_and_draws_it(tmp_path):
    site, picture = saved(layer(SITE), tmp_path / "site.gpkg"), tmp_path / "grid.png"
    arguments = ["check", "--site", str(site), "--plot", str(picture), "--json"]
    done = CliRunner().invoke(main, arguments)
    assert (done.exit_code, json.loads(done.stdout)["site"]["land"]) == (0, 20_000)
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert "--overwrite" in CliRunner().invoke(main, arguments).stderr


def test_the_command_exits_2_with_every_problem(tmp_path):
    file = written(tmp_path / "plan.toml", "site='a.gpkg'\nwater='b.shp'\nentities='c.csv'\nsed=1")
    done = CliRunner().invoke(main, ["check", str(file), "--json"])
    assert (done.exit_code, len(json.loads(done.stdout)["problems"])) == (2, 4)
