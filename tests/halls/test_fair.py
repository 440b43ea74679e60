"""Halls, judged on their polygons by arithmetic that the search does not share."""

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import Point, box
from shapely.affinity import rotate
from toy_plans import layer, shapes_of

import blockplan

HALL = box(0, 0, 50, 36)
DOORS = [Point(25, 0), Point(0, 18)]
SIZES = [(3, 3), (4, 3), (5.5, 3), (4, 4), (6, 4.25), (8, 6)]


def stands(count=30, **columns):
    width, depth = np.resize(SIZES, (count, 2)).T
    table = {"name": [f"S{n}" for n in range(count)], "width": width, "depth": depth}
    return pd.DataFrame(table | {"attraction": np.resize([1, 5, 2, 9, 3], count)} | columns)


def hall(**settings):
    usual = {"site": layer(HALL), "entrances": layer(*DOORS, name=["South", "West"])}
    usual |= {"entities": stands(), "indoor": True, "walkway_width": 3, "effort": 0.1}
    return blockplan.Plan(**usual | settings)


def sides(shape):
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))
    return sorted(np.hypot(*np.diff(corners[:3], axis=0).T))


def assert_sound(result, table, floor=HALL, doors=DOORS):
    shapes = shapes_of(result)
    built = shapely.union_all(list(shapes.values()))
    assert built.area == pytest.approx(sum(shape.area for shape in shapes.values()), rel=1e-5)
    assert floor.buffer(0.01).covers(built)
    wide = floor.difference(built).buffer(-1.49, join_style="mitre")
    parts = [part for part in shapely.get_parts(wide) if part.distance(doors[0]) < 2]
    aisles = shapely.union_all(parts).buffer(1.52, join_style="mitre")
    assert all(aisles.intersects(door) for door in doors)
    for name, width, depth in table[["name", "width", "depth"]].dropna().itertuples(index=False):
        assert sides(shapes[name]) == pytest.approx(sorted([width, depth]), abs=1e-3)
        assert shapes[name].area == pytest.approx(width * depth, rel=1e-4)
        assert aisles.intersection(shapes[name].boundary).length > 0.9 * min(width, depth, 3)


@pytest.fixture(scope="module")
def fair():
    return blockplan.solve(hall())


def test_stands_have_their_exact_size_and_a_side_on_an_aisle(fair):
    assert_sound(fair, stands())
    assert fair.entities["open_sides"].between(1, 4).all()
    assert (fair.entities["width"] * fair.entities["depth"]).tolist() == pytest.approx(
        fair.entities.area.tolist()
    )


def test_aisles_are_straight(fair):
    for line in fair.centre_lines.geometry:
        assert np.abs(np.diff(line.coords, axis=0)).min(axis=1).max() < 1e-6


def test_a_written_hall_scores_as_it_was_solved(fair, tmp_path):
    fair.to_file(tmp_path / "hall.gpkg")
    again = blockplan.score(hall(), tmp_path / "hall.gpkg")
    assert again.valid
    assert again.scores.fitness == pytest.approx(fair.scores.fitness)


def test_a_stand_of_another_size_is_a_fault(fair):
    layout = fair.entities[["name", "geometry"]].copy()
    layout.loc[5, "geometry"] = layout.geometry[5].buffer(-0.5, join_style="mitre")
    assert any("S5" in fault for fault in blockplan.score(hall(), layout).faults)


def test_an_l_shaped_hall_at_an_angle_with_pillars_and_a_stage():
    def turned(*shapes):
        return [rotate(shape, 27, (0, 0)) for shape in shapes]

    pillars = turned(*(box(x, y, x + 0.6, y + 0.6) for x in (12, 24, 36) for y in (10, 20)))
    floor, stage = turned(box(0, 0, 60, 46) - box(40, 26, 60, 46), box(0, 36, 12, 46))
    table, doors = (
        pd.concat([stands(), stands(1, name="Stage", width=12, depth=10)]),
        turned(*DOORS),
    )
    plan = hall(
        site=layer(floor),
        entrances=layer(*doors),
        obstacles=layer(*pillars),
        fixed=layer(stage, name=["Stage"]),
        entities=table,
    )
    result = blockplan.solve(plan)
    assert_sound(result, table, floor - shapely.union_all(pillars), doors)
    assert shapes_of(result)["Stage"].symmetric_difference(stage).area < 1e-6


def test_zones_distances_and_doors_names_hold_indoors():
    east = box(28, 0, 50, 36)
    rules = [("S0", "S1", 20, None), ("S2", "S3", None, 3), ("S4", "West", None, 6)]
    plan = hall(
        entities=stands(zone=["East" if n in (5, 6, 7) else None for n in range(30)]),
        zones=layer(east, name=["East"]),
        distances=pd.DataFrame(rules, columns=["a", "b", "min_distance", "max_distance"]),
    )
    shapes = shapes_of(blockplan.solve(plan))
    assert all(east.buffer(0.01).covers(shapes[name]) for name in ("S5", "S6", "S7"))
    assert shapes["S0"].distance(shapes["S1"]) >= 19.99
    assert shapes["S2"].distance(shapes["S3"]) <= 3.01
    assert shapes["S4"].distance(DOORS[1]) <= 6.01


def test_a_late_exhibitor_leaves_the_others_where_they_are(fair):
    before = shapes_of(fair)
    plan = hall(entities=stands(31), start=fair.entities, keep=list(before))
    result = blockplan.solve(plan)
    assert_sound(result, stands(31))
    assert all(
        shapes_of(result)[name].equals_exact(shape, 1e-6)
        or shapes_of(result)[name].symmetric_difference(shape).area < 1e-6
        for name, shape in before.items()
    )


def test_a_start_is_improved_and_what_is_kept_stays(fair):
    result = blockplan.solve(hall(start=fair.entities, keep=["S5"]), seed=2)
    assert_sound(result, stands())
    assert shapes_of(result)["S5"].symmetric_difference(shapes_of(fair)["S5"]).area < 1e-6
    assert result.scores.fitness >= 0.97 * fair.scores.fitness


def test_alternatives_differ():
    first, second = blockplan.solve(hall(alternatives=2)).alternatives
    assert_sound(second, stands())
    assert (first.entities.centroid.distance(second.entities.centroid) > 5).mean() >= 0.5


def test_a_half_full_hall_takes_a_huge_stand():
    table = pd.concat([stands(78), stands(1, name="Giant", width=27, depth=27)])
    floor = box(0, 0, 80, 55)
    assert (table.width * table.depth).sum() > 0.54 * floor.area
    assert_sound(blockplan.solve(hall(site=layer(floor), entities=table, effort=0.3)), table, floor)


def test_a_crowd_widens_the_busy_aisles():
    plan = hall(entities=stands(24), visitors=2500, visit_minutes=4, walkway_width=2)
    result = blockplan.solve(plan)
    day, lines = result.to_dict()["design_day"], result.centre_lines
    assert lines["people"].max() > 2 * 20
    assert day["over_limit"] <= 0.03
    assert day["time_to_clear"]["all_open"]["minutes"] > 0


def test_product_groups_stay_together():
    groups = np.resize(["Seeds", "Tools", "Pots", "Tools"], 30)
    result = blockplan.solve(hall(entities=stands(product=groups), group_column="product"))
    assert [land.geom_type for land in result.layer("lands").geometry] == ["Polygon"] * 3


def test_a_programme_that_cannot_fit_is_refused_with_what_would():
    with pytest.raises(blockplan.BlockplanError, match=r"m².*would fit"):
        blockplan.solve(hall(entities=stands(80)))


def test_a_stand_longer_than_the_hall_is_named():
    table = pd.concat([stands(5), stands(1, name="Train", width=55, depth=3)])
    with pytest.raises(blockplan.BlockplanError, match="Train"):
        blockplan.solve(hall(entities=table))


def test_a_late_exhibitor_takes_a_gap_in_a_row_before_any_aisle():
    spots = [(x + 4 * n, y) for x in (6, 28) for n in range(4) for y in (7, 11, 21, 25)]
    gap, *others = (box(x, y, x + 4, y + 4) for x, y in [spots.pop(4), *spots])
    table = stands(32, width=4, depth=4)
    result = blockplan.solve(
        hall(entities=table, fixed=layer(*others, name=table.name[1:].tolist()))
    )
    assert shapes_of(result)["S0"].symmetric_difference(gap).area < 0.01
