"""The paper's decoding and search, against layouts worked out by hand."""

import numpy as np
import pytest

from blockplan import Plan
from blockplan._model.problem import Movable, Problem
from blockplan._search.curve.runs import Run
from blockplan._search.curve.scorer import INCOMPLETE
from blockplan._search.curve.tabu import CURRENT, TRIAL, advance
from blockplan._search.objective import new_objective


def new_run(site, needs, corners=8, exact=False, spare=0, **settings):
    usable = np.array([[block != "#" for block in row] for row in site.split()])
    movable = tuple(
        Movable(n, need, {"max_corners": corners, "exact_corners": exact})
        for n, need in enumerate(needs)
    )
    wishes = 1 - np.eye(len(needs))
    problem = Problem(
        usable, usable, movable, (), np.arange(1.0, len(needs) + 1), wishes, spare_columns=spare
    )
    plan = Plan(crowding_weight=0, **settings)
    return Run(problem, plan, new_objective(problem, plan), 1)


def decoded(site, needs, widths, **options):
    """The layout as text, with the entities laid in the order a, b, c, and its value."""
    run = new_run(site, needs, **options)
    run.tabu.widths[TRIAL, : len(widths)] = widths
    labels = np.zeros(run.problem.usable.shape, np.int32)
    value = advance(run.tabu, run.scorer, 1, labels)
    letters = np.where(run.problem.usable, np.array(list("abcdefghijklmnop."))[labels], "#")
    return " ".join(map("".join, letters)), value


def test_the_curve_goes_up_one_bay_and_down_the_next():
    assert decoded(".... .... ....", [1] * 12, [2, 2])[0] == "efgh dcji abkl"


def test_with_an_even_height_the_curve_jumps_to_the_next_bay():
    assert decoded(".... ....", [1] * 8, [2, 2])[0] == "dcef abhg"


def test_with_an_even_height_the_last_line_is_turned_to_keep_an_entity_whole():
    assert decoded("..... .....", [4, 4], [3, 2])[0] == "abbbb aaa.."


def test_a_line_is_not_turned_if_that_would_break_an_entity():
    assert decoded("..... .....", [2, 2, 3], [3, 2])[0] == "..bcc aab.c"


def test_an_entity_starts_over_beyond_water_that_would_split_it():
    assert decoded(".. .. ## ..", [3, 1], [2])[0] == "ba aa ## .."


def test_a_layout_that_does_not_fit_ranks_by_how_many_are_left_over():
    assert decoded(".. .. ## ..", [3, 2, 1], [2])[1] == INCOMPLETE - 2


def test_rule_1_skips_to_a_line_start_and_enlarges_to_a_rectangle():
    assert decoded("... ... ... ... ...", [2, 4], [3], corners=4)[0] == "... ... bbb bbb aa."


def test_rule_1_lets_a_rectangle_span_two_bays():
    assert decoded(".... .... ....", [4, 3], [2, 2], corners=4)[0] == "bbb. aa.. aa.."


def test_rule_2_skips_to_a_line_start_for_an_l_shape():
    site = "... ... ... ... ..."
    assert decoded(site, [2, 5], [3])[0] == "... ... b.. bbb aab"
    assert decoded(site, [2, 5], [3], corners=6)[0] == "... ... bb. bbb aa."


def test_the_penalty_is_k_times_the_share_of_entities_that_break_their_rule():
    site, needs = "... ... ... ... ...", [2, 5, 1, 1]
    free = decoded(site, needs, [3])[1]
    penalised = decoded(site, needs, [3], exact=True, penalty=1)[1]  # only b has 8 corners
    assert np.exp(penalised - free) == pytest.approx(1 - 3 / 4)


def test_an_added_bay_is_only_as_wide_as_is_needed():
    assert decoded("..... ..... .....", [6, 2], [2, 3], spare=3)[0] == "aab.. aab.. aa..."


def test_a_swap_stays_tabu_unless_it_sets_a_record():
    run = new_run("...... " * 5, [6, 5, 4, 3, 3, 2, 2], swap_tenure=5, restart_after=1000)
    run.advance(1)
    run.advance(1)
    swaps = []
    for _ in range(60):
        before, record = run.tabu.orders[CURRENT].copy(), run.state["record"]
        run.advance(21)
        pair = frozenset(before[before != run.tabu.orders[CURRENT]])
        assert len(pair) == 2
        assert pair not in swaps[-5:] or run.state["record"] > record
        swaps.append(pair)


def test_with_a_candidate_list_of_one_the_best_swap_is_taken_though_tabu():
    run = new_run("...... " * 5, [6, 5, 4, 3, 3, 2, 2], candidates=1, restart_after=1000)
    orders = []
    for _ in range(60):
        run.advance(21)
        orders.append(tuple(run.tabu.orders[CURRENT]))
    assert orders[-1] == orders[-3]


def test_the_search_ends_after_so_many_swap_steps_without_gain():
    run = new_run("...... " * 5, [6, 5, 4, 3, 3], stop_after=25, restart_after=10)
    assert run.advance(10**6) < 10**6
    assert run.state["stalled"] == 25
    assert run.state["since_restart"] == 5
