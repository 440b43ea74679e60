import pytest
import shapely
from independent import assert_sound
from shapely import box
from shapely.affinity import rotate
from toy_plans import layer, plan, programme, shapes_of

import blockplan

AREAS = [2400, 1800, 1300, 1100, 900, 700, 500, 500, 300, 200]
LAKE = shapely.Point(170, 60).buffer(33)
LAND = box(0, 0, 260, 160) - LAKE


def park():
    return plan(260, 160, programme(AREAS), water=layer(LAKE))


def test_a_start_is_never_made_worse():
    first = blockplan.solve(park(), effort=0.2)
    again = blockplan.solve(park(), start=first.entities, effort=1e-5, seed=9)
    assert again.to_dict()["objective"] >= first.to_dict()["objective"] * (1 - 1e-5)


def test_a_faulty_start_is_mended_and_what_is_kept_stays():
    kept = shapely.affinity.rotate(box(20, 20, 70, 68), 12)
    start = layer(
        kept,
        box(150, 40, 195, 80),
        box(200, 110, 220, 130),
        box(210, 115, 250, 150),
        name=list("ABCD"),
    )
    result = blockplan.solve(park(), start=start, keep=["A"])
    assert_sound(result, LAND, AREAS)
    assert shapes_of(result)["A"].equals(kept)


def test_a_valid_start_that_no_stack_of_bands_makes_is_held():
    spiral = box(0, 0, 70, 70) - box(10, 10, 70, 20) - box(30, 40, 40, 70)
    site = layer(spiral | box(100, 0, 160, 20))
    start = layer(spiral, box(140, 0, 160, 20), name=["A", "B"])
    tight = plan(0, 0, programme([spiral.area, 400]), site=site, max_corners=16, min_width=10)
    result = blockplan.solve(tight, start=start)
    assert shapes_of(result)["A"].equals(spiral)
    assert not result.entities["fixed"].any()
    assert "as intricate as that of 'A'" in result.warnings[0]


def test_a_valid_start_off_the_grid_is_kept_where_blocks_find_nothing():
    strips = [rotate(box(0, y, 200, y + 24), 45, (0, 0)) for y in (0, 60)]
    shapes = [rotate(box(0, y + 1, 60, y + 23), 45, (0, 0)) for y in (0, 60)]
    turned = plan(0, 0, programme([1300, 1300]), site=layer(*strips), max_corners=4)
    with pytest.raises(blockplan.NoLayoutError):
        blockplan.solve(turned)
    result = blockplan.solve(turned, start=layer(*shapes, name=["A", "B"]))
    assert shapes_of(result)["A"].equals(shapes[0])
    assert "nothing better than the start" in result.warnings[-1]
