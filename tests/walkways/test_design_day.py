"""A design day on layouts whose figures can be worked out by hand, and on solved ones."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from shapely import LineString, Point, box
from toy_plans import layer, plan, programme

import blockplan
from blockplan._visitors.queue_room import queue_room

pytestmark = pytest.mark.filterwarnings("ignore:.crs. was not provided")
# A door at each end of a street of 200 m, and a gate beside its middle.
ENDS = layer(box(0, 0, 20, 60), box(220, 0, 240, 60), name=["A", "B"])
RIVER = layer(box(160, -10, 180, 70))


def street(entities=None, gate_width=None, **settings):
    entities = programme([1200, 1200], [1, 1]) if entities is None else entities
    gates = layer(Point(120, 0), name=["Main"], width=[gate_width])
    day = {"entrances": gates, "walkway_width": 4, "visitors": 3000, "visit_minutes": 10}
    return plan(240, 60, entities, **day | settings)


def day_of(result):
    return result.to_dict()["design_day"]


def width_at(result, x):
    return result.walkways.union_all().intersection(LineString([(x, 0), (x, 60)])).length


def test_a_street_is_as_wide_as_its_flow_needs():
    result = blockplan.score(street(), ENDS)
    day, lines = day_of(result), result.centre_lines
    # Four walks in five take the whole street, and half of the others each half of it.
    assert day["mean_walk"] == pytest.approx(0.8 * 200 + 0.2 * 115, abs=6)
    assert day["walks_a_minute"] == pytest.approx(3000 / (10 + day["mean_walk"] / 60))
    assert lines["people"].max() == pytest.approx(0.9 * day["walks_a_minute"], abs=0.1)
    assert (lines["width"] == np.maximum(4, np.ceil(lines["people"] / 20))).all()
    assert lines["level"][0] == "C" and width_at(result, 30) == pytest.approx(11, abs=0.3)
    assert (day["over_limit"], day["bottlenecks"], result.warnings) == (0, [], ())
    assert sum(day["time"].values()) == pytest.approx(1)


def test_without_visitors_their_columns_mean_nothing_and_all_walkways_have_one_width():
    entities = programme([1200, 1200], capacity=["big", "n/a"], duration=["?", "long"])
    result = blockplan.score(street(entities, gate_width="wide", visitors=None), ENDS)
    assert day_of(result) is None and set(result.centre_lines["width"]) == {4}
    assert result.entities["capacity"].tolist() == ["big", "n/a"]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"capacity": ["big", 5]}, "capacity is 'big'"),
        ({"capacity": [0, 5]}, "people an hour"),
        ({"capacity (a day)": [9000, 5]}, "unit in 'capacity .a day.' is not known"),
        ({"duration": ["-3", 5]}, "Give minutes"),
    ],
)
def test_a_bad_capacity_or_duration_is_named(columns, words):
    with pytest.raises(blockplan.InputError, match=words):
        blockplan.score(street(programme([1200, 1200], **columns)), ENDS)


def test_durations_may_have_units():
    entities = programme([1200, 1200], **{"Duration (s)": [90, "0.5 h"]})
    assert blockplan.score(street(entities), ENDS).entities["duration"].tolist() == [1.5, 30]


@pytest.mark.parametrize(
    "bridge", [layer(box(159, 27, 181, 30)), layer(LineString([(160, 30), (180, 30)]), width=[3])]
)
def test_a_bridge_of_given_width_that_cannot_carry_the_flow_is_named(bridge):
    result = blockplan.score(street(water=RIVER, crossings=bridge), ENDS)
    (place,) = day_of(result)["bottlenecks"]
    assert place["place"] == "the bridge by B"
    assert (place["width"], place["width_needed"]) == (3, 11)
    assert "need 11 m, and it has 3 m" in result.warnings[0]
    assert "The bridge by B is too narrow" in result.summary()


def test_a_bridge_that_is_only_a_line_is_built_as_wide_as_needed():
    bridge = layer(LineString([(160, 30), (180, 30)]))
    result = blockplan.score(street(water=RIVER, crossings=bridge), ENDS)
    assert width_at(result, 170) == pytest.approx(11, abs=0.4)
    assert day_of(result)["bottlenecks"] == []


def test_a_neck_of_land_and_a_gate_that_are_too_narrow_are_named():
    lakes = layer(box(160, -10, 180, 27), box(160, 33, 180, 70))
    places = day_of(blockplan.score(street(water=lakes, gate_width=1), ENDS))["bottlenecks"]
    assert [(p["place"], p["width"]) for p in places] == [("Main", 1), ("the walkway by B", 6)]


def test_a_layout_is_judged_on_its_own_paving(tmp_path):
    ENDS.to_file(file := tmp_path / "drawn.gpkg", layer="entities")
    paving = box(20, 22, 120, 38) | box(120, 27, 220, 33) | box(115, 0, 125, 30)
    layer(paving).to_file(file, layer="walkways")
    result = blockplan.score(street(), file)
    assert result.walkways.union_all().symmetric_difference(paving).area < 0.1
    (place,) = day_of(result)["bottlenecks"]
    assert (place["place"], place["width"]) == ("the walkway by B", 6)
    assert day_of(result)["over_limit"] == pytest.approx(0.48, abs=0.04)


def test_the_time_to_clear_is_set_by_the_gate_or_by_the_walk():
    crowded = day_of(blockplan.score(street(gate_width=3), ENDS))["time_to_clear"]
    assert crowded["all_open"]["minutes"] == pytest.approx(3000 / 82 / 3 + 2, abs=0.25)
    assert crowded["all_open"]["limit"] == "Main, 3 m wide"
    assert crowded["widest_closed"]["minutes"] is None
    quiet = day_of(blockplan.score(street(visitors=20), ENDS))["time_to_clear"]["all_open"]
    assert quiet["minutes"] == pytest.approx(2, abs=0.3) and quiet["limit"].startswith("the walk")


def test_with_the_widest_gate_closed_all_leave_by_the_other():
    gates = layer(Point(50, 0), Point(190, 0), name=["West", "East"], width=[3, 2])
    times = day_of(blockplan.score(street(entrances=gates), ENDS))["time_to_clear"]
    assert times["all_open"]["minutes"] == pytest.approx(1500 / 82 / 2 + 0.8, abs=0.3)
    assert times["widest_closed"]["closed_gate"] == "West"
    assert times["widest_closed"]["minutes"] == pytest.approx(3000 / 82 / 2 + 0.8, abs=0.3)


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    capacity = [900, None, 1500, None, 700, *[None] * 7]
    entities = programme([1600, 1400, 1200, 1200, 900, 900, *[600] * 6], capacity=capacity)
    gates = layer(Point(0, 110), Point(320, 90))
    park = plan(320, 220, entities, water=layer(Point(160, 110).buffer(35)), cell_size=5)
    settings = {"entrances": gates, "walkway_width": 4, "visitors": 10000, "effort": 0.2}
    result = blockplan.solve(park, **settings)
    result.to_file(file := tmp_path_factory.mktemp("day") / "park.gpkg")
    return result, file, blockplan.score(park, file, **settings)


@pytest.mark.xdist_group("design day")
class TestASolvedPark:
    def test_the_search_leaves_room_for_every_walkway(self, solved):
        result = solved[0]
        paving, lines = result.walkways.union_all(), result.centre_lines
        assert lines.query("length > 10")["width"].max() > 5
        for line, people in zip(lines.geometry, lines["people"], strict=True):
            if line.length > 10:
                strip = line.buffer(people / 20, cap_style="flat").intersection(paving)
                assert strip.area / line.length >= 0.95 * people / 20

    def test_each_queue_has_its_room_at_its_door(self, solved):
        result, file, _ = solved
        queues = gpd.read_file(file, layer="queues").set_index("name")
        assert set(queues.index) == set(day_of(result)["short_of_capacity"]) >= {"A", "E"}
        assert (queues.area >= 0.6 * queues["people"] - 1).all()
        assert (queues.distance(result.doors.set_index("name").loc[queues.index]) < 12).all()
        taken = result.entities.union_all() | result.walkways.union_all()
        assert queues.union_all().intersection(taken).area < 0.1
        assert result.entities["visits"][0] == 900

    def test_loops_leave_no_slivers_and_few_doors_are_down_dead_ends(self, solved):
        result = solved[0]
        faces = shapely.get_parts(shapely.polygonize(list(result.centre_lines.geometry)))
        assert len(faces) and not shapely.is_empty(shapely.buffer(faces, -8)).any()
        through = shapely.union_all(faces)
        assert (result.doors.distance(through) < 25).mean() >= 0.75

    def test_streets_bend_gently(self, solved):
        streets = solved[0].centre_lines.query("flow > 0.05 and length > 25")
        assert len(streets) >= 3
        for line in streets.geometry:
            points = shapely.line_interpolate_point(line, np.arange(0, line.length, 4))
            steps = np.diff(shapely.get_coordinates(points), axis=0) @ [1, 1j]
            assert np.abs(np.angle(steps[1:] / steps[:-1], deg=True)).max() < 35

    def test_scoring_the_file_gives_the_same_day(self, solved):
        result, _, again = solved
        for key in ("walks_a_minute", "mean_walk", "over_limit"):
            assert day_of(again)[key] == pytest.approx(day_of(result)[key])

    def test_the_summary_leads_with_what_visitors_meet(self, solved):
        text = " ".join(solved[0].summary().split())
        order = ["10,000 people on site", "Short of capacity", "fire-", "Peak crowding"]
        assert sorted(order, key=text.index) == order


def test_a_queue_begins_round_the_corner_where_a_street_runs_along_its_wall():
    ride, street = shapely.box(0, 0, 30, 40), shapely.box(-50, -5, 80, 0)
    free = shapely.box(-50, -50, 80, 80).difference(ride).difference(street)
    room = queue_room(150, shapely.Point(15, 0), ride, free, 9)
    assert room.area == pytest.approx(150, rel=0.01)
    assert room.touches(ride)


def test_each_narrow_gate_is_named_however_close_they_are():
    gates = layer(Point(115, 0), Point(125, 0), name=["West", "East"], width=[1, 1])
    places = day_of(blockplan.score(street(entrances=gates, visitors=4000), ENDS))["bottlenecks"]
    assert sorted(place["place"] for place in places) == ["East", "West"]


def test_only_the_pinch_of_a_long_stretch_is_too_narrow(tmp_path):
    ENDS.to_file(file := tmp_path / "drawn.gpkg", layer="entities")
    paving = box(20, 22, 220, 38) | box(115, 0, 125, 30)
    layer(paving - box(170, 33, 173, 38) - box(170, 22, 173, 27)).to_file(file, layer="walkways")
    result = blockplan.score(street(), file)
    over = result.centre_lines.query("per_metre > 20")
    assert over["width"].tolist() == [6]
    assert over.total_bounds[[0, 2]] == pytest.approx([170, 173], abs=1)
    assert day_of(result)["over_limit"] == pytest.approx(3 / 200, abs=0.006)


def test_a_capacity_that_never_binds_leaves_the_day_as_it_was():
    spots = layer(*(box(x, 0, x + 20, 20) for x in (10, 35, 60, 210)), name=list("ABCD"))
    days = [
        day_of(blockplan.score(street(programme([400] * 4, [1] * 4, capacity=limits)), spots))
        for limits in ([None] * 4, [1e6, None, None, None])
    ]
    for key in ("mean_walk", "walks_a_minute"):
        assert days[1][key] == pytest.approx(days[0][key])


def test_a_far_door_gets_a_spur_and_no_loop_that_nobody_walks():
    near = [box(x, y, x + 20, y + 20) for x in range(20, 200, 36) for y in (20, 56, 92)]
    quiet = [box(x, 260, x + 20, 280) for x in (30, 100, 170)]
    table = programme([400] * 18, [9] * 15 + [0.3] * 3)
    park = plan(220, 300, table, entrances=layer(Point(110, 0)), walkway_width=4)
    lines = blockplan.score(park, layer(*near, *quiet, name=table["name"])).centre_lines
    rings = shapely.union_all(
        shapely.boundary(shapely.get_parts(shapely.polygonize(list(lines.geometry))))
    )
    on_loops = lines[lines.interpolate(0.5, normalized=True).distance(rings) < 0.01]
    assert len(on_loops) and on_loops["flow"].min() >= 0.01


def test_a_crowd_that_the_site_cannot_hold_is_named():
    warnings = blockplan.score(street(visitors=36_000), ENDS).warnings
    assert any("2.5 to a square metre" in warning for warning in warnings)
