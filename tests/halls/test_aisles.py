"""The centre lines of drawn halls stay straight, whatever one stand or door needs."""

import numpy as np
import pytest
import shapely
from shapely import LineString, Point, box
from toy_halls import hall, stands
from toy_plans import layer

import blockplan
from blockplan._kinds.hall.aisles import Aisles
from blockplan._kinds.hall.pose import bounds_of
from blockplan._walkways.reach import Reachable
from blockplan._workflow.assess import prepare

pytestmark = pytest.mark.filterwarnings("ignore:.crs. was not provided")
FLOOR, SOUTH = box(0, 0, 39, 21), Point(19.5, 0)
ROWS = [box(x, y, x + 3, y + 3) for x in (3, 6, 12, 15, 21, 24, 30, 33) for y in range(3, 18, 3)]
PASSAGE = LineString([(37, 19), (49, 31)]).buffer(1.7, cap_style="flat")


def scored(spots, floor=FLOOR, doors=(SOUTH,), **settings):
    left, bottom, right, top = shapely.bounds(spots).T
    table = stands(len(spots), width=right - left, depth=top - bottom, kind="row")
    plan = hall(site=layer(floor), entrances=layer(*doors), entities=table, angle=0, **settings)
    return blockplan.score(plan, layer(*spots, name=table["name"]))


def slanting_metres(result, within):
    lines = shapely.get_parts(result.centre_lines.intersection(within).values)
    steps = np.concatenate([np.diff(line.coords, axis=0) for line in lines if line.length])
    return np.hypot(*steps[np.abs(steps).min(axis=1) > 1e-3].T).sum()


@pytest.mark.parametrize(
    ("floor", "far_stand", "doors"),
    [
        (FLOOR | PASSAGE, box(47.4, 29.4, 48.4, 30.4), [SOUTH]),
        (FLOOR | PASSAGE | box(47, 29, 56, 35), box(50, 32, 53, 35), [SOUTH, Point(56, 31)]),
    ],
)
def test_only_the_way_through_a_slanting_passage_slants(floor, far_stand, doors):
    result = scored([*ROWS, far_stand], floor, doors)
    assert result.valid and slanting_metres(result, box(0, 0, 36, 21)) == 0
    lines, paving = result.centre_lines.union_all(), result.walkways.union_all()
    assert len(shapely.get_parts(lines.buffer(0.01))) == 1
    assert shapely.dwithin(lines, [*doors, *result.entities.geometry], 0.01).all()
    (wide,) = shapely.get_parts(paving.buffer(-1.47))
    assert result.entities.distance(wide).max() < 2


def test_no_door_opens_on_a_yard_that_stands_shut_in():
    ring = [box(3, 3, 23, 6), box(3, 12, 23, 15), box(3, 6, 6, 12), box(20, 6, 23, 12)]
    result = scored(ring, box(0, 0, 40, 30))
    assert slanting_metres(result, box(0, 0, 40, 30)) == 0
    assert not result.doors.intersects(box(6, 6, 20, 12).buffer(0.01)).any()


def test_a_stand_with_a_type_opens_on_its_frontage():
    spots = [box(3, 3, 6, 12), box(9, 3, 39, 21)]
    assert scored(spots).doors.geometry.y[0] == pytest.approx(7.5)
    assert scored(spots, sides_column="kind").doors.geometry.y[0] == pytest.approx(3)


def test_a_short_cross_aisle_between_wide_main_aisles_is_kept():
    mains = [box(x, 0, x + 6, 21) for x in (0, 12, 21, 33)]
    crossings = [box(0, 9, 18, 12), box(12, 9, 27, 12), box(21, 9, 39, 12)]
    rectangles = [*mains, *crossings, box(0, 0, 39, 3)]
    spots = [box(18, 3, 21, 9), box(18, 12, 21, 21)]
    study = prepare(hall(site=layer(FLOOR), entrances=layer(SOUTH), entities=stands(2)))
    aisles = Aisles(Reachable(study.brief, spots), study.grid, bounds_of(study.grid, rectangles))
    assert shapely.dwithin(aisles.graph({}).lines, Point(19.5, 10.5), 0.01).any()
