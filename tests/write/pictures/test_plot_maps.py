"""Maps of plots, read back from the figure that a user gets."""

import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.colors import to_hex
from shapely import Point, box
from toy_plans import layer
from toy_plots import LET, TODAY, allocation, displays, exhibitors, fair, museum

import blockplan
from blockplan._write.pictures import palette


def texts(figure):
    return {text.get_text(): Point(text.get_position()) for text in figure.axes[0].texts}


def runs(figure, fill=None, stroke=None):
    """The points of each ring or line of that colour, the map's before the legend's."""
    return [
        points
        for patch in figure.axes[0].patches
        if to_hex(patch.get_facecolor() if fill else patch.get_edgecolor()) == (fill or stroke)
        for points in patch.get_path().to_polygons(closed_only=False)
    ]


def drawn(plots=TODAY, **settings):
    return blockplan.score(museum(**settings), allocation(plots)).plot()


def test_each_floor_has_its_own_named_map_at_one_scale():
    at = texts(drawn())
    # C is just above A, and the landing above the lobby.
    shift = np.subtract(at["Level 1"].coords[0], at["Level 0"].coords[0])
    assert np.hypot(*shift) > 4 * at["Lobby"].distance(at["A"])
    for low, high in ("A", "C"), ("Masks", "Maps"), ("Lobby", "Landing"):
        assert np.subtract(at[high].coords[0], at[low].coords[0]) == pytest.approx(shift)


def test_five_named_floors_do_not_overlap():
    names = ["Cellar", "Hall", "Mezzanine", "Nobile", "Roof"]
    plan = blockplan.Plan(
        plots=layer(*[box(0, 0, 30, 10)] * 5, name=list("ABCDE"), level=names),
        stairs=layer(*[Point(2, 2)] * 4, level=names[:-1], to_level=names[1:]),
        entrances=layer(Point(0, 5), level=["Hall"]),
        entities=pd.DataFrame({"name": ["X", "Y"], "area": 50, "attraction": [3, 1]}),
    )
    figure = blockplan.score(plan, allocation({"X": "A", "Y": "E"})).plot()
    floors = [shapely.Polygon(ring) for ring in runs(figure, palette.FLOOR)]
    assert shapely.union_all(floors).area == pytest.approx(5 * floors[0].area)
    assert set(names) <= set(texts(figure))


def test_a_wall_is_open_at_a_doorway_and_whole_where_there_is_none():
    figure = drawn()
    at = texts(figure)
    walls = shapely.MultiLineString(runs(figure, stroke=palette.WALL))
    store = shapely.Polygon(runs(figure, palette.SPARE)[0]).centroid
    ten_metres = at["B"].x - at["A"].x
    assert walls.distance(Point(store.x - ten_metres / 2, store.y)) < 0.01
    gap = walls.distance(Point(store.x - 1.5 * ten_metres, store.y))
    assert gap == pytest.approx(0.09 * ten_metres, rel=0.02)


def test_an_arrow_leads_from_the_old_room_to_the_new_one_but_not_to_another_floor():
    figure = drawn(TODAY | {"Icons": "D", "Coins": "E"}, start=allocation(TODAY))
    (arrow,) = (run for run in runs(figure, stroke=palette.MOVE) if len(run) == 25)
    at = texts(figure)
    for end, name, share in (arrow[0], "Coins", 1 / 8), (arrow[-1], "Icons", 4 / 8):
        rooms = map(shapely.Polygon, runs(figure, palette.attraction_colour(share)))
        assert next(room for room in rooms if room.contains(at[name])).contains(Point(end))


def test_the_route_says_where_it_changes_floor():
    at = texts(drawn(entities=displays(stop=[1, None, None, 2]), order_column="stop"))
    assert at["up to Level 1"].distance(at["Lobby"]) < at["Lobby"].distance(at["A"])
    assert at["down to Level 0"].distance(at["Landing"]) < at["Lobby"].distance(at["A"])


def test_assumed_doorways_are_marked_by_check_too():
    plan = museum(assume_doorways=True)
    figure = blockplan.score(plan, allocation(TODAY)).plot()
    assert any("1 doorway assumed" in line for line in texts(figure))
    assert {"Assumed doorway", "Store", "Level 1"} <= set(texts(blockplan.check(plan).plot()))
    assert "Nothing leads here" in texts(blockplan.check(museum()).plot())


def test_spare_booths_show_their_numbers():
    figure = blockplan.score(fair(), allocation(LET)).plot()
    spare = shapely.union_all([shapely.Polygon(ring) for ring in runs(figure, palette.SPARE)])
    inside = {text for text, spot in texts(figure).items() if spare.contains(spot)}
    assert inside == {"103", "104", "105", "107", "108", "spare"}


@pytest.mark.parametrize("visitors", [None, 40])
def test_indoors_the_aisles_show_the_groups_colours(visitors):
    table = exhibitors(trade=["Tools", "Tools", "Tools", "Toys"])
    plan = fair(entities=table, group_column="trade", visitors=visitors)
    figure = blockplan.score(plan, allocation(LET)).plot()
    figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())[::4, ::4, :3]
    for colour in palette.LANDS[:2]:
        assert (pixels == list(bytes.fromhex(colour[1:]))).all(axis=2).mean() > 0.1


def test_many_moves_are_all_numbered_and_only_the_first_sets_have_arrows():
    rooms = [box(x, y, x + 10, y + 10) for x in range(0, 80, 10) for y in range(0, 80, 10)]
    names = [f"R{n}" for n in range(64)]
    plan = blockplan.Plan(
        plots=layer(*rooms, name=names),
        entrances=layer(Point(0, 5)),
        assume_doorways=True,
        entities=pd.DataFrame({"name": names, "area": 50, "attraction": range(64)}),
        start=allocation(dict(zip(names, names, strict=True))),
    )
    figure = blockplan.score(plan, allocation(dict(zip(names, names[::-1], strict=True)))).plot()
    assert [text.get_text() for text in figure.axes[0].texts].count("32") == 2
    assert sum(len(run) == 25 for run in runs(figure, stroke=palette.MOVE)) == 12
    assert "Move, to set 6" in texts(figure)


def test_the_symbols_of_a_route_and_its_moves_hide_nothing():
    hall, narrow = box(0, 0, 60, 60), box(60, 0, 65, 60)
    plan = blockplan.Plan(
        plots=layer(
            narrow, narrow, narrow, box(65, 0, 200, 60), name=[*"ABCD"], level=[0, 1, 2, 1]
        ),
        passages=layer(*[hall] * 3, level=[0, 1, 2]),
        assume_doorways=True,
        stairs=layer(Point(30, 26), level=["0-2"]),
        entrances=layer(Point(0, 30), level=[1]),
        entities=pd.DataFrame({"name": [*"XYZ"], "attraction": [3, 1, 2], "stop": [1, 2, 3]}),
        order_column="stop",
        start=allocation({"X": "D", "Y": "C", "Z": "A"}),
    )
    figure = blockplan.score(plan, allocation({"X": "B", "Y": "A", "Z": "C"})).plot()
    figure.canvas.draw()
    words = [t for t in figure.axes[0].texts if re.match(r"\d|up |down |Passage", t.get_text())]
    frames = [box(*text.get_window_extent().padded(-2).extents) for text in words]
    pairs = combinations(zip(words, frames, strict=True), 2)
    assert not [(a.get_text(), b.get_text()) for (a, x), (b, y) in pairs if x.intersects(y)]


def test_the_legend_limits_the_arrows_only_where_some_are_left_out():
    figure = drawn(TODAY | {"Icons": "D", "Coins": "C", "Maps": "B"}, start=allocation(TODAY))
    assert "Move on one floor" in texts(figure)
