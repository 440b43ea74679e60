import itertools

import numpy as np
import pytest
from shapely.affinity import rotate
from studies import SQUARES, box, four, make_brief, make_study

from blockplan._model.brief import Entity
from blockplan._score.explain import explain


def explained(brief=None, shapes=SQUARES):
    study = make_study(brief, shapes)
    return explain(study, study.layouts[0])


def in_a_row(attraction, seed=1):
    entities = [Entity(f"E{i}", 100, value) for i, value in enumerate(attraction)]
    site = {"boundary": box(0, 0, 10 * len(entities), 10)}
    shapes = [box(10 * i, 0, 10 * i + 10, 10) for i in range(len(entities))]
    return explained(make_brief(entities, site=site, settings={"seed": seed}), shapes)


def test_attractions_gathered_at_one_end_are_clustered():
    explanation = in_a_row([9] * 10 + [1] * 10)
    assert (explanation.moran_test.pattern, explanation.moran_test.p_value) == ("clustered", 0.001)
    clusters = [entity.cluster for entity in explanation.entities]
    assert (clusters[4], clusters[10], clusters[15]) == ("high-high", "not significant", "low-low")


def test_alternating_attractions_are_dispersed():
    assert in_a_row([9, 1] * 4).moran_test.pattern == "dispersed"


def test_an_odd_one_out_is_named_by_itself_and_then_its_neighbours():
    attraction = [9] * 10 + [1] * 10
    attraction[4], attraction[15] = 1, 9
    entities = in_a_row(attraction).entities
    assert (entities[4].cluster, entities[15].cluster) == ("low-high", "high-low")


def test_a_local_p_value_is_near_that_of_all_possible_neighbours():
    attraction = [5, 9, 8, 7, 1, 2, 3, 2, 6, 4, 1, 3, 8]  # the first has three neighbours
    sums = [sum(trio) for trio in itertools.combinations(attraction[1:], 3)]
    exact = np.mean(np.array(sums) >= 9 + 8 + 7)
    assert in_a_row(attraction).entities[0].cluster_p == pytest.approx(exact, abs=0.01)


def test_ties_are_not_taken_for_significance():
    assert {entity.cluster for entity in in_a_row([9] + [1] * 11).entities} == {"not significant"}


def test_the_seed_alone_decides_the_p_values():
    def p_values(seed):
        explanation = in_a_row([3, 1, 4, 1, 5, 9, 2, 6, 5, 3], seed)
        return explanation.moran_test.p_value, [fact.cluster_p for fact in explanation.entities]

    assert p_values(2**40) == p_values(2**40)
    assert all(a != b for a, b in zip(p_values(1), p_values(2), strict=True))


def test_the_callers_random_numbers_are_left_alone():
    np.random.seed(5)  # noqa: NPY002
    explained()
    assert np.random.random() == np.random.RandomState(5).random()  # noqa: NPY002


def test_equal_attractions_have_no_test():
    explanation = explained(make_brief(four(attraction=[2] * 4)))
    assert explanation.moran_test is None
    assert {entity.cluster for entity in explanation.entities} == {"undefined"}


@pytest.mark.filterwarnings("error")
def test_an_entity_far_from_all_others_has_no_cluster():
    lonely = explained(make_brief(four()[:3]), SQUARES[:3]).entities[2]
    assert (lonely.cluster, lonely.cluster_p) == ("no neighbours", None)


def test_wishes_have_their_distance_in_metres_and_are_judged_by_strength():
    values = {(0, 1): 5, (0, 2): 4, (0, 3): 1, (1, 2): 0, (2, 3): 0}
    wishes = np.zeros((4, 4))
    for (a, b), value in values.items():
        wishes[a, b] = wishes[b, a] = value
    found = explained(make_brief(wishes=wishes, listed_pairs=tuple(values))).wishes
    assert [(wish.value, wish.distance, wish.is_met) for wish in found] == [
        (5, 20, True),
        (4, 120, False),
        (1, 140, True),
        (0, 100, True),
        (0, 20, False),
    ]
    assert (found[1].gap, found[1].limit) == pytest.approx((40 * 2**0.5, 140 / 3))


def test_a_detailed_outline_lowers_fitness_but_not_the_like_for_like_figure():
    notched = SQUARES[0] - box(9, 0, 11, 8) - box(9, 12, 11, 20)
    blocks, real = explained(), explained(shapes=[notched, *SQUARES[1:]])
    assert real.scores.fitness < 0.95 * blocks.scores.fitness
    assert real.fitness_without_shape == pytest.approx(blocks.fitness_without_shape)
    assert (blocks.is_made_of_blocks, real.is_made_of_blocks) == (True, False)


def test_a_fixed_outline_off_the_grid_does_not_make_a_layout_hand_drawn():
    hall = rotate(box(40, 30, 55, 45), 30)
    brief = make_brief([*four(), Entity("Hall", 200, 1, fixed=hall)])
    assert explained(brief, [*SQUARES, hall]).is_made_of_blocks
