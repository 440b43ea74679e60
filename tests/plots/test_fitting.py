from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from toy_plots import BOOTHS, LET, TODAY, allocation, displays, exhibitors, fair, museum, rooms

import blockplan
from blockplan._feasibility.shortages import find_shortages
from blockplan._kinds.plots.allowed import allowed
from blockplan._workflow.assess import assess_allocation, prepare


def test_a_shortage_holds_just_those_whom_some_best_allocation_leaves_out():
    rng, orders = np.random.default_rng(1), np.array(list(permutations(range(6))))
    for _ in range(100):
        may = rng.random((6, 6)) < rng.uniform(0.1, 0.5)
        is_placed = may[np.arange(6), orders]
        best = is_placed[is_placed.sum(axis=1) == is_placed.sum(axis=1).max()]
        found = find_shortages({"size": may})
        assert sorted(e for one in found for e in one.entities) == list(
            np.flatnonzero(~best.all(0))
        )
        assert sum(len(one.entities) - len(one.plots) for one in found) == 6 - best[0].sum()
        for one in found:
            assert list(one.plots) == list(np.flatnonzero(may[list(one.entities)].any(axis=0)))


def test_check_and_solve_name_each_group_that_competes():
    table = displays(area=[150, 50, 120, 60], zone=[None, "east", None, "East"])
    plan = museum(plots=rooms(zone=[None, "East", "East", None, None, None]), entities=table)
    found = blockplan.check(plan)
    groups = [(s["entities"], s["plots"]) for s in found.to_dict()["plots"]["shortages"]]
    assert groups == [(["Masks", "Maps"], ["D"]), (["Coins", "Icons"], ["B"])]
    assert "at least 120 m². Other plots are ruled out by size." in found.problems[0]
    assert "zone or access from an entrance" in found.problems[1]
    with pytest.raises(blockplan.InputError, match="'Coins', 'Icons' can only have 'B'"):
        blockplan.solve(plan)


def test_too_few_moves_and_an_impossible_distance_are_refused():
    plan = museum(start=allocation(TODAY), entities=displays(area=[90, 50, 100, 90]), max_moves=0)
    assert "it takes 1 " in blockplan.check(plan).problems[0]
    assert blockplan.check(plan, max_moves=1).ok
    far = pd.DataFrame({"a": ["Masks"], "b": ["Maps"], "min_distance": [500]})
    assert "no two plots" in blockplan.check(museum(distances=far)).problems[0]


def test_the_matrix_allows_just_what_the_judge_does():
    gaps = {"a": ["Bell", "Cray"], "b": ["West", "Dell"], "max_distance": [10, 8]}
    settings = {"start": allocation(LET), "keep": "Dell", "distances": pd.DataFrame(gaps)}
    study = prepare(fair(**settings, entities=exhibitors(type=["corner", None, "row", None])))
    may, numbers = allowed(study.brief), np.array(list(BOOTHS))
    assert [list(numbers[row]) for row in may] == [
        [101, 104, 105, 108],
        [101, 102, 105],
        [103, 104, 107, 108],
        [200],
    ]
    for entity in range(4):
        for plot in set(range(9)) - set(sound := [0, 1, 6, 8]):
            plots = [*sound[:entity], plot, *sound[entity + 1 :]]
            assert (not assess_allocation(study, plots, "").faults) == may[entity, plot]
