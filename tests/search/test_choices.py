import numpy as np

from blockplan._model.problem import Found, Movable, Problem
from blockplan._search.alternatives import differ
from blockplan._search.trade_off import pareto_set

SITE = np.ones((20, 30), bool)
PROBLEM = Problem(
    SITE, SITE, tuple(Movable(n, 1) for n in range(6)), (), np.ones(6), np.zeros((6, 6))
)
PLACES = [(1, 1), (3, 20), (8, 9), (12, 27), (15, 4), (19, 17)]


def layout(places):
    return Found({n: (np.array([y]), np.array([x])) for n, (y, x) in enumerate(places)}, 1.0)


def test_a_mirror_image_is_no_alternative():
    assert not differ(PROBLEM, layout(PLACES), layout([(y, 29 - x) for y, x in PLACES]))


def test_one_swap_is_no_alternative():
    assert not differ(PROBLEM, layout(PLACES), layout([PLACES[1], PLACES[0], *PLACES[2:]]))


def test_half_of_the_entities_elsewhere_is_an_alternative():
    assert differ(PROBLEM, layout(PLACES), layout([*PLACES[1:3], PLACES[0], *PLACES[3:]]))


def test_the_pareto_set_drops_what_is_beaten_or_repeated():
    points = [(1.3, 90), (1.1, 70), (1.2, 60), (1.1, 75), (1.4, 90), (1.3, 90), (1.6, 95)]
    assert pareto_set(points) == [3, 0, 6]
