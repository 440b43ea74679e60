"""Halls that no straight bays can hold, and the separation of rectangles that fills them."""

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import Point, box
from toy_halls import assert_sound, hall
from toy_plans import layer, shapes_of

import blockplan
from blockplan._kinds.hall.search import structures
from blockplan._kinds.hall.search.squeeze.separate import PIECE, new_pieces, separate
from blockplan._search.rng import new_rng

NO_BODY = [1e6] * 4
WALLS = [(-99, -99, 0, 99), (-99, -99, 99, 0), (39, -99, 99, 99), (-99, 39, 99, 99)]


def islands(sizes, kept_clear=()):
    """Whether they come apart from one heap in a hall of 39 m square, and their outlines."""
    pieces = np.zeros(len(sizes), PIECE)
    pieces["length"], pieces["depth"] = np.transpose(sizes)
    pieces["ends"] = pieces["rows"] = 3
    heap = np.array([(3, 3, 3 + length, 3 + depth) for length, depth in sizes])
    bodies = [*heap, *WALLS, *[NO_BODY] * len(kept_clear)]
    halos = [*(heap + [-3, -3, 3, 3]), *WALLS, *kept_clear]
    state = new_pieces(pieces, bodies, halos, [(0, 0, 39, 39)] * len(sizes), 3)
    return separate(state, 2000, new_rng(1)), shapely.box(*state.bodies[: len(sizes)].T)


def gaps_between(shapes):
    """Along the axes, as an aisle is measured."""
    halos = shapely.buffer(shapes, 1.499, join_style="mitre")
    return shapely.union_all(halos).area == pytest.approx(shapely.area(halos).sum())


def test_islands_come_apart_into_the_only_pattern_that_holds_them():
    """Four round a fifth, like the sails of a windmill, with not a centimetre to spare."""
    is_apart, shapes = islands([(20, 10)] * 4 + [(7, 7)])
    assert is_apart and gaps_between(shapes)
    assert shapes[4].bounds == pytest.approx((16, 16, 23, 23))
    assert box(2.999, 2.999, 36.001, 36.001).covers(shapely.union_all(shapes))


def test_islands_that_cannot_fit_do_not_come_apart():
    assert not islands([(20, 10)] * 4 + [(7.5, 7.5)])[0]


def test_floor_that_is_kept_clear_takes_an_aisle_but_no_stand():
    is_apart, shapes = islands([(33, 13)] * 2, kept_clear=[(0, 16, 39, 23)])
    assert is_apart
    assert sorted(shapely.bounds(shapes)[:, 1]) == pytest.approx([3, 23])


def test_a_hall_that_no_bays_hold_is_laid_out_with_its_types_and_zones(monkeypatch):
    # With so few structures tried, none happens on the windmill by giving stands their own places.
    monkeypatch.setattr(structures, "_TRIES", 4)
    sizes = [(20, 10)] * 4 + [(7, 7)]
    table = pd.DataFrame(sizes, columns=["width", "depth"])
    table = table.assign(name=list("ABCDE"), attraction=1, type="island", zone=["North"] + [""] * 4)
    floor, doors, north = box(0, 0, 39.5, 39.5), [Point(20, 0)], box(0, 24, 40, 40)
    plan = hall(
        site=layer(floor),
        entrances=layer(*doors),
        entities=table,
        zones=layer(north, name=["North"]),
        sides_column="type",
    )
    result = blockplan.solve(plan)
    assert_sound(result, table, floor, doors)
    assert gaps_between(list(shapes_of(result).values()))
    assert north.covers(shapes_of(result)["A"])
