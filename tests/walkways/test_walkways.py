import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import LineString, Point, box
from shapely.affinity import rotate
from toy_plans import layer, plan, programme

import blockplan

RIVER = layer(box(140, -10, 170, 130))


def park(entities=None, **settings):
    entities = programme([900, 800, 700, 600, 500, 400]) if entities is None else entities
    return plan(
        300, 120, entities, **{"entrances": layer(Point(0, 60)), "walkway_width": 4} | settings
    )


def assert_reachable(result, gates, width, walkable):
    """A disc of the full width can roll from a gate to a wall of every entity."""
    paving, entities = result.walkways.union_all(), result.entities.geometry
    assert paving.difference(walkable).area < 1e-3
    assert paving.intersection(entities.union_all()).area < 1e-3
    tracks = [
        t
        for t in shapely.get_parts(paving.buffer(-0.49 * width))
        if t.distance(gates) < 1.5 * width
    ]
    assert (entities.distance(shapely.union_all(tracks)) < 0.52 * width).all()


@pytest.mark.parametrize("seed", range(16))
def test_a_layout_reported_valid_is_reachable(seed):
    chance = np.random.default_rng(seed)
    blobs = [
        Point(chance.uniform(40, 200), chance.uniform(40, 110)).buffer(chance.uniform(40, 70), 4)
        for _ in range(4)
    ]
    site = rotate(shapely.union_all([*blobs, box(40, 40, 200, 110)]), chance.uniform(0, 180))
    left, bottom, right, top = site.bounds
    ponds = [
        Point(chance.uniform(left, right), chance.uniform(bottom, top)).buffer(
            chance.uniform(5, 25), 3
        )
        for _ in range(4)
    ]
    land = site.difference(shapely.union_all(ponds))
    shore = max(shapely.get_parts(land), key=lambda piece: piece.area).exterior.intersection(
        site.exterior.buffer(0.1)
    )
    gates = shapely.points(
        chance.choice(shapely.get_coordinates(shore), 1 + seed % 2, replace=False)
    )
    width, size = [(3, 8), (4, 4), (6, 4), (6, 2), (2.5, 5), (5, 2)][seed % 6]
    areas = land.area * chance.uniform(0.25, 0.45) * chance.dirichlet([6] * 12)
    result = blockplan.solve(
        plan(
            0,
            0,
            programme(areas.round()),
            site=layer(site),
            water=layer(*ponds),
            entrances=layer(*gates),
        ),
        walkway_width=width,
        cell_size=size,
        angle=None,
        effort=0.005,
        seed=seed,
    )
    assert_reachable(result, shapely.multipoints(gates), width, land)


def test_land_beyond_a_river_with_no_bridge_gets_no_entity():
    result = blockplan.solve(park(water=RIVER))
    assert result.entities.total_bounds[2] <= 140
    assert any(
        "15,600 m² of usable land cannot be reached" in warning for warning in result.warnings
    )


@pytest.mark.parametrize(
    "bridge", [LineString([(140, 30), (170, 37)]), box(140, 30, 170, 32), box(139, 28, 171, 36)]
)
def test_a_bridge_opens_the_far_bank_and_is_the_only_way_over(bridge):
    result = blockplan.solve(park(water=RIVER, crossings=layer(bridge)))
    assert result.entities.total_bounds[2] > 170
    land = box(0, 0, 300, 120).difference(RIVER.union_all())
    assert_reachable(result, Point(0, 60), 4, land.union(bridge.buffer(4)))


def test_a_neck_narrower_than_a_block_is_a_way_through():
    site = shapely.union_all([box(0, 0, 60, 60), box(60, 22, 100, 27), box(100, 0, 200, 60)])
    result = blockplan.solve(park(site=layer(site), entrances=layer(Point(0, 30))))
    assert result.entities.total_bounds[2] > 100
    assert_reachable(result, Point(0, 30), 4, site)


def test_land_beyond_a_neck_narrower_than_the_walkway_is_out_of_reach():
    site = shapely.union_all([box(0, 0, 100, 100), box(100, 20, 120, 22), box(120, 0, 200, 60)])
    result = blockplan.solve(park(site=layer(site), cell_size=2))
    assert result.entities.total_bounds[2] <= 100
    assert any("cannot be reached" in warning for warning in result.warnings)


def test_excluded_ground_is_walked_on():
    result = blockplan.solve(park(exclude=RIVER))
    assert result.walkways.union_all().intersection(RIVER.union_all()).area > 100


def test_a_fixed_entity_is_reached_too():
    house = rotate(box(250, 20, 280, 45), 25)
    result = blockplan.solve(park(fixed=layer(house, name=["A"])))
    assert result.doors.set_index("name").geometry["A"].distance(house.exterior) < 1e-6
    assert_reachable(result, Point(0, 60), 4, box(0, 0, 300, 120))


def test_a_fixed_entity_that_nothing_can_reach_is_named():
    with pytest.raises(blockplan.NoLayoutError, match="fixed A. Add a crossing"):
        blockplan.solve(park(water=RIVER, fixed=layer(box(250, 20, 280, 50), name=["A"])))


def test_a_gate_inside_its_own_building_starts_at_the_wall():
    result = blockplan.solve(park(fixed=layer(box(0, 45, 30, 75), name=["A"])))
    assert result.doors.geometry.notna().sum() == 6
    building, paving = box(0, 45, 30, 75), result.walkways.union_all()
    assert paving.intersection(building).area < 0.01 and paving.distance(Point(0, 60)) < 16


BENT_PATH = LineString([(0, 60), (140, 100), (280, 60)])


def test_an_existing_path_is_kept_clear():
    result = blockplan.solve(park(programme([3000] * 6), paths=layer(BENT_PATH)))
    assert (result.entities.distance(BENT_PATH) >= 2 - 1e-6).all()


def test_an_existing_path_is_used_though_a_straight_one_would_be_shorter():
    layout = layer(box(10, 30, 30, 50), box(270, 30, 290, 50), name=["A", "B"])
    lines = blockplan.score(
        park(programme([400, 400]), paths=layer(BENT_PATH)), layout
    ).centre_lines
    assert lines.intersection(BENT_PATH.buffer(0.01)).length.sum() > 0.85 * BENT_PATH.length
    assert lines["existing"][lines.length.idxmax()]


def test_with_room_to_spare_gates_get_forecourts_and_shores_promenades():
    pond = Point(150, 60).buffer(30)
    entities = blockplan.solve(
        park(programme([1500] * 10), water=layer(pond), cell_size=5)
    ).entities
    assert entities.distance(Point(0, 60)).min() >= 12
    assert entities.distance(pond).min() >= 4


def drawn(*boxes):
    return layer(*boxes, name=list("ABC"))


def test_score_names_what_a_hand_drawn_layout_walls_off():
    walled = drawn(box(100, 0, 110, 59), box(100, 62, 110, 120), box(200, 40, 230, 70))
    result = blockplan.score(park(programme([500, 500, 500]), min_width=5), walled)
    assert result.faults == ("C cannot be reached from an entrance by a walkway 4 m wide.",)


def test_a_slanting_gap_of_just_the_width_is_a_way_through():
    walls = [
        shapely.Polygon([(100, 0), (120, 0), (120, 63), (100, 48)]),
        shapely.Polygon([(100, 53), (120, 68), (120, 120), (100, 120)]),
    ]
    result = blockplan.score(
        park(programme([500, 500, 500]), min_width=5), drawn(*walls, box(200, 40, 230, 70))
    )
    assert result.faults == ()


def test_on_open_land_a_walkway_is_straight():
    entities = programme([400, 400])
    result = blockplan.score(
        park(entities), layer(box(280, 100, 300, 120), box(280, 0, 300, 20), name=["A", "B"])
    )
    longest = max(result.centre_lines.geometry, key=lambda line: line.length)
    assert longest.length < 1.001 * Point(longest.coords[0]).distance(Point(longest.coords[-1]))


def test_a_loop_closes_round_a_lake():
    places = [(20, 100), (90, 100), (190, 100), (260, 100), (260, 0), (190, 0), (90, 0), (20, 0)]
    ring = layer(*(box(x, y, x + 20, y + 20) for x, y in places), name=list("ABCDEFGH"))
    result = blockplan.score(park(programme([400] * 8), water=layer(box(40, 40, 260, 80))), ring)
    assert shapely.polygonize(list(result.centre_lines.geometry)).contains(Point(150, 60))


@pytest.mark.filterwarnings("ignore:.crs. was not provided")
def test_walkways_drawn_with_a_layout_must_reach_too(tmp_path):
    file, entities = tmp_path / "drawn.gpkg", programme([400, 400])
    layer(box(50, 62, 70, 82), box(200, 62, 220, 82), name=["A", "B"]).to_file(
        file, layer="entities"
    )
    layer(box(0, 58, 100, 62), box(100, 60, 220, 62)).to_file(file, layer="walkways")
    (fault,) = blockplan.score(park(entities), file).faults
    assert "do not reach B at a width of 4 m" in fault


def test_a_solved_layout_scores_as_valid_with_its_own_walkways(tmp_path):
    (solved := blockplan.solve(park())).to_file(tmp_path / "park.gpkg")
    again = blockplan.score(park(), tmp_path / "park.gpkg")
    assert again.faults == ()
    assert again.centre_lines.union_all().hausdorff_distance(solved.centre_lines.union_all()) < 1e-3


def test_rides_that_face_each_other_across_a_lake_are_not_neighbours():
    # On foot A to B is 530 m, A to C 220 m and B to C 310 m. Over the water, 50, 220 and 270 m.
    layout = drawn(box(10, 20, 30, 40), box(10, 70, 30, 90), box(230, 20, 250, 40))
    wish = pd.DataFrame({"a": ["A"], "b": ["B"], "value": [5]})
    lakeside = plan(
        300, 120, programme([400] * 3), water=layer(box(-10, 45, 260, 65)), adjacency=wish
    )
    assert blockplan.score(lakeside, layout).scores.adjacency == pytest.approx(5 * 0.8 + 0.2 + 0)
    walked = blockplan.score(lakeside, layout, distance="walking")
    assert walked.scores.adjacency == pytest.approx(5 * 0 + 0.6 + 0.4)
    assert walked.wishes["distance"][0] == pytest.approx(530, abs=25)


def test_without_water_walking_distance_is_rectilinear():
    result = blockplan.solve(plan(300, 120, programme([900, 800, 700, 600, 500, 400])))
    walked = blockplan.score(
        plan(300, 120, programme([900, 800, 700, 600, 500, 400])), result, distance="walking"
    )
    assert walked.scores == result.scores
