"""Halls of stands with exact sizes."""

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import box
from shapely.affinity import rotate
from toy_halls import DOORS, assert_sound, hall, stands
from toy_plans import layer, shapes_of

import blockplan
from blockplan._kinds.hall.builder import HallBuilder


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
    assert fair.centre_lines.length.sum() > 100
    for line in fair.centre_lines.geometry:
        assert np.abs(np.diff(line.coords, axis=0)).min(axis=1).max() < 1e-6


def test_a_written_hall_scores_as_it_was_solved(fair, tmp_path):
    fair.to_file(tmp_path / "hall.gpkg")
    again = blockplan.score(hall(), tmp_path / "hall.gpkg")
    assert again.valid
    assert again.scores.fitness == pytest.approx(fair.scores.fitness)
    assert again.centre_lines["width"].tolist() == fair.centre_lines["width"].tolist()
    assert again.entities["passing"].tolist() == fair.entities["passing"].tolist()


def test_a_stand_of_another_size_is_a_fault(fair):
    layout = fair.entities[["name", "geometry"]].copy()
    layout.loc[5, "geometry"] = layout.geometry[5].buffer(-0.5, join_style="mitre")
    (fault,) = blockplan.score(hall(), layout).faults
    assert fault.startswith("S5 is not its set outline of 8 by 6 m") and "7 by 5 m" in fault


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


def test_a_crowd_widens_the_busy_aisles(monkeypatch):
    doors = layer(*DOORS, width=[6, 6])
    plan = hall(
        entities=stands(44), entrances=doors, visitors=3000, visit_minutes=4, walkway_width=2
    )
    widened = blockplan.solve(plan)
    monkeypatch.setattr(HallBuilder, "eased", lambda *_: None)
    as_packed = blockplan.solve(plan)
    before, after = (r.to_dict()["design_day"]["over_limit"] for r in (as_packed, widened))
    assert after < 0.8 * before
    assert_sound(widened, stands(44), width=2)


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
