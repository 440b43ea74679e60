import math

import numpy as np
import pytest
import shapely
from scipy.ndimage import gaussian_filter
from studies import SQUARES, box, four, make_brief, make_grid

from blockplan._model.brief import Entity
from blockplan._model.detours import Detours
from blockplan._score.crowding import crowding_surface
from blockplan._score.scores import score_shapes

# Between the centres of SQUARES, in blocks.
DISTANCES = np.array([[0, 2, 12, 14], [2, 0, 10, 12], [12, 10, 0, 2], [14, 12, 2, 0]], float)


def scores_of(brief, shapes=SQUARES, detours=None):
    return score_shapes(brief, make_grid(brief), shapes, detours)


def test_the_factors_of_a_layout_worked_by_hand():
    scores = scores_of(make_brief())
    # The deviations are 1.5, -1.5, 0.5 and -0.5, and only A-B and C-D are neighbours.
    assert scores.morans_i == pytest.approx(4 / 4 * 2 * (-2.25 - 0.25) / 5)
    assert scores.shape == pytest.approx(1)
    assert scores.adjacency == pytest.approx(1 + 1 + 0.2)
    assert scores.fitness == pytest.approx(2 * 2.2)


@pytest.mark.parametrize(("kind", "power"), [("inverse", 1), ("inverse-square", 2)])
def test_inverse_weights_are_neither_binary_nor_row_standardised(kind, power):
    weights = (DISTANCES + np.diag([np.inf] * 4)) ** -power
    z = np.array([1.5, -1.5, 0.5, -0.5])
    scores = scores_of(make_brief(settings={"spatial_weights": kind}))
    assert scores.morans_i == pytest.approx(4 / weights.sum() * (z @ weights @ z) / (z @ z))


def test_thresholds_include_their_end_point_despite_noise():
    # The centres are 2, 4 and 8 blocks from A: a quarter, a half and all of the greatest distance.
    shapes = [box(x, 0, x + 20, 20) for x in (0, 20, 40, 80)]
    noisy = [*shapes[:1], box(20.004, 0, 40.004, 20), box(40.006, 0, 60.006, 20), *shapes[3:]]
    scores = scores_of(make_brief(), noisy)
    assert scores.adjacency == pytest.approx(0.8 + 0.6 + 0 + 0.8 + 0.2 + 0.6)
    assert scores.morans_i == pytest.approx(4 / 4 * 2 * (-2.25 - 0.75) / 5)


@pytest.mark.parametrize("value", [0, 0.3])
def test_equal_attractions_have_no_autocorrelation(value):
    scores = scores_of(make_brief(four(attraction=[value] * 4)))
    assert scores.morans_i == 0
    assert 1 <= scores.peak_crowding < 3


@pytest.mark.parametrize("count", [1, 2, 3])
@pytest.mark.parametrize("kind", ["band", "inverse"])
@pytest.mark.filterwarnings("error")
def test_a_few_entities_on_one_spot_have_finite_scores(count, kind):
    brief = make_brief(four()[:count], settings={"spatial_weights": kind})
    assert all(map(math.isfinite, vars(scores_of(brief, SQUARES[:1] * count)).values()))


def test_shape_is_measured_against_the_required_area_so_enlarging_costs():
    assert scores_of(make_brief([Entity("A", 310, 1)]), [box(0, 0, 40, 40)]).shape == 0.5


def test_a_fixed_entity_is_measured_against_its_own_area():
    outline = box(0, 0, 40, 40)
    assert scores_of(make_brief([Entity("A", 310, 1, fixed=outline)]), [outline]).shape == 1


def test_a_detour_parts_entities_that_face_each_other():
    district = np.zeros((8, 10), np.int32)
    district[:, 2:] = 1
    detours = Detours(district, np.array([[0, 10], [10, 0]], np.float32))
    # A is now 12, 22 and 24 blocks from the others.
    assert scores_of(make_brief(), detours=detours).adjacency == pytest.approx(0.6 * 3 + 1)


def test_a_site_covered_evenly_has_a_peak_crowding_of_one():
    brief = make_brief([Entity("A", 2000, 1), Entity("B", 6000, 3)])
    scores = scores_of(brief, [box(0, 0, 100, 20), box(0, 20, 100, 80)])
    assert scores.peak_crowding == pytest.approx(1)


@pytest.mark.parametrize("seed", range(5))
def test_crowding_is_scipys_gaussian_blur_on_random_land(seed):
    land = np.random.default_rng(seed).random((9 + 7 * seed, 40)) < 0.7
    load = np.zeros(land.shape)
    load[1:3, 2:6], load[7, 30] = 1 / 8, 0.5
    outlines = [shapely.box(2, 1, 6, 3), shapely.box(30.1, 7.1, 30.3, 7.3)]
    sigma = math.sqrt(land.sum() / 2)
    blurred, mask = (gaussian_filter(a, sigma, mode="constant") for a in (load, land * 1.0))
    expected = np.where(land, blurred / mask * land.sum() / 1.5, np.nan)
    actual = crowding_surface(land, outlines, np.array([1, 0.5]))
    np.testing.assert_allclose(actual, expected, atol=1e-9)
