"""Fairs that are solved with stand types, on a module, among pillars and in several halls."""

import re

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import Point, Polygon, box
from toy_halls import DOORS, HALL, assert_sound, hall, stands
from toy_plans import layer, shapes_of

import blockplan
from blockplan._kinds.hall.search.dead_ends import dead_ends

FOOT = 0.3048
# Width and depth in modules, open sides, and how many.
BOOTHS = [(1, 1, 1, 26), (2, 1, 1, 6), (1, 2, 1, 1), (1, 1, 2, 14), (2, 1, 2, 4), (2, 1, 3, 4)]
BOOTHS += [(2, 2, 4, 2), (3, 2, 4, 2)]


def booths(module=10 * FOOT):
    width, depth, sides = np.repeat(np.array(BOOTHS)[:, :3], np.array(BOOTHS)[:, 3], axis=0).T
    return stands(len(width), width=width * module, depth=depth * module, sides=sides)


def open_lengths(shape, free, aisle):
    """Of the sides that have free floor all along, as deep as an aisle."""
    left, bottom, right, top = shape.bounds
    fronts = [(left, top, right, top + aisle), (left, bottom - aisle, right, bottom)]
    fronts += [(right, bottom, right + aisle, top), (left - aisle, bottom, left, top)]
    lengths = [right - left] * 2 + [top - bottom] * 2
    shares = [box(*front).intersection(free).area / box(*front).area for front in fronts]
    return [length for length, share in zip(lengths, shares, strict=True) if share > 0.65]


def assert_as_ordered(result, table, floor, aisle=3):
    shapes = shapes_of(result)
    free = floor.difference(result.entities.union_all())
    for name, width, sides in table[["name", "width", "sides"]].itertuples(index=False):
        lengths = open_lengths(shapes[name], free, aisle)
        assert len(lengths) >= sides, name
        assert np.isclose(lengths, width).any(), name


FULL = box(0, 0, 150 * FOOT, 130 * FOOT)
FULL_DOORS = [Point(45 * FOOT, 0), Point(0, 75 * FOOT)]


def full_plan(**settings):
    usual = {"site": layer(FULL), "entrances": layer(*FULL_DOORS), "entities": booths()}
    return hall(**usual | {"sides_column": "sides", "effort": 0.3} | settings)


@pytest.fixture(scope="module")
def full():
    return blockplan.solve(full_plan())


def test_every_stand_of_a_full_hall_gets_its_order(full):
    assert full.entities.area.sum() > 0.45 * FULL.area
    assert_sound(full, booths(), FULL, FULL_DOORS)
    assert_as_ordered(full, booths(), FULL)


def test_the_plan_keeps_to_the_module_though_the_aisle_is_a_little_less(full):
    modules = shapely.get_coordinates(full.entities.geometry) / (10 * FOOT)
    assert np.abs(modules - modules.round()).max() < 1e-3


def test_stands_of_many_sizes_leave_no_slits():
    built = blockplan.solve(hall(entities=stands(40), effort=0.3)).entities.union_all()
    closed = built.buffer(1.4, join_style="mitre").buffer(-1.4, join_style="mitre")
    slits = shapely.get_parts(closed.difference(built).buffer(-0.1, join_style="mitre"))
    assert (shapely.area(slits) > 0.2).sum() <= 1


def test_a_late_exhibitor_takes_no_open_side_from_the_others():
    table = stands(24, sides=np.resize([1, 2, 2, 3, 1, 4], 24))
    first = blockplan.solve(hall(entities=table[1:], sides_column="sides"))
    late = blockplan.solve(hall(entities=table, sides_column="sides", fixed=first.entities))
    assert_as_ordered(late, table, HALL)


def test_stands_sold_by_area_alone_get_their_open_sides():
    table = stands(16, width=None, depth=None, area=np.resize([12, 20, 36, 60], 16))
    table["sides"] = np.resize([1, 2, 3, 4], 16)
    result = blockplan.solve(hall(entities=table, sides_column="sides"))
    free, shapes = HALL.difference(result.entities.union_all()), shapes_of(result)
    given = [len(open_lengths(shapes[name], free, 3)) for name in table["name"]]
    assert (given >= table["sides"]).all()


def test_a_floor_kept_free_along_the_walls_serves_as_an_aisle():
    ring = layer(HALL - box(3, 3, 47, 33))
    table = stands(20, width=4, depth=4, sides=4)
    result = blockplan.solve(hall(entities=table, sides_column="sides", exclude=ring))
    assert_as_ordered(result, table, HALL)
    assert box(2.99, 2.99, 47.01, 33.01).covers(result.entities.union_all())


def test_a_stand_that_no_gap_between_pillars_holds_takes_one_inside():
    pillars = [box(x, y, x + 0.5, y + 0.5) for x in (12, 24, 36) for y in (11, 23)]
    table = pd.concat([stands(10), stands(1, name="Big", width=16, depth=15)])
    shapes = shapes_of(blockplan.solve(hall(entities=table, obstacles=layer(*pillars))))
    holders = [name for name, s in shapes.items() for p in pillars if s.intersection(p).area > 0]
    assert set(holders) == {"Big"}
    assert all(
        shapes["Big"].contains(p) or shapes["Big"].intersection(p).area == 0 for p in pillars
    )


def test_the_draws_are_shared_between_two_halls_unless_a_zone_says_otherwise():
    halls, doors = [box(0, 0, 32, 26), box(40, 0, 72, 26)], layer(Point(32, 13), Point(40, 13))
    table = stands(24, width=4, depth=3, attraction=[20] * 4 + [1] * 20)
    plan = hall(site=layer(*halls), entrances=doors, entities=table)
    assert blockplan.solve(plan).entities[:4].intersects(halls[0]).sum() == 2
    table["zone"] = ["West"] * 4 + [None] * 20
    zoned = blockplan.solve(plan, entities=table, zones=layer(halls[0], name=["West"]))
    assert zoned.entities[:4].intersects(halls[0]).all()


def test_a_market_in_courts_that_are_out_of_square_stands_in_rows():
    courts = Polygon([(0, 0), (41, 1), (42, 19), (23, 20), (24, 47), (1.5, 46), (-1, 22)])
    rng = np.random.default_rng(1)
    table = stands(26, width=rng.uniform(3, 6, 26).round(2), depth=rng.uniform(2, 2.5, 26).round(2))
    doors = [Point(20.5, 0.5), Point(12.75, 46.5)]
    result = blockplan.solve(hall(site=layer(courts), entrances=layer(*doors), entities=table))
    assert_sound(result, table, courts, [door.buffer(0.7) for door in doors])
    shapes = result.entities.geometry
    assert np.mean([shapes.dwithin(shape, 0.01).sum() > 1 for shape in shapes]) > 0.7


def test_the_advice_of_a_failed_search_works():
    table = booths(3)
    plan = full_plan(site=layer(box(0, 0, 42, 33)), entities=table, effort=0.1)
    with pytest.raises(blockplan.NoLayoutError) as failure:
        blockplan.solve(plan)
    assert "effort" not in str(failure.value)
    area = float(re.search(r"take out about (\d+) m²", str(failure.value))[1])
    shuffled = table.sample(frac=1, random_state=1)
    fewer = shuffled[(shuffled.width * shuffled.depth).cumsum().shift(fill_value=0) >= area]
    assert blockplan.solve(plan, entities=fewer).valid


def test_a_loop_at_the_end_of_one_corridor_is_a_dead_end_unless_it_has_a_door():
    corridor, loop = [(-1, -1, 31, 1)], [(29, -1, 31, 9), (19, 7, 31, 9), (19, -1, 21, 9)]
    aisles, west, east = np.array(corridor + loop, float), (5, 0), (30, 4)
    assert dead_ends(aisles, np.array([west]), 2) == (pytest.approx([5, 25 + 8]), 1)
    assert dead_ends(aisles, np.array([west, east]), 2) == (pytest.approx([5]), 1)
    in_a_recess = np.array([(5, -2)])
    assert max(dead_ends(aisles, in_a_recess, 2)[0]) == pytest.approx(25 + 10)


def test_a_loop_is_a_dead_end_if_all_ways_to_it_meet_at_one_crossing():
    ways_in = [(19, -1, 61, 1), (19.5, -20, 21.5, 1)]
    loop = [(-1, -1, 21, 1), (19, -1, 21, 21), (-1, 19, 21, 21), (-1, -1, 1, 21)]
    depths, _ = dead_ends(np.array(ways_in + loop), np.array([(60, 0), (20.5, -19)]), 2)
    assert max(depths) == pytest.approx(40, abs=1)


def test_many_stands_stay_in_their_product_groups():
    table = stands(60, width=3, depth=3, product=np.resize(["Seeds", "Tools", "Pots"], 60))
    result = blockplan.solve(hall(entities=table, group_column="product", entrances=layer(*DOORS)))
    assert [land.geom_type for land in result.layer("lands").geometry] == ["Polygon"] * 3


def test_islands_fill_a_hall_that_has_just_room_for_them():
    floor, table = box(0, 0, 39, 30), stands(12, width=6, depth=6, sides=4)
    plan = hall(site=layer(floor), entities=table, sides_column="sides")
    assert_as_ordered(blockplan.solve(plan), table, floor)


def test_a_fixed_island_keeps_an_aisle_all_round():
    table = stands(26, sides=np.resize([1, 2], 26))
    table.loc[5, "sides"] = 4
    island = box(20, 14, 28, 20)
    result = blockplan.solve(
        hall(entities=table, sides_column="sides", fixed=layer(island, name=["S5"]))
    )
    others = result.entities.drop(index=5).union_all()
    assert island.buffer(2.99, join_style="mitre").intersection(others).area == 0


def test_a_tiny_hall_with_its_own_door_is_used():
    annex, doors = box(60, 0, 69, 7), layer(*DOORS, Point(60, 2))
    table = stands(8, zone=["Annex"] + [None] * 7)
    plan = hall(site=layer(HALL, annex), entrances=doors, entities=table)
    result = blockplan.solve(plan, zones=layer(annex, name=["Annex"]))
    assert annex.buffer(0.01).covers(result.entities.geometry[0]) and not result.warnings
