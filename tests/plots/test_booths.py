import ezdxf
import pandas as pd
import pyogrio
import pytest
import shapely
from shapely import box
from toy_plans import layer
from toy_plots import BOOTHS, LET, allocation, exhibitors, fair

import blockplan


@pytest.mark.parametrize("settings", [{}, {"indoor": False}, {"site": None, "visitors": 40}])
def test_spare_booths_are_not_paved_and_open_no_side(settings):
    result = blockplan.score(fair(**settings), allocation(LET))
    assert result.valid
    assert list(result.entities["number"]) == ["101", "102", "106", "200"]
    assert list(result.entities["open_sides"]) == [2, 1, 1, 4]
    spare = result.layer("spare_plots")
    assert list(spare["plot"]) == ["103", "104", "105", "107", "108"]
    assert result.walkways.union_all().intersection(spare.union_all()).area < 0.01
    assert not result.centre_lines.intersects(spare.union_all().buffer(-0.1)).any()


def test_each_broken_rule_is_told():
    plan = fair(entities=exhibitors(plot=[None, 102.0, None, None]))
    result = blockplan.score(plan, allocation({"Ada": 103, "Bell": 106, "Cray": 106, "Dell": 104}))
    assert [fault[:34] for fault in result.faults] == [
        "Dell needs 6 by 6 m, which does no",
        "Bell is pinned to the plot 102, bu",
        "Ada ordered a corner stand (2 open",
        "Dell ordered an island stand (4 op",
        "The plot 106 is given to Bell and ",
    ]


def test_booths_come_from_a_drawing_with_a_frame_a_copy_and_a_gap(tmp_path):
    drawing = ezdxf.new(units=6)
    for shape in [*BOOTHS.values(), BOOTHS[101], box(0, 0, 34, 18)]:
        drawing.modelspace().add_lwpolyline(shape.exterior.coords[:-1], close=True)
    for number, shape in BOOTHS.items():
        if number != 108:
            drawing.modelspace().add_text(f"0{number}").set_placement(shape.centroid.coords[0])
    drawing.saveas(tmp_path / "hall.dxf")
    result = blockplan.score(fair(plots=tmp_path / "hall.dxf"), allocation(LET))
    assert list(result.entities["plot"]) == ["0101", "0102", "0106", "0200"]
    assert set(result.to_dict()["spare_plots"]) == {"0103", "0104", "0105", "0107", "Plot 1"}


def test_a_fixed_outline_takes_its_plot_or_replaces_those_under_it():
    fixed = layer(BOOTHS[104], BOOTHS[107] | BOOTHS[108], name=["Ada", "Cray"])
    result = blockplan.score(fair(fixed=fixed), allocation({"Bell": 102, "Dell": 200}))
    assert result.valid
    assert list(result.entities["plot"]) == ["104", "102", "Cray", "200"]
    assert result.to_dict()["spare_plots"] == ["101", "103", "105", "106"]


def test_rooms_that_are_taken_for_booths_are_offered_doorways():
    block = [box(x, y, x + 9.7, y + 9.7) for x in (0, 10, 20) for y in (0, 10, 20)]
    table = pd.DataFrame({"name": ["a", "b"], "attraction": [1, 2]})
    found = blockplan.check(blockplan.Plan(plots=layer(*block), entities=table))
    assert found.ok
    assert "assume_doorways" in " ".join(found.warnings)
    gate = layer(shapely.Point(0, 5))
    plan = blockplan.Plan(plots=layer(*block), entities=table, entrances=gate, assume_doorways=True)
    assert "12, 12 of them assumed" in blockplan.check(plan).summary()


def test_booths_on_two_floors_are_planned_a_floor_at_a_time():
    shapes, numbers = [*BOOTHS.values()] * 2, [*BOOTHS, *(number + 500 for number in BOOTHS)]
    both = layer(*shapes, number=numbers, level=[2] * 9 + [3] * 9)
    with pytest.raises(blockplan.InputError, match=r"levels '2', '3'\. Booths are planned a floor"):
        blockplan.score(fair(plots=both), allocation(LET))
    result = blockplan.score(
        fair(plots=both[:9], start=allocation(LET)), allocation(LET | {"Ada": 108})
    )
    for name in "spare_plots", "moves", "walkways", "doors":
        assert set(result.layer(name)["level"]) == {2}
    assert set(result.entities["level"]) == {2}
    assert "level" not in blockplan.score(fair(), allocation(LET)).entities


def test_check_builds_no_tables_for_the_search(monkeypatch):
    monkeypatch.delattr("blockplan._kinds.plots.tables.PlotsProblem")
    assert blockplan.check(fair()).ok


def test_an_entrance_on_another_floor_than_the_booths_is_refused():
    plots = layer(*BOOTHS.values(), number=list(BOOTHS), level=["1. OG"] * 9)
    doors = layer(shapely.Point(0, 3), shapely.Point(34, 3), level=["1", "0"])
    with pytest.raises(blockplan.InputError, match=r"feature 2.* is on level 0, but the booths"):
        blockplan.score(fair(plots=plots, entrances=doors), allocation(LET))
    assert blockplan.score(fair(plots=plots, entrances=doors[:1]), allocation(LET)).valid


def test_booths_name_their_floor_in_any_field_that_rooms_may(tmp_path):
    side_by_side = layer(*BOOTHS.values(), number=list(BOOTHS), Floor=[1] * 8 + [2])
    with pytest.raises(blockplan.InputError, match=r"levels '1', '2'.*Floor = '1'.*rename"):
        blockplan.score(fair(plots=side_by_side), allocation(LET))
    wishes = pd.DataFrame({"a": ["Ada"], "b": ["Dell"], "weight": [1]})
    plan = fair(plots=side_by_side.assign(Floor=1), adjacency=wishes)
    blockplan.score(plan, allocation(LET)).to_file(file := tmp_path / "let.gpkg")
    for name in "entities", "wishes":
        assert set(pyogrio.read_dataframe(file, name)["level"]) == {1}


def test_an_outline_on_another_floor_takes_no_booth_of_this_one():
    plots = layer(*BOOTHS.values(), number=list(BOOTHS), level=[2] * 9)
    start = layer(BOOTHS[101], BOOTHS[103], name=["Ada", "Bell"], level=[2, 3])
    facts = blockplan.score(fair(plots=plots, start=start), allocation(LET)).to_dict()
    assert facts["moved"] == 0
    assert any("ignored, for it is on level 3" in warning for warning in facts["warnings"])


@pytest.mark.parametrize("prefix", ["", "G"])
def test_numbers_with_zeros_in_front_are_listed_in_order(prefix):
    names = [f"{prefix}{number:03}" for number in (0, 1, 2, 9, 10, 11, 99, 100, 101)]
    table = pd.DataFrame({"name": ["Ada", "Bell"], "attraction": [1, 2]})
    plan = fair(plots=layer(*BOOTHS.values(), name=names), entities=table, sides_column=None)
    result = blockplan.score(plan, allocation({"Ada": names[0], "Bell": names[1]}))
    assert result.to_dict()["spare_plots"] == names[2:]
    assert list(result.entities["number"]) == names[:2]
