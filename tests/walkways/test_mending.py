"""Walkways after an edit, as the panel asks for them."""

import pytest
import shapely
from shapely import Point, box
from shapely.affinity import translate
from toy_halls import hall, stands
from toy_plans import layer, plan, programme

import blockplan
from blockplan._model.walkways import DrawnWalkways
from blockplan._workflow.assess import prepare
from blockplan._workflow.given import Given, score_given

GATES = layer(Point(0, 100), Point(300, 100))
SPOTS = [box(x, y, x + 30, y + 30) for x in (30, 100, 170, 240) for y in (20, 150)]
PARK = plan(300, 200, programme([900] * 8), entrances=GATES, walkway_width=4, visitors=3000)


def judged(park, shapes, earlier=None):
    names, drawn = list(park.entities["name"]), None
    if earlier:
        lines, widths = zip(*((s.line, s.width) for s in earlier.segments), strict=True)
        drawn = DrawnWalkways(earlier.paving, lines, earlier.doors, widths)
    given = Given(layer(*shapes, name=names), walkways=drawn, mends_walkways=True)
    return score_given(prepare(park), given).layouts[0]


def lines_of(network):
    return shapely.union_all([segment.line for segment in network.segments])


def assert_sound(layout):
    lines, built = lines_of(layout.network), shapely.union_all(layout.shapes)
    assert layout.faults == ()
    assert lines.intersection(built.buffer(-0.01)).is_empty
    assert len(shapely.get_parts(lines.buffer(0.01))) == 1
    for door, shape in zip(layout.network.doors, layout.shapes, strict=True):
        assert door.distance(shape.boundary) < 0.01 and door.distance(lines) < 0.01


@pytest.fixture(scope="module")
def before():
    return judged(PARK, SPOTS).network


@pytest.mark.parametrize("onto_a_street", [False, True])
def test_a_move_changes_the_walkways_near_it_and_leaves_the_rest(before, onto_a_street):
    street = max(before.segments, key=lambda segment: segment.flow * segment.line.length).line
    x, y = street.interpolate(0.5, normalized=True).coords[0]
    moved = box(x - 15, y - 15, x + 15, y + 15) if onto_a_street else translate(SPOTS[0], 9, -6)
    shapes = [moved, *SPOTS[1:]]
    after = judged(PARK, shapes, before)
    assert_sound(after)
    near = shapely.union_all([moved, SPOTS[0]]).buffer(45)
    old, new = lines_of(before), lines_of(after.network)
    assert (new - old.buffer(0.01) - near).length < 0.1
    assert (old - new.buffer(0.01)).length < 0.25 * old.length
    assert after.network.doors[4:] == before.doors[4:]
    again = judged(PARK, shapes, after.network).network
    assert lines_of(again).hausdorff_distance(new) < 1e-3
    assert again.mean_walk == pytest.approx(after.network.mean_walk)


def test_a_new_gate_is_joined_to_what_is_there(before):
    gates = layer(*GATES.geometry, Point(150, 0))
    park = plan(300, 200, PARK.entities, entrances=gates, walkway_width=4, visitors=3000)
    assert_sound(after := judged(park, SPOTS, before))
    assert lines_of(after.network).distance(Point(150, 0)) < 0.01
    assert (lines_of(before) - lines_of(after.network).buffer(0.01)).length < 0.1


def test_an_entity_that_is_cut_off_is_a_fault_and_the_rest_keep_their_doors(before):
    moat = layer(box(22, 12, 68, 58) - box(28, 18, 62, 52))
    park = plan(300, 200, PARK.entities, entrances=GATES, walkway_width=4, water=moat)
    after = judged(park, SPOTS, before)
    assert [fault.split(" from")[0] for fault in after.faults] == ["A cannot be reached"]
    assert after.network.doors[0] is None and after.network.doors[4:] == before.doors[4:]


def test_two_stands_that_trade_places_leave_the_aisles_as_they_were():
    fair = hall(entities=stands(24), effort=0.02)
    solved = blockplan.solve(fair)._layout
    shapes = list(solved.shapes)
    shapes[0], shapes[6] = shapes[6], shapes[0]
    assert_sound(after := judged(fair, shapes, solved.network))
    old, new = lines_of(solved.network), lines_of(after.network)
    assert (old - new.buffer(0.05)).length < 0.1 * old.length
