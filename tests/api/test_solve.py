import itertools

import numpy as np
import pandas as pd
import pytest
import shapely
from independent import assert_sound
from shapely import box
from toy_plans import corners, layer, plan, programme, shapes_of

import blockplan

AREAS = [2400, 1800, 1300, 1100, 900, 700, 500, 500, 300, 200]
LAKE = shapely.Point(170, 60).buffer(33)
LAND = box(0, 0, 260, 160) - LAKE


def park(entities=None, **settings):
    return plan(
        260,
        160,
        programme(AREAS) if entities is None else entities,
        **{"water": layer(LAKE)} | settings,
    )


def column(**values):
    return [values.get(name) for name in "ABCDEFGHIJ"]


def distances(*rows):
    return pd.DataFrame(rows, columns=["a", "b", "min_distance", "max_distance"])


@pytest.mark.parametrize(
    "settings", [{"effort": 0.3}, {"method": "tabu", "runs": 3, "stop_after": 40}]
)
def test_a_seed_gives_the_same_layout_on_any_number_of_threads(settings):
    one, three = (
        shapes_of(blockplan.solve(park(**settings), jobs=jobs, seed=5)) for jobs in (1, 3)
    )
    assert one == three
    assert one != shapes_of(blockplan.solve(park(**settings), seed=6))


def test_runs_are_reported_and_the_best_is_kept():
    facts = blockplan.solve(park(), runs=4, crowding_weight=0).to_dict()
    assert len(facts["runs"]["fitness"]) == 4
    assert facts["fitness"] == pytest.approx(facts["runs"]["best"])
    assert facts["runs"]["mean"] < facts["runs"]["best"]


def test_stopping_gives_the_best_valid_layout_so_far():
    seen = []
    result = blockplan.solve(
        park(), effort=5000, progress=seen.append, should_stop=lambda: any(p.best for p in seen)
    )
    assert_sound(result, LAND, AREAS)
    assert [progress.stage for progress in seen][-1] == "finishing"
    assert max(p.fraction for p in seen if p.stage == "searching") < 0.1


def test_a_time_limit_too_short_for_anything_still_gives_a_valid_layout():
    hasty = blockplan.solve(park(), time_limit=1e-6, alternatives=2, trade_off=True)
    assert_sound(hasty, LAND, AREAS)


def test_an_entity_stays_in_its_zone():
    zone = shapely.Polygon([(0, 0), (110, 0), (0, 130)])
    shapes = shapes_of(
        blockplan.solve(
            park(
                programme(AREAS, zone=column(A="west", E="west")), zones=layer(zone, name=["west"])
            )
        )
    )
    assert zone.covers(shapes["A"]) and zone.covers(shapes["E"])


def test_a_waterfront_entity_is_within_a_block_of_the_setback():
    shapes = shapes_of(
        blockplan.solve(park(programme(AREAS, waterfront=column(A="yes", J="yes")), setback=7))
    )
    assert all(shapes[name].distance(LAKE) <= 17 for name in "AJ")
    assert all(s.distance(LAKE) >= 6.99 and box(7, 7, 253, 153).covers(s) for s in shapes.values())


@pytest.mark.parametrize("fixed", [None, layer(box(3, 3, 53, 51), name=["A"])])
def test_least_and_greatest_distances_hold_wall_to_wall(fixed):
    rules = distances(
        ("A", "B", 150, None), ("A", "E", None, 0), ("A", "J", 25, 45), ("C", "D", None, 5)
    )
    shapes = shapes_of(
        blockplan.solve(park(distances=rules if fixed is None else rules.drop(1), fixed=fixed))
    )
    assert shapes["A"].distance(shapes["B"]) >= 150
    assert 25 <= shapes["A"].distance(shapes["J"]) <= 45
    assert shapes["C"].distance(shapes["D"]) <= 5
    assert fixed is not None or shapes["A"].distance(shapes["E"]) == 0


def test_no_entity_is_longer_than_the_greatest_aspect():
    bounds = blockplan.solve(park(max_aspect=1, shape_weight=0)).entities.bounds
    assert np.allclose(bounds.maxx - bounds.minx, bounds.maxy - bounds.miny)


def test_no_arm_or_neck_is_thinner_than_the_least_width():
    def thick(**settings):
        # Every entity must be an L, so that it has arms.
        arms = park(programme(AREAS[:4]), cell_size=5, max_corners=6, corner_rule="exactly")
        shapes = blockplan.solve(arms, shape_weight=0, crowding_weight=0, **settings).entities
        cores = shapes.buffer(-9.99, join_style="mitre")
        is_covered = np.isclose(cores.buffer(9.99, join_style="mitre").area, shapes.area)
        return is_covered & (cores.geom_type == "Polygon")

    assert thick(min_width=20).all()
    assert not thick().all()


@pytest.mark.parametrize("method", ["refine", "tabu"])
def test_each_entity_has_its_own_corner_rule(method):
    entities = programme(
        AREAS, max_corners=column(A=4, B=6, C=8, D=4), corner_rule=column(B="exactly", C="exactly")
    )
    shapes = shapes_of(blockplan.solve(park(entities), method=method, runs=1, stop_after=100))
    assert [corners(shapes[name]) for name in "ABCD"] == [4, 6, 8, 4]


def test_tabu_names_the_rules_that_it_does_not_know():
    with pytest.raises(blockplan.InputError, match="knows nothing of: max_aspect, distances"):
        blockplan.solve(
            park(method="tabu", max_aspect=2, distances=distances(("A", "B", 10, None)))
        )


def test_what_does_not_fit_is_named_with_what_to_relax():
    squares = plan(50, 50, programme([900, 900, 100]), max_aspect=1, max_corners=4)
    with pytest.raises(
        blockplan.NoLayoutError, match=r"(?s)[AB] \(900 m²\) found no place.*max_aspect 1.*relax"
    ):
        blockplan.solve(squares)


def test_a_site_can_be_filled_to_the_last_block():
    full = plan(60, 50, programme([700, 600, 500, 500, 400, 300]))
    assert blockplan.solve(full).entities.union_all().equals(box(0, 0, 60, 50))


def test_with_every_entity_fixed_there_is_nothing_to_search():
    fixed = layer(box(0, 0, 20, 20), box(50, 50, 70, 70), name=["A", "B"])
    assert shapes_of(blockplan.solve(plan(100, 100, programme([400, 400]), fixed=fixed)))[
        "B"
    ].equals(fixed.geometry[1])


@pytest.mark.parametrize(
    ("attraction", "wish"), [(None, 0), ([0.3] * 16, 1), ([0.3] * 16, 0), ([0] * 16, 1)]
)
def test_without_wishes_or_differences_the_layout_still_spreads_out(attraction, wish):
    result = blockplan.solve(
        plan(400, 200, programme([600] * 16, attraction), default_adjacency=wish, effort=0.1)
    )
    quarters = result.entities.centroid.x // 100
    assert result.scores.peak_crowding < 1.35
    assert set(quarters) == {0, 1, 2, 3}


@pytest.mark.parametrize("seed", range(4))
def test_headliners_do_not_stand_side_by_side(seed):
    entities = programme([900] * 20, [10, 10, 10, 10, 10, 10, *[2, 3] * 7])
    shapes = shapes_of(blockplan.solve(plan(500, 400, entities, effort=0.1), seed=seed))
    assert min(shapes[a].distance(shapes[b]) for a, b in itertools.combinations("ABCDEF", 2)) >= 40


def test_two_entities_are_enough():
    result = blockplan.solve(plan(80, 70, programme([900, 400])), spatial_weights="inverse")
    assert set(result.entities["cluster"]) == {"not significant"}


def test_alternatives_are_good_and_far_apart():
    result = blockplan.solve(park(), alternatives=3, effort=0.1)
    objectives = [option["objective"] for option in result.to_dict()["alternatives"]]
    assert len(objectives) == 3 and objectives[0] == max(objectives) <= min(objectives) / 0.95
    for one, other in itertools.combinations(result.alternatives, 2):
        assert (one.entities.centroid.distance(other.entities.centroid) > 26).sum() >= 5


def test_a_lack_of_alternatives_is_told():
    result = blockplan.solve(plan(20, 10, programme([100, 100])), alternatives=3)
    assert len(result.alternatives) == 1
    assert any("Only 1 of 3 alternatives" in warning for warning in result.warnings)


def test_more_effort_is_not_advised_where_a_time_limit_replaces_it(tmp_path):
    result = blockplan.solve(plan(20, 10, programme([100, 100])), alternatives=3, time_limit=0.2)
    result.to_file(report := tmp_path / "report.html")
    assert any("Try a higher time_limit" in warning for warning in result.warnings)
    assert "<code>effort</code>" not in report.read_text("utf-8")


def test_along_the_trade_off_adjacency_is_bought_with_crowding():
    seen = []
    result = blockplan.solve(park(), trade_off=True, progress=seen.append)
    assert max(progress.best or 0 for progress in seen) == result.to_dict()["objective"]
    points = result.trade_off
    assert len(points) >= 5
    for point in points:
        assert_sound(point, LAND, AREAS)
    assert (
        np.diff([[p.scores.peak_crowding, p.scores.adjacency] for p in points], axis=0) > 0
    ).all()


@pytest.mark.parametrize(("area", "least"), [(500, 21), (200, 12), (1000, 31)])
def test_a_width_that_whole_blocks_cannot_give_enlarges_the_entity(area, least):
    result = blockplan.solve(plan(120, 80, programme([area, 1600]), min_width=least))
    left, bottom, right, top = shapes_of(result)["A"].bounds
    assert min(right - left, top - bottom) >= least


def test_runs_are_ranked_truly_where_the_objective_overflows():
    weights = {"adjacency_weight": 100, "shape_weight": 0, "moran_weight": 0, "crowding_weight": 0}
    many = plan(300, 300, programme([400] * 26), default_adjacency=5, effort=0.001, **weights)
    facts = blockplan.solve(many, runs=4).to_dict()
    assert facts["objective"] is None
    assert facts["log_objective"] == pytest.approx(100 * np.log(facts["adjacency"]))
    assert facts["log_objective"] > 709
    assert facts["adjacency"] >= blockplan.solve(many, runs=1).scores.adjacency
