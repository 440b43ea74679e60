import json
import subprocess
import sys
from math import hypot

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import Point, box
from support import SHARED, case
from toy_plans import layer
from toy_plots import DOORS, ROOMS, TODAY, allocation, displays, museum, rooms

import blockplan

UPSTAIRS = 2 * hypot(5, 3) + 30  # from the doorway of A to that of C
ROUND_THE_BEND = hypot(6, 5) + 17  # across D


def scored(plots=TODAY, **settings):
    return blockplan.score(museum(**settings), allocation(plots))


def test_walks_take_the_stairs_and_go_round_a_bend():
    wishes = pd.DataFrame({"a": ["Masks", "Maps"], "b": ["Maps", "Icons"], "value": [5, 4]})
    result = scored(adjacency=wishes)
    assert result.valid
    found = result.wishes
    assert list(found["distance"]) == pytest.approx([10 + UPSTAIRS, 10 + ROUND_THE_BEND], abs=0.02)
    assert list(found["gap"]) == pytest.approx([UPSTAIRS, ROUND_THE_BEND], abs=0.02)


def test_crowding_goes_by_the_walk_and_not_by_the_plan():
    """Two rooms, one above the other, each with its middle at the stair."""
    both = layer(*[box(0, 0, 10, 10)] * 2, name=["Low", "High"], level=[-1, 0])
    plan = blockplan.Plan(
        plots=both,
        stairs=layer(Point(5, 5), level=["B1"]),
        entrances=layer(Point(0, 5), level=[0]),
        entities=pd.DataFrame({"name": ["X", "Y"], "area": 50, "attraction": [3, 1]}),
    )
    weight = np.exp(-(30**2) / (2 * 9 * 100))
    result = blockplan.score(plan, allocation({"X": "Low", "Y": "High"}))
    assert result.scores.peak_crowding == pytest.approx((3 + weight) / (1 + weight) / 2, 1e-3)
    assert list(result.entities["level"]) == [-1, 0]


def test_flows_are_those_of_the_gravity_model():
    result, value = scored(), np.array([8, 1, 2, 4])
    to_a, to_e = 10 + UPSTAIRS, 10 + ROUND_THE_BEND
    along = np.array([0, -10, to_a, to_a + to_e])
    between = np.abs(along[:, None] - along)
    between[1, 2:] = between[2:, 1] = along[2:] + 10
    between[3, :2] = between[:2, 3] = [to_a + to_e, to_a + to_e + 10]
    up = 2 * hypot(5, 3) + 35
    walks = np.vstack([between, [15, 25, up, up + to_e]])
    pull = value * np.exp(-walks / (np.sqrt(840) / 2)) * (walks > 0)
    trips = pull / pull.sum(axis=1)[:, None] * np.append(0.8 * value / 15, 0.2)[:, None]
    climbing = trips[[0, 1, 4], 2:].sum() + trips[2:4, :2].sum()
    passing = result.layer("rooms").set_index("name")["passing"]
    assert result.layer("stairs")["flow"][0] == pytest.approx(climbing, abs=1e-3)
    assert passing["D"] == pytest.approx(trips[3].sum() + trips[:, 3].sum(), abs=1e-3)
    assert passing["Store"] == 0


def test_the_route_keeps_inside_the_rooms_with_a_piece_for_each_floor():
    result = scored(entities=displays(stop=[1, None, None, 2]), order_column="stop")
    route, floors = result.layer("route"), result.layer("rooms").dissolve("level").geometry
    assert list(route["level"]) == [0, 1, 0]
    for lines in route, result.layer("walks"):
        assert shapely.covers(
            floors[lines["level"]].buffer(0.03).values, lines.geometry.values
        ).all()
    out = 5 + ROUND_THE_BEND + 10 + UPSTAIRS
    assert result.to_dict()["rooms"]["route"] == pytest.approx(15 + 5 + 2 * out, abs=0.05)


def test_a_room_that_nothing_leads_to_is_named_and_takes_no_entity():
    assert "'Store'" in " ".join(blockplan.check(museum()).warnings)
    result = scored(TODAY | {"Coins": "Store"}, visitors=50)
    assert result.faults == ("Coins is in Store, which no entrance leads to.",)
    json.dumps(result.to_dict(), allow_nan=False)


def test_doorways_are_offered_and_then_assumed():
    assert "assume_doorways" in blockplan.check(museum(doorways=None)).problems[0]
    result = scored(doorways=None, assume_doorways=True)
    doors = result.layer("doorways")
    assert doors["assumed"].all()
    assert {p.wkt for p in doors.geometry} == {p.wkt for p in [*DOORS, Point(30, 5)]}
    assert "6 doorways assumed" in result.summary()
    assert list(scored(assume_doorways=True).layer("doorways").query("assumed").joins) == [
        "B; Store"
    ]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"stairs": layer(Point(5, 8), level=[0], to_level=[2])}, "level '2' has no rooms"),
        (
            {"stairs": layer(Point(35, 8), level=[0], to_level=[1])},
            "no room within 0.5 m on level 1",
        ),
        ({"stairs": None}, "Nothing leads to level 1"),
        ({"doorways": layer(*DOORS[:2], level=[0, None])}, "feature 2 has no level"),
        ({"doorways": layer(DOORS[0], Point(15, 5), level=[0, 0])}, "only 'A' within"),
        ({"entrances": layer(Point(0, 5))}, "taken to be on level 0"),
        ({"entrances": layer(Point(0, 30), level=[0])}, "the entrance has no room"),
        ({"plots": rooms().drop(columns="Level")}, "('A') overlaps feature 4 ('C')"),
        ({"max_moves": 3}, "max_moves needs start"),
        ({"plots": None, "site": layer(box(0, 0, 99, 99))}, "doorways needs plots"),
        ({"entities": displays(plot=["Stor", None, None, None])}, "Did you mean 'Store'?"),
    ],
)
def test_bad_input_is_named(settings, words):
    found = blockplan.check(museum(**settings))
    assert words in " ".join([*found.problems, *found.warnings])


def test_rules_hold_across_floors():
    apart = pd.DataFrame({"a": ["Masks"] * 2, "b": ["Maps", "Coins"], "max_distance": [20, 0]})
    zones = layer(box(9, -1, 21, 11), name=["West"], level=[1])
    table = displays(zone=["west", None, "West", None], set=["x", "y", "x", "y"])
    result = scored(distances=apart, zones=zones, entities=table, group_column="set")
    assert result.faults == (
        "Masks has the plot A, which is outside its zone, West.",
        "The entities of y are not together: they form 2 clusters.",
        f"Masks is a walk of {UPSTAIRS:.2f} m from Maps, but must be at most 20 m from it.",
    )


def test_an_exact_size_must_fit_inside_a_bent_room():
    def faults(width, depth):
        table = displays(width=[None, width, None, None], depth=[None, depth, None, None])
        return scored(TODAY | {"Coins": "D"}, entities=table).faults

    assert not faults(4, 30) + faults(10, 10)
    assert "does not fit the plot D" in faults(6, 12)[0]


def test_the_design_day_counts_people_and_finds_a_narrow_doorway():
    doors = layer(*DOORS, level=[0, 0, 1, 1, 1], width=["0.8 m", None, None, None, None])
    result = scored(doorways=doors, visitors=1000, entities=displays(capacity=[None] * 3 + [120]))
    day = result.to_dict()["design_day"]
    assert sum(day["time"].values()) == pytest.approx(1)
    assert result.entities["visits"][3] == 120
    assert result.layer("bottlenecks")["place"][0] == "the doorway between A and Lobby"


def test_the_same_names_on_two_floors_and_none_at_all():
    plots = rooms().assign(name=["1", "2", None, "1", "2", "2"])
    found = blockplan.score(
        museum(plots=plots),
        layer(
            *(s.centroid for _, s in list(ROOMS.values())[:2]),
            name=["Masks", "Coins"],
            level=[0, 0],
        ),
    )
    assert list(found.entities["plot"]) == ["1 (level 0)", "2 (level 0)"]
    spare = {"Plot 1", "1 (level 1)", "2 (level 1)", "2 (level 1) (2)"}
    assert set(found.to_dict()["spare_plots"]) == spare


def test_a_real_museum_agrees_with_the_checker():
    files = case("met/plan.toml"), case("met/existing.csv")
    command = [sys.executable, SHARED / "tools" / "check_rooms.py", *files]
    theirs = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    ours = blockplan.score(blockplan.load_plan(files[0]), files[1]).to_dict()
    assert ours["peak_crowding"] == pytest.approx(theirs["peak_crowding"], 0.02)
    assert ours["rooms"]["busiest_doorway"] == pytest.approx(theirs["busiest"], 0.02)
    assert ours["rooms"]["quiet_rooms"] == pytest.approx(theirs["quiet_rooms"], abs=0.01)


def tower(**settings):
    """Two rooms on each of three floors, with a wall of 1.2 m between them."""
    shapes, levels = (
        [box(0, 0, 10, 10), box(11.2, 0, 21.2, 10)] * 3,
        ["-1", "-1", "0", "0;1", "1", "1"],
    )
    usual = {
        "plots": layer(*shapes, name=list("ABCDEF"), level=levels),
        "doorways": layer(Point(10.6, 5), level=["-1"], repeat_on=["0;1"]),
        "entrances": layer(Point(0, 5), level=["0"]),
        "entities": displays(area=1),
    }
    return blockplan.Plan(**usual | settings)


@pytest.mark.parametrize("floors", ["-1;0;1", "-1-1"])
def test_a_lift_and_doors_in_thick_walls_as_openstreetmap_has_them(floors):
    plan = tower(stairs=layer(Point(5, 5), level=[floors]))
    result = blockplan.score(plan, allocation(dict(zip(TODAY, "ABDF", strict=True))))
    assert result.valid and not result.warnings
    assert (len(result.layer("stairs")), len(result.layer("doorways"))) == (2, 3)
    assert result.entities["level"].tolist() == [-1, -1, 0, 1]


def test_a_longer_route_is_among_what_got_worse():
    table = displays(area=1, stop=[1, 2, None, None])
    plan = museum(entities=table, order_column="stop", start=allocation(TODAY))
    moved = blockplan.score(plan, allocation(TODAY | {"Coins": "D"}))
    assert moved.to_dict()["changes"]["route"]["verdict"] == "worse"
