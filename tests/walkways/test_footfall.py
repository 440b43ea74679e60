"""Small networks solved by hand."""

import math

import numpy as np
import pytest

from blockplan._visitors.footfall import footfall

ENDLESS = 1e12


def traffic(edges, gates, doors, attraction, patience=ENDLESS):
    table = np.array(edges)
    return footfall(
        table[:, :2], table[:, 2].astype(float), gates, doors, np.array(attraction, float), patience
    )


def test_a_street_with_two_doors():
    # From the gate, 1/4 go to the first door and 3/4 to the second. All other walks join the two.
    result = traffic([(0, 1, 30), (1, 2, 50)], [0], [1, 2], [1, 3])
    assert result.flows == pytest.approx([0.2, 0.2 * 0.75 + 0.8])
    assert result.mean_walk == pytest.approx(50)
    assert result.longest_exit_walk == pytest.approx(80)


def test_a_pull_halves_with_each_further_100_m():
    result = traffic([(0, 1, 100), (0, 2, 200)], [0], [1, 2], [1, 1], patience=100 / math.log(2))
    assert result.flows == pytest.approx([0.2 * 2 / 3 + 0.8, 0.2 / 3 + 0.8])


def test_a_star_of_three_doors():
    # Origins 1/4, 1/4 and 1/2. The first two send 1/3 to each other, and 2/3 to the third.
    result = traffic([(0, 4, 5), (4, 1, 10), (4, 2, 20), (4, 3, 30)], [0], [1, 2, 3], [1, 1, 2])
    one_two, one_three = 2 / 4 / 3, 1 / 4 * 2 / 3 + 1 / 2 / 2
    first = 0.2 / 4 + 0.8 * (one_two + one_three)
    assert result.flows == pytest.approx([0.2, first, first, 0.2 / 2 + 0.8 * 2 * one_three])
    assert result.mean_walk == pytest.approx(one_two * 30 + one_three * 40 + one_three * 50)


def test_nobody_takes_the_long_way_round():
    result = traffic([(0, 1, 10), (1, 2, 10), (2, 0, 100)], [0], [1, 2], [1, 1])
    assert result.flows[2] == 0


def test_gates_share_the_visitors_and_each_door_has_its_nearest_exit():
    result = traffic([(0, 1, 10), (1, 2, 100), (2, 3, 40)], [0, 3], [1, 2], [1, 1])
    assert result.flows == pytest.approx([0.1, 0.9, 0.1])
    assert result.longest_exit_walk == pytest.approx(40)


def test_no_walk_joins_separate_networks():
    result = traffic([(0, 1, 10), (1, 2, 20), (3, 4, 30)], [0, 3], [1, 2, 4], [1, 1, 1])
    assert result.flows == pytest.approx([0.1, 0.05 + 0.8, 0.1])
    assert result.mean_walk == pytest.approx(20)


def test_ways_round_a_block_that_are_equally_long_share_the_walks():
    block = [(0, 1, 10), (1, 2, 30), (2, 4, 10), (1, 3, 10), (3, 4, 30)]
    assert traffic(block, [0], [1, 4], [1, 1]).flows == pytest.approx([0.2, *[0.45] * 4])


def test_a_street_too_long_to_be_worked_out_at_once():
    # All walks between two of the 400 doors are equally likely, and so are all from the gate.
    doors = np.arange(1, 401)
    result = traffic([(n - 1, n, 1) for n in doors], [0], list(doors), [1] * 400)
    before, beyond = doors - 1, 401 - doors
    assert result.flows == pytest.approx(0.2 * beyond / 400 + 0.8 * 2 * before * beyond / 400 / 399)
