"""What an organiser is told to try must be able to help."""

from drawn_fair import FLOOR, PLACES, drawn, fair, on_map
from shapely import box

import blockplan
from blockplan._feasibility.misses import no_layout
from blockplan._kinds.hall.builder import HallBuilder
from blockplan._kinds.hall.pose import pose
from blockplan._model.problem import Failure
from blockplan._workflow.assess import prepare


def advice_on_a_miss(plan):
    builder, miss = HallBuilder(pose(prepare(plan)), judge=None), Failure(unplaced=(0,))
    return str(no_layout(builder.brief, miss, *builder.shortfall(miss))).split("these:")[1]


def test_a_door_is_advised_only_for_floor_that_none_leads_to():
    advice = advice_on_a_miss(fair())
    assert "lower walkway_width" in advice and "door" not in advice and "entrance" not in advice
    two_halls = on_map(FLOOR, box(50, 0, 70, 15))
    assert "add a door to the 300 m² that none leads to" in advice_on_a_miss(fair(site=two_halls))


def test_a_late_stand_without_a_gap_is_told_that_the_others_could_shift():
    places = PLACES | {"Late": box(0, 0, 12, 8)}
    (problem,) = blockplan.check(fair(places, fixed=drawn())).problems
    assert "'Late' is 12 by 8 m" in problem and "giving them as the start" in problem
    (problem,) = blockplan.check(fair({"A": box(0, 0, 3, 3), "Long": box(0, 0, 40, 3)})).problems
    assert "Make it smaller." in problem


def test_a_fixed_stand_whose_order_has_grown_gets_a_warning():
    assert not blockplan.check(fair(fixed=drawn())).warnings
    (warning,) = blockplan.check(fair(PLACES | {"A1": box(0, 0, 3, 6)}, fixed=drawn())).warnings
    assert "'A1' is 6 by 3 m in the programme, but stays as drawn, 4 by 3 m" in warning
