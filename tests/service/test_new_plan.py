"""A plan that passes through New plan means the same, and keeps what a later setting would use."""

import pytest
from shapely import LineString, Point, box
from small_park import LAKE, SITE, layer, saved, written
from stored_plans import settings_in, table

import blockplan

pytestmark = pytest.mark.xdist_group("service")
LAYOUT = layer(box(10, 10, 40, 30), box(140, 10, 160, 30), box(140, 60, 165, 80), name=[*"ABC"])
RIDES = "name,area,attraction\nA,600,9\nB,400,1\nC,500,3\n"


def plan_file(folder, rides=RIDES, widths=("2 m", None), more="", **maps):
    gates = layer(Point(0, 50), Point(200, 50), name=["West", "East"], width=list(widths))
    maps = {"site": layer(SITE), "entrances": gates} | maps
    lines = [f'{role} = "{saved(one, folder / f"{role}.gpkg").name}"' for role, one in maps.items()]
    lines += [f'entities = "{written(folder / "rides.csv", rides).name}"', "walkway_width = 4"]
    return written(folder / "plan.toml", "\n".join([*lines, more]))


def stored(file):
    return blockplan.Plan(**settings_in(file))


def passed_through(service, source, **details):
    file = source.with_name("stored.gpkg")
    return file, service.answer("new_plan", file=file, source=source, **details)["warnings"]


@pytest.mark.parametrize(
    "columns",
    [
        ("hourly_capacity", "300", "900", ""),
        ("Capacity (per minute)", "5", "15", ""),
        ("Duration (min)", "3", "40", ""),
    ],
)
def test_a_design_day_that_is_set_later_is_that_of_the_first_files(service, tmp_path, columns):
    rides = "\n".join(map(",".join, zip(RIDES.split(), columns, strict=True)))
    bridge = layer(LineString([(100, 35), (100, 75)]), width=["7 ft"])
    source = plan_file(tmp_path, rides, water=layer(LAKE), crossings=bridge)
    file, _ = passed_through(service, source)
    first, later = (
        blockplan.score(plan, LAYOUT, visitors=2000).to_dict()
        for plan in (blockplan.load_plan(source), stored(file))
    )
    assert later["design_day"] == first["design_day"]
    assert table(file, "crossings")["width"].tolist() == pytest.approx([2.1336])
    assert table(file, "entrances").set_index("name")["width"].dropna().to_dict() == {"West": 2}


def test_a_width_that_is_no_length_is_told_of_and_costs_no_other(service, tmp_path):
    source = plan_file(tmp_path, widths=("wide", "3"))
    assert blockplan.check(source).problems == ()
    file, warnings = passed_through(service, source)
    assert table(file, "entrances").set_index("name")["width"].dropna().to_dict() == {"East": 3}
    assert any("feature 1: the width is 'wide'" in warning for warning in warnings)


def test_the_doors_of_a_hall_have_their_widths_without_visitors(tmp_path):
    (problem,) = blockplan.check(plan_file(tmp_path, widths=("wide", "3")), indoor=True).problems
    assert "feature 1: the width is 'wide'" in problem


def test_a_cell_that_repeats_a_setting_outlasts_a_change_of_it(service, tmp_path):
    rides = "name,area,attraction,max_corners\nA,600,9,8\nB,400,1,\nC,500,3,4\n"
    file, _ = passed_through(service, plan_file(tmp_path, rides))
    assert table(file, "programme")["max_corners"].fillna(0).tolist() == [8, 0, 4]


def test_a_column_that_was_passed_over_stays_passed_over(service, tmp_path):
    rides = "name,Net,Area (ha),attraction\nA,600,1,9\nB,400,1,1\nC,500,1,3\n"
    file, _ = passed_through(service, plan_file(tmp_path, rides, more='area_column = "Net"'))
    entities = blockplan.score(stored(file), LAYOUT).entities
    assert entities["required_area"].tolist() == [600, 400, 500]
    assert entities["Area (ha)"].tolist() == [1, 1, 1]


@pytest.mark.parametrize("has_site", [True, False])
def test_a_hall_takes_a_sheet_of_sizes_and_areas(service, tmp_path, has_site):
    rows = "name,area,Width (ft),Depth (ft),attraction\nA,,20,10,3\nB,,10,10,1\nCafé,40,,,5\n"
    site = saved(layer(SITE), tmp_path / "site.gpkg") if has_site else None
    source = written(tmp_path / "stands.csv", rows)
    stands = table(passed_through(service, source, is_indoor=True, site=site)[0], "programme")
    assert stands["width"].fillna(0).tolist() == pytest.approx([6.096, 3.048, 0])
    assert stands["area"].fillna(0).tolist() == [0, 0, 40]


def test_a_file_is_never_replaced(service, tmp_path):
    file = written(tmp_path / "mine.gpkg", "precious")
    assert "mine.gpkg exists" in service.refusal("new_plan", file=file)
    assert file.read_text() == "precious"
