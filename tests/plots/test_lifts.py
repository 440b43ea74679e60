"""A lift's floors, as different files list them."""

import pandas as pd
import pytest
from shapely import Point, box
from toy_plans import layer
from toy_plots import allocation

import blockplan


def tower(**lift):
    return blockplan.Plan(
        plots=layer(*[box(0, 0, 10, 10)] * 3, name=list("ABC"), level=[0, 1, 2]),
        stairs=layer(Point(5, 5), **lift),
        entrances=layer(Point(0, 5), level=[0]),
        entities=pd.DataFrame({"name": ["X", "Y"], "area": 50, "attraction": [3, 1]}),
    )


@pytest.mark.parametrize("stops", ["2;0;1", "0, 1, 2", "0,1,2", "0;0.5;1;2"])
def test_a_lift_joins_each_floor_with_rooms_to_the_next(stops):
    plan = tower(level=[stops])
    stairs = blockplan.score(plan, allocation({"X": "A", "Y": "C"})).layer("stairs")
    assert sorted(zip(stairs["level"], stairs["to_level"], strict=True)) == [(0, 1), (1, 2)]


def test_a_floor_that_a_lift_passes_is_told_with_the_remedy():
    warnings = blockplan.check(tower(level=[0], to_level=[2])).warnings
    (warning,) = (one for one in warnings if one.startswith("Nothing leads to level 1."))
    assert "level '0;1;2' and no to_level" in warning
