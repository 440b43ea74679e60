"""Halls that visitors walk between, small enough to be worked out by hand."""

import math

import numpy as np
import pytest
import shapely
from shapely import Point, box
from shapely.affinity import rotate
from toy_halls import hall, stands
from toy_plans import layer

import blockplan
from blockplan._workflow.assess import prepare

pytestmark = pytest.mark.filterwarnings("ignore:.crs. was not provided")
# Each is one aisle along y = 1.5, with a row of stands north of it.
WEST, EAST, FAR_EAST = box(0, 0, 20, 6), box(30, 0, 50, 6), box(60, 0, 80, 6)
FACING = [Point(20, 1.5), Point(30, 1.5)]


def fair(doors, halls=(WEST, EAST), degrees=0, **settings):
    """The plan, and a layout with a stand in the middle of each hall's row."""

    def turned(shapes, **columns):
        return layer(*(rotate(shape, degrees, (0, 0)) for shape in shapes), **columns)

    table = stands(len(halls), width=4, depth=3, attraction=1, stop=range(len(halls)))
    spots = [box(x - 2, 3, x + 2, 6) for x in (each.centroid.x for each in halls)]
    rows = [box(each.bounds[0], 3, each.bounds[2], 6) for each in halls]
    walls = turned(shapely.difference(rows, spots))
    plan = hall(site=turned(halls), entrances=turned(doors), obstacles=walls, entities=table)
    return plan, turned(spots, name=table["name"]), settings


def scored(*arguments, **settings):
    plan, layout, settings = fair(*arguments, **settings)
    return blockplan.score(plan, layout, **settings)


def outside(result, halls=(WEST, EAST)):
    lines = result.centre_lines
    return lines[~lines.within(shapely.union_all(halls).buffer(0.01))]


def test_visitors_walk_from_door_to_door_over_ground_that_is_not_paved():
    result = scored(FACING, order_column="stop")
    walkways = result.to_dict()["walkways"]
    assert walkways["mean_walk"] == pytest.approx(1.5 + 10 + 10 + 10 + 1.5)
    assert walkways["longest_exit_walk"] == pytest.approx(11.5)
    assert walkways["area"] == pytest.approx(2 * 20 * 3, rel=1e-3)
    further = math.exp(-10 / (math.sqrt(240) / 2))  # the other hall's pull at a door
    assert list(outside(result)["flow"]) == pytest.approx([0.8 + 0.2 * further / (1 + further)])
    assert result._layout.network.route.length == pytest.approx(11.5 + 33 + 11.5)


def test_a_link_goes_round_the_buildings():
    (link,) = outside(scored([Point(0, 1.5), Point(30, 1.5)])).geometry
    assert not link.intersects((WEST | EAST).buffer(-0.01))
    assert 1.5 + 20 + math.hypot(10, 1.5) < link.length < 40


def test_only_the_nearest_doors_of_neighbouring_halls_are_linked():
    doors, halls = [Point(x, 1.5) for x in (0, 20, 30, 50, 60, 80)], (WEST, EAST, FAR_EAST)
    assert list(outside(scored(doors, halls), halls).length) == pytest.approx([10, 10])


def test_a_linked_door_is_an_exit_and_carries_those_who_change_halls():
    result = scored(FACING, visitors=2000)
    day = result.to_dict()["design_day"]
    assert day["time_to_clear"]["all_open"]["minutes"] == pytest.approx(1000 / 82 / 3 + 11.5 / 60)
    assert day["time_to_clear"]["widest_closed"]["minutes"] is None
    at_door = next(p for p in result._layout.network.day.bottlenecks if p.point.equals(FACING[0]))
    assert at_door.people == pytest.approx(0.9 * day["walks_a_minute"])


@pytest.mark.parametrize("degrees", [0, 33])
def test_a_written_result_scores_the_same(degrees, tmp_path):
    plan, layout, _ = fair([Point(0, 1.5), Point(31, 1.5), Point(40, -1)], degrees=degrees)
    first = blockplan.score(plan, layout, visitors=900)
    first.to_file(tmp_path / "fair.gpkg")
    again = blockplan.score(plan, tmp_path / "fair.gpkg", visitors=900)
    for column in ("flow", "width", "length"):
        assert sorted(again.centre_lines[column]) == pytest.approx(
            sorted(first.centre_lines[column])
        )
    assert first.to_dict()["walkways"]["mean_walk"] > 40


def test_walking_distance_goes_by_the_doors():
    halls, doors = layer(box(0, 0, 40, 60), box(50, 0, 90, 60)), layer(Point(40, 5), Point(50, 5))
    study = prepare(hall(site=halls, entrances=doors, distance="walking", angle=0))
    centres = study.grid.points_in_blocks(shapely.MultiPoint([(30, 55), (60, 55)]))
    extra = study.detours.between(np.array(centres))[0, 1] * study.grid.cell_size
    assert extra == pytest.approx(2 * 50, abs=8)


def test_a_hall_with_only_a_stair_is_named():
    site, doors = layer(box(0, 0, 30, 30), box(40, 0, 70, 30)), layer(Point(0, 5), Point(55, 15))
    (warning,) = blockplan.check(hall(site=site, entrances=doors, entities=stands(4))).warnings
    assert warning.startswith("Hall 2 has no door in its walls")
