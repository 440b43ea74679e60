"""A gate counts only if a walkway can really start at it."""

import pytest
from shapely import Point, box
from toy_plans import layer, plan, programme

import blockplan

FAR = box(80, 0, 90, 10)


def yard(areas, gate=(0, 15), **settings):
    gates = {"entrances": layer(Point(gate)), "walkway_width": 6, "min_width": 1}
    return plan(100, 30, programme(areas), cell_size=5, **gates | settings)


@pytest.mark.parametrize(
    "walls",
    [[box(0, 0, 5, 30)], [box(0, 0, 1, 30)], [box(0, 0, 5, 14.5), box(0, 15.5, 5, 30)]],
    ids=["wall", "thin wall", "slit"],
)
def test_entities_that_close_the_gate_leave_all_unreached(walls):
    shapes = [FAR, *walls]
    drawn = layer(*shapes, name=list("ABC")[: len(shapes)])
    result = blockplan.score(yard([shape.area for shape in shapes]), drawn)
    assert "A cannot be reached from an entrance by a walkway 6 m wide." in result.faults


def test_an_entity_beside_the_gate_leaves_it_open():
    drawn = layer(FAR, box(0, 0, 10, 15), name=["A", "B"])
    assert blockplan.score(yard([100, 150]), drawn).faults == ()


@pytest.mark.parametrize("barrier", ["fixed", "water"])
def test_a_gate_is_not_moved_across_a_building_or_a_moat(barrier):
    closed = yard([100, 150], **{barrier: layer(box(3, 0, 8, 30), name=["B"])})
    assert "No walkway 6 m wide fits" in blockplan.check(closed).problems[0]


def test_a_gate_in_its_own_building_is_open():
    assert blockplan.check(yard([100, 150], fixed=layer(box(0, 0, 5, 30), name=["B"]))).ok
