"""What a start is weighed by, where an undrawn entity could go, and what a search's time is."""

import numpy as np
import pandas as pd
import pytest
from shapely import Point, box
from toy_plans import layer, plan, programme

import blockplan
from blockplan._search.control import Control
from blockplan._workflow import finishing


def test_a_fitter_start_that_breaks_the_order_of_visits_is_not_kept():
    table = programme([300] * 7, [9, 8, 7, 1, 1, 1, 1])
    strip = plan(300, 50, table, entrances=layer(Point(0, 25)), walkway_width=4, cell_size=5)
    tries = (blockplan.solve(strip, effort=0.2, seed=seed) for seed in range(4))
    start = max(tries, key=lambda result: result.scores.fitness)
    stops = np.take([1, 3, 5, 7, 6, 4, 2], start.entities.centroid.x.rank().astype(int) - 1)
    ordered = {"entities": table.assign(stop=stops), "order_column": "stop", "effort": 0.2}
    before = blockplan.score(strip, start.entities, **ordered).to_dict()["walkways"]["route"]
    result = blockplan.solve(strip, start=start.entities, **ordered)
    assert result.scores.fitness < start.scores.fitness
    assert result.to_dict()["walkways"]["route"] < 0.8 * before


def test_an_entity_that_a_layout_lacks_is_located_in_it():
    today = layer(box(0, 0, 30, 25), box(170, 0, 200, 25), name=["A", "B"])
    result = blockplan.score(plan(200, 150, programme([750] * 3), locate="C"), today)
    assert result.faults == ("C is missing from the layout.",)
    places = result.layer("sites")
    assert len(places) > 1 and (places.area >= 750).all()
    assert places.intersection(today.union_all()).area.max() < 0.01


def test_a_long_ride_may_have_a_station_at_each_end():
    table = programme([None, 400, 400], width=[200, None, None], depth=[4, None, None])
    rules = [("A", "B", None, 5), ("A", "C", None, 5), ("B", "C", 180, None)]
    distances = pd.DataFrame(rules, columns=["a", "b", "min_distance", "max_distance"])
    park = plan(400, 200, table, width_column="width", depth_column="depth", distances=distances)
    assert not blockplan.check(park).problems
    distances.loc[2, "min_distance"] = 230
    assert "holds them within 210 m" in blockplan.check(park).problems[0]


def test_judging_a_layout_is_no_part_of_the_time_of_the_search(monkeypatch):
    clock, assess = [0.0], finishing.assess

    def slow(*arguments, **options):
        clock[0] += 1000
        return assess(*arguments, **options)

    def tick(_):
        clock[0] += 0.001
        return clock[0]

    monkeypatch.setattr(Control, "seconds", property(tick))
    monkeypatch.setattr(finishing, "assess", slow)
    result = blockplan.solve(plan(100, 80, programme([400] * 4)), effort=0.05)
    assert clock[0] > 1000
    assert result.to_dict()["search"]["seconds"] == pytest.approx(clock[0] - 1000, rel=0.3)
