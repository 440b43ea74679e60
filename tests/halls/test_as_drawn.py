"""Halls as people draw them: out of square, curved, in pieces, with inner walls and real doors."""

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import Point, Polygon, box
from shapely.affinity import rotate, translate
from toy_halls import DOORS, HALL, assert_sound, hall, stands
from toy_plans import layer

import blockplan
from blockplan._kinds.hall.floor import floor_of
from blockplan._search.control import Control
from blockplan._workflow.assess import prepare

pytestmark = pytest.mark.filterwarnings("ignore:.crs. was not provided")
QUICK = {"entities": stands(12), "effort": 0.02}


@pytest.mark.parametrize("lean", [0.003, -0.04, 0.4, 5])
def test_a_door_may_be_in_a_wall_that_is_out_of_square(lean):
    floor, doors = Polygon([(0, 0), (50, 0), (50, 36), (lean, 36)]), [DOORS[0], Point(lean / 2, 18)]
    result = blockplan.solve(hall(site=layer(floor), entrances=layer(*doors), **QUICK))
    assert_sound(result, stands(12), floor, [door.buffer(0.5) for door in doors])


def test_a_wall_traced_by_hand_costs_only_its_wobble():
    points = shapely.get_coordinates(HALL.segmentize(0.1))[:-1]
    traced = Polygon(points + np.random.default_rng(1).uniform(-0.01, 0.01, points.shape))
    grid = prepare(hall(site=layer(traced))).grid
    floor = floor_of(traced, grid)
    assert floor.area * grid.cell_size**2 == pytest.approx(HALL.area, abs=0.03 * HALL.length)
    assert floor.is_open.size < 1000


def test_the_cells_of_a_round_hall_do_not_grow_with_its_vertices():
    coarse, fine = (Point(25, 28).buffer(28, quad_segs=count) for count in (32, 2048))
    grid = prepare(hall(site=layer(coarse))).grid
    assert floor_of(fine, grid).is_open.size < 2 * floor_of(coarse, grid).is_open.size
    assert floor_of(fine, grid).area * grid.cell_size**2 > 0.92 * fine.area


def test_two_halls_with_a_door_each_are_both_used():
    halls, doors = [box(0, 0, 30, 20), box(40, 0, 62, 16)], [Point(0, 10), Point(62, 8)]
    result = blockplan.solve(
        hall(site=layer(*halls), entrances=layer(*doors), effort=0.02, entities=stands(20))
    )
    for floor, door in zip(halls, doors, strict=True):
        names = result.entities["name"][result.entities.intersects(floor)]
        assert len(names) >= 3
        assert_sound(result, stands(20).query("name in @names"), halls[0] | halls[1], [door])


def test_aisles_pass_through_the_gap_in_an_inner_wall():
    walls = [box(0, 17.9, 38, 18.1), box(41, 17.9, 50, 18.1)]
    doors = layer(DOORS[0])
    result = blockplan.solve(hall(obstacles=layer(*walls), entrances=doors, effort=0.02))
    assert_sound(result, stands(), HALL - shapely.union_all(walls), DOORS[:1])
    assert (result.entities.centroid.y > 18).any()


def test_rooms_that_need_more_than_the_whole_blocks_are_no_crash():
    walls = [box(x, 4, x + 0.2, 36) for x in np.arange(4.4, 50, 4.4)]
    rooms = pd.DataFrame({"name": list("ABCDEFGHIJKL"), "area": 115, "attraction": 1})
    report = blockplan.check(hall(obstacles=layer(*walls), entities=rooms, cell_size=2))
    assert report.to_dict()["programme"] and not report.problems


def test_doors_stay_clear_over_their_width_without_visitors():
    wide = layer(*DOORS, name=["South", "West"], width=[8, 8])
    built = blockplan.solve(hall(entrances=wide, entities=stands(44), effort=0.02)).entities
    ways_in = shapely.union_all([box(21, 0, 29, 3), box(0, 14, 3, 22)])
    assert built.union_all().intersection(ways_in).area < 0.01


@pytest.mark.parametrize("form", ["file", "result"])
def test_aisles_that_came_with_a_layout_do_not_excuse_their_width(form, tmp_path):
    result = blockplan.solve(hall(entities=stands(44), effort=0.02))
    result.to_file(tmp_path / "hall.gpkg")
    given, plan = tmp_path / "hall.gpkg" if form == "file" else result, hall(entities=stands(44))
    faults = blockplan.score(plan, given, walkway_width=8).faults
    assert len(faults) > 10
    assert faults == blockplan.score(plan, result.entities, walkway_width=8).faults


def minutes_to_clear(door_width, front):
    """Of 1,500 people, from two rows of stands that begin `front` metres from the south wall."""
    spots = [box(x, y, x + 4, y + 4) for x in (4, 8, 12, 16, 30, 34, 38, 42) for y in (front, 24)]
    table, door = stands(16, width=4, depth=4, attraction=1), layer(DOORS[0], width=[door_width])
    plan = hall(entities=table, entrances=door, visitors=1500)
    result = blockplan.score(plan, layer(*spots, name=table["name"]))
    return result.to_dict()["design_day"]["time_to_clear"]["all_open"]["minutes"]


def test_a_door_without_a_width_is_as_wide_as_the_least_aisle():
    assert minutes_to_clear(None, 6) == pytest.approx(1500 / 82 / 3, abs=0.6)


def test_a_wide_door_is_not_held_back_by_its_own_threshold():
    assert 1500 / 82 / 10 < minutes_to_clear(10, 3) < 750 / 82 / 3 + 0.6


def test_a_hall_that_cannot_be_packed_keeps_to_its_time_limit(monkeypatch):
    """On a clock that ticks when it is read, so that the machine's speed plays no part."""
    ticks = iter(range(100_000))
    monkeypatch.setattr(Control, "seconds", property(lambda _: next(ticks) / 10))
    with pytest.raises(blockplan.NoLayoutError, match="raise time_limit"):
        blockplan.solve(hall(entities=stands(72), time_limit=5, jobs=1))
    assert 50 < next(ticks) < 120


def test_a_zone_holds_up_to_a_wall_that_is_off_the_blocks():
    floor, zone = Polygon([(0, 0), (50, 0), (50, 36.1), (-0.2, 36.1)]), box(-2, 0, 9, 40)
    table = stands(12, zone=["West"] * 5 + [None] * 7)
    plan = hall(site=layer(floor), entities=table, zones=layer(zone, name=["West"]), effort=0.02)
    assert zone.buffer(0.01).covers(blockplan.solve(plan).entities[:5].union_all())


def test_floor_that_no_door_leads_to_is_named_and_not_counted():
    site = layer(HALL, box(60, 0, 100, 30))
    assert "1,200 m² of floor cannot be reached" in blockplan.check(hall(site=site)).warnings[-1]
    (problem,) = blockplan.check(hall(site=site, entities=stands(100))).problems
    assert "the doors lead to has 1,800 m²" in problem


def test_a_narrow_opening_in_an_inner_wall_is_named_and_kept_clear():
    walls = layer(box(24.9, 0, 25.1, 16.8), box(24.9, 19.2, 25.1, 36))
    doors = layer(Point(0, 5), Point(50, 30))
    result = blockplan.solve(
        hall(obstacles=walls, entrances=doors, entities=stands(40), effort=0.02)
    )
    assert "narrower than the 3 m of an aisle" in result.warnings[0]
    assert result.entities.distance(Point(25, 18)).min() > 1.2


def test_a_door_that_a_stand_blocks_is_named():
    spots = layer(box(23, 0, 27, 3), box(10, 10, 13, 13), name=["S1", "S0"])
    result = blockplan.score(hall(entities=stands(2)), spots)
    assert "No aisle 3 m wide fits from South into the site. It is not used." in result.warnings


def test_all_doors_of_a_turned_hall_with_inner_walls_are_exits(tmp_path):
    def turned(*shapes):
        return layer(*(rotate(shape, 33, (0, 0)) for shape in shapes))

    walls = turned(box(24.85, 0, 25.15, 16), box(24.85, 20, 25.15, 36))
    doors = turned(Point(0, 0), Point(50, 36), Point(12, 32))
    plan = hall(site=turned(HALL), obstacles=walls, entrances=doors, visitors=400, effort=0.02)
    first = blockplan.solve(plan)
    late = blockplan.solve(plan, entities=stands(31), fixed=first.entities)
    for result in (first, late):
        assert len(shapely.get_parts(result.centre_lines.union_all().buffer(0.01))) == 1
        assert doors.distance(result.centre_lines.union_all()).max() < 0.1
        result.plot().savefig(tmp_path / "hall.png")


def test_a_round_bar_and_a_door_in_mid_floor_leave_the_aisles_straight():
    table = pd.concat([stands(20), stands(1, name="Bar", width=None, depth=None, area=50)])
    bar, doors = layer(Point(25, 20).buffer(4), name=["Bar"]), layer(DOORS[0], Point(10, 28))
    result = blockplan.solve(hall(entities=table, fixed=bar, entrances=doors, effort=0.02))
    steps = np.concatenate([np.diff(line.coords, axis=0) for line in result.centre_lines.geometry])
    assert np.hypot(*steps[np.abs(steps).min(axis=1) > 1e-3].T).sum() < 4


def test_the_round_ends_of_walls_drawn_as_lines_leave_their_opening_wide_enough():
    lines = [shapely.LineString([(25, a), (25, b)]) for a, b in [(0, 16), (20, 36)]]
    plan = hall(obstacles=layer(*lines, width=[0.3, 0.3]), entrances=layer(DOORS[1], Point(50, 18)))
    result = blockplan.solve(plan, effort=0.02)
    assert result.centre_lines.union_all().distance(Point(25, 18)) < 0.5


def test_a_door_at_the_end_of_a_slanting_passage_stays_joined_to_the_others():
    passage = shapely.LineString([(48, 34), (60, 46)]).buffer(1.7, cap_style="flat")
    floor = HALL | passage | box(58, 44, 64, 50)
    doors = layer(DOORS[0], Point(64, 47))
    result = blockplan.solve(
        hall(site=layer(floor), entrances=doors, entities=stands(44), effort=0.02)
    )
    assert len(shapely.get_parts(result.centre_lines.union_all().buffer(0.01))) == 1


@pytest.mark.parametrize("seed", range(3))
def test_a_late_stand_blocks_no_door_of_a_plan_that_was_saved_with_rounding(seed):
    first, rng = (
        blockplan.solve(hall(entities=stands(44), effort=0.02)),
        np.random.default_rng(seed),
    )
    saved = [translate(shape, *rng.uniform(-0.007, 0.007, 2)) for shape in first.entities.geometry]
    # A larger stand has left, so there is sure to be room away from the doors.
    fixed, table = (
        layer(*saved, name=first.entities["name"]).drop(index=5),
        stands(45).drop(index=5),
    )
    late = blockplan.solve(hall(entities=table, fixed=fixed, effort=0.02))
    assert len(shapely.get_parts(lines := late.centre_lines.union_all().buffer(0.01))) == 1
    assert shapely.dwithin(lines, DOORS, 0.1).all()
